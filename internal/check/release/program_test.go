package release

import (
	"bytes"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

var programDir string

func TestMain(m *testing.M) {
	var err error
	if programDir, err = os.MkdirTemp("", "tenor-release-"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(programDir) }()
	m.Run()
}

var buildProgram = sync.OnceValues(func() ([]byte, error) {
	return exec.Command("go", "build", "-buildvcs=false", "-ldflags=-w", "-o", programDir, module+"/cmd/tenor").CombinedOutput()
})

// tenor runs the program, which must succeed, and returns what it prints.
func tenor(t *testing.T, args ...string) string {
	t.Helper()
	complaint, err := buildProgram()
	require.NoError(t, err, "%s", complaint)
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), filepath.Join(programDir, "tenor"), args...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	require.NoError(t, err, "tenor %v: %s", args, &stderr)
	return string(stdout)
}
