package docs_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// step is a block of shell, and the lines that the page says it prints.
type step struct {
	script string
	prints []string
}

// stepsOf leaves out the setting up, which comes before the first numbered section.
func stepsOf(t *testing.T, name string) (steps []step) {
	page, err := os.ReadFile(name)
	require.NoError(t, err)
	_, numbered, _ := strings.Cut(string(page), "\n## 1. ")
	for _, b := range blocks(numbered) {
		if b.language == "sh" {
			steps = append(steps, step{script: b.text})
		} else {
			steps[len(steps)-1].prints = strings.Split(b.text, "\n")
		}
	}
	require.NotEmpty(t, steps)
	return steps
}

// The venue listens on free ports, so the page's two addresses are placeholders too.
const nativeAddress, httpAddress = "127.0.0.1:7400", "127.0.0.1:7480"

var placeholder = regexp.MustCompile(`<[a-z-]+>|127\.0\.0\.1:74[08]0`)

// values holds what each placeholder stands for.
type values map[string]string

func (v values) fill(text string) string {
	return placeholder.ReplaceAllStringFunc(text, func(name string) string {
		if value, known := v[name]; known {
			return value
		}
		return name
	})
}

// match compares a line with the page's. A placeholder takes its value from the first line that has it.
func (v values) match(shown, printed string) bool {
	shown = v.fill(shown)
	literals := placeholder.Split(shown, -1)
	for i, literal := range literals {
		literals[i] = strings.ReplaceAll(regexp.QuoteMeta(literal), "…", ".*")
	}
	found := regexp.MustCompile("^" + strings.Join(literals, `(\S+)`) + "$").FindStringSubmatch(printed)
	if found == nil {
		return false
	}
	for i, name := range placeholder.FindAllString(shown, -1) {
		v[name] = found[i+1]
	}
	return true
}

// terminal is one shell, and what the reader has been told in it.
type terminal struct {
	input  io.Writer
	output *bufio.Scanner
	values values
}

// openTerminal ends the shell and all that it started when the test ends, or after two minutes so that a hang fails.
func openTerminal(t *testing.T) *terminal {
	dir := t.TempDir()
	shell := exec.Command("sh")
	shell.Dir, shell.Stderr, shell.SysProcAttr = dir, t.Output(), &syscall.SysProcAttr{Setpgid: true}
	samples, err := filepath.Abs("../examples/day")
	require.NoError(t, err)
	shell.Env = []string{"SAMPLES=" + samples, "PATH=" + filepath.Dir(tenor(t)) + ":" + os.Getenv("PATH"), "TMPDIR=" + dir}
	input, err := shell.StdinPipe()
	require.NoError(t, err)
	output, err := shell.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, shell.Start())
	kill := func() { _ = syscall.Kill(-shell.Process.Pid, syscall.SIGKILL) }
	watchdog := time.AfterFunc(2*time.Minute, kill)
	t.Cleanup(func() {
		watchdog.Stop()
		kill()
		_ = shell.Wait()
	})
	return &terminal{input, bufio.NewScanner(output), values{}}
}

// run returns once a step has ended, or if it starts a venue, once that has printed its lines.
func (term *terminal) run(s step) error {
	const end = "end of step"
	script := s.script
	if strings.Contains(script, "tenor serve") {
		script = strings.ReplaceAll(script, "tenor serve", "tenor serve --listen 127.0.0.1:0 --http 127.0.0.1:0")
		delete(term.values, nativeAddress)
		delete(term.values, httpAddress)
	} else {
		script = term.values.fill(fmt.Sprintf("export TENOR_ADDRESS=%s TENOR_URL=http://%s\n%s\nprintf '\\n%s\\n'", nativeAddress, httpAddress, script, end))
		s.prints = append(s.prints, end)
	}
	if _, err := fmt.Fprintln(term.input, script); err != nil {
		return err
	}
	for _, shown := range s.prints {
		if printed := term.nextLine(); !term.values.match(shown, printed) {
			return fmt.Errorf("after\n%s\nthe page shows\n%s\nbut the shell printed\n%s", s.script, shown, printed)
		}
	}
	return nil
}

// nextLine passes over empty lines, and is empty only once the shell has ended.
func (term *terminal) nextLine() string {
	for term.output.Scan() {
		if line := term.output.Text(); line != "" {
			return line
		}
	}
	return ""
}

func follow(t *testing.T, page string) error {
	term := openTerminal(t)
	for _, s := range stepsOf(t, page) {
		if err := term.run(s); err != nil {
			return err
		}
	}
	return nil
}

func TestTheTutorialDoesWhatItSays(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("the tutorial needs curl")
	}
	began := time.Now().UTC()
	err := follow(t, "tutorial.md")
	if time.Now().UTC().Day() != began.Day() { // the market closed at midnight
		err = follow(t, "tutorial.md")
	}
	require.NoError(t, err)
}

func TestTheFirstDayGoesAsTheGuideSays(t *testing.T) { require.NoError(t, follow(t, "first-day.md")) }

func TestAPlaceholderKeepsItsValue(t *testing.T) {
	v := values{}
	assert.True(t, v.match("… digest <digest> (ok)", "10:00 digest 1f (ok)"))
	assert.True(t, v.match("again <digest>", "again 1f"))
	assert.False(t, v.match("again <digest>", "again 2e"))
	assert.False(t, v.match("… 50,000,000 at 2", "offers 50,000,000 at 2.5"))
}
