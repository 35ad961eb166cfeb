package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

// The tests run this test binary as the command tenor.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tenor": main, faulty: faultyMain}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: func(env *testscript.Env) error {
		return os.CopyFS(env.WorkDir+"/examples", os.DirFS("../../examples"))
	}})
}

// tenor runs a command to its end.
func tenor(stdin string, args ...string) (stdout, stderr string, err error) {
	return runProgram("tenor", stdin, args...)
}

func runProgram(program, stdin string, args ...string) (stdout, stderr string, err error) {
	var out, errs bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), &out, &errs
	err = cmd.Run()
	return out.String(), errs.String(), err
}

func succeed(t *testing.T, stdin string, args ...string) string {
	stdout, stderr, err := tenor(stdin, args...)
	require.NoError(t, err, stderr)
	return stdout
}

// patience is how long a test waits before it calls something a hang. It is far more
// than any needs, since other tests may have the processors.
const patience = 3 * time.Minute

// process is a command that is still running. It is killed when its test ends,
// or when patience runs out, so that a hang fails the test.
type process struct {
	*exec.Cmd
	stdin  io.WriteCloser
	stdout *bufio.Reader
}

func start(t *testing.T, args ...string) *process { return startLogging(t, nil, args...) }

func startLogging(t *testing.T, log io.Writer, args ...string) *process {
	return startProgram(t, "tenor", log, args...)
}

func startProgram(t *testing.T, program string, log io.Writer, args ...string) *process {
	p := &process{Cmd: exec.Command(program, args...)}
	p.Stderr = log
	var err error
	p.stdin, err = p.StdinPipe()
	require.NoError(t, err)
	stdout, err := p.StdoutPipe()
	require.NoError(t, err)
	p.stdout = bufio.NewReader(stdout)
	require.NoError(t, p.Start())
	watchdog := time.AfterFunc(patience, func() { _ = p.Process.Kill() })
	t.Cleanup(func() {
		watchdog.Stop()
		p.kill()
	})
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill() // it may have ended
	_ = p.Wait()
}

// await reads lines until one matches, and returns the pattern's groups.
func (p *process) await(t *testing.T, pattern string) []string {
	for wanted := regexp.MustCompile(pattern); ; {
		line, err := p.stdout.ReadString('\n')
		require.NoError(t, err, "waiting for %s", pattern)
		if groups := wanted.FindStringSubmatch(line); groups != nil {
			return groups[1:]
		}
	}
}

func (p *process) interrupt(t *testing.T) {
	require.NoError(t, p.Process.Signal(os.Interrupt))
	_, err := io.Copy(io.Discard, p.stdout)
	require.NoError(t, err)
	require.NoError(t, p.Wait())
}
