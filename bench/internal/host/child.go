package host

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
)

// childGrace is how long an interrupted child has to close its journal.
const childGrace = 10 * time.Second

// Child is a process that runs Serve.
//
// A load generator that shares the venue's process cannot keep its schedule. Its
// timer and its socket wake it through the network poller, which the Go scheduler
// looks at only when a processor has nothing else to run, or else every 10 ms. The
// venue's stages stay runnable while they yield, and hold a processor into each sync.
type Child struct {
	Address string
	ask     *json.Encoder
	answers *json.Decoder
}

// RunTemporary runs a host in a temporary directory for as long as use takes. The context that use gets ends if the host does.
func RunTemporary(ctx context.Context, program string, order Order, use func(context.Context, *Child) error) error {
	_, err := measure.InTempDir(order.Dir, func(dir string) (struct{}, error) {
		order.Dir = dir
		return struct{}{}, Run(ctx, program, order, use)
	})
	return err
}

// Run is RunTemporary in the order's own directory, which it leaves.
func Run(ctx context.Context, program string, order Order, use func(context.Context, *Child) error) error {
	// Unlike StdoutPipe's, this pipe may be read while another goroutine waits for the process.
	answers, out, err := os.Pipe()
	if err != nil {
		return err
	}
	defer func() { _ = answers.Close() }()
	var complaint strings.Builder
	cmd := exec.CommandContext(ctx, program, "bench", "host")
	cmd.Args[0], cmd.Stdout, cmd.Stderr, cmd.WaitDelay = "tenor", out, &complaint, childGrace
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	in, err := cmd.StdinPipe()
	if err == nil {
		err = cmd.Start()
	}
	if _ = out.Close(); err != nil {
		return fmt.Errorf("cannot start a process for the venue: %w", err)
	}
	alive, end := context.WithCancel(ctx)
	defer end()
	ended := make(chan error, 1)
	go func() {
		ended <- cmd.Wait()
		end()
	}()
	c := &Child{ask: json.NewEncoder(in), answers: json.NewDecoder(answers)}
	if err = c.ask.Encode(order); err == nil {
		var first Report
		if err = c.answers.Decode(&first); err == nil {
			c.Address = first.Address
			err = use(alive, c)
		}
	}
	_ = in.Close() // which tells it to stop
	if exit := <-ended; exit != nil {
		err = fmt.Errorf("the venue's process failed: %s", cmp.Or(strings.TrimSpace(complaint.String()), exit.Error()))
	} else if complaint.Len() != 0 {
		err = fmt.Errorf("the venue logged an error: %s", strings.TrimSpace(complaint.String()))
	} else if errors.Is(err, io.EOF) {
		err = fmt.Errorf("%s ended without an answer", program)
	}
	return cmp.Or(ctx.Err(), err)
}

// Report asks the child how it stands.
func (c *Child) Report() (report Report, err error) {
	if err := c.ask.Encode(struct{}{}); err != nil {
		return report, err
	}
	err = c.answers.Decode(&report)
	return report, err
}
