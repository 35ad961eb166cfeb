package drill

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

var errInterrupted = errors.New("the drill was interrupted")

// order is what a worker is told to do.
type order struct {
	Config
	Dir string // which must not exist
}

// Run has a second process do the drill: this binary with workerArgs, which must
// call Work. Each of the two clears up if the other is killed.
func Run(ctx context.Context, config Config, workerArgs ...string) (result Result, err error) {
	if err := config.check(); err != nil {
		return result, err
	}
	binary, err := os.Executable()
	if err != nil {
		return result, err
	}
	job := order{config, filepath.Join(os.TempDir(), "tenor-drill-"+rand.Text())}
	defer func() { err = cmp.Or(err, os.RemoveAll(job.Dir)) }()
	var answer, complaint bytes.Buffer
	worker := exec.CommandContext(ctx, binary, workerArgs...)
	worker.Stdout, worker.Stderr, worker.SysProcAttr = &answer, &complaint, outliveGroup()
	lifeline, err := worker.StdinPipe()
	if err != nil {
		return result, err
	}
	worker.Cancel = lifeline.Close
	if err = worker.Start(); err == nil {
		_ = json.NewEncoder(lifeline).Encode(job) // if the worker cannot read, it has failed and will say why
		err = worker.Wait()
	}
	switch {
	case ctx.Err() != nil:
		return result, errInterrupted
	case err != nil && complaint.Len() != 0:
		return result, errors.New(strings.TrimSpace(complaint.String()))
	case err != nil:
		return result, fmt.Errorf("the drill's worker failed: %w", err)
	}
	return result, json.Unmarshal(answer.Bytes(), &result)
}

// Work does the drill that Run asks for, and gives up when in ends.
func Work(ctx context.Context, in io.Reader, out io.Writer) error {
	var job order
	if err := json.NewDecoder(in).Decode(&job); err != nil {
		return fmt.Errorf("this is for tenor drill to start: %w", err)
	}
	binary, err := os.Executable()
	if err := cmp.Or(err, job.check()); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	go func() {
		_, _ = io.Copy(io.Discard, in)
		cancel(errInterrupted)
	}()
	if err := os.Mkdir(job.Dir, 0o700); err != nil {
		return err
	}
	result, err := run(ctx, binary, job.Dir, job.Config)
	if err := cmp.Or(err, os.RemoveAll(job.Dir)); err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(result)
}
