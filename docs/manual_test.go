// Package docs_test holds the manual to the product: its links lead somewhere, its
// commands and flags exist, and its tutorial does what it says.
package docs_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// binDir is where buildTenor puts the command.
var binDir string

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "tenor-manual-"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(binDir) }()
	m.Run()
}

var buildTenor = sync.OnceValue(func() error {
	// Leaving out the symbols halves the time to link.
	build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binDir, "../cmd/tenor")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building tenor: %w\n%s", err, output)
	}
	// go test reuses a result until a file or directory that the test opened changes.
	return filepath.WalkDir("..", func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".git" {
			return fs.SkipDir
		}
		return nil
	})
})

// tenor returns the path of the command, built from this checkout.
func tenor(t *testing.T) string {
	require.NoError(t, buildTenor())
	return filepath.Join(binDir, "tenor")
}

// pages returns the text of each page at the top and under docs/, by its path.
func pages(t *testing.T, root fs.FS) map[string]string {
	names, err := fs.Glob(root, "*.md")
	require.NoError(t, err)
	require.NoError(t, fs.WalkDir(root, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			names = append(names, name)
		}
		return err
	}))
	texts := map[string]string{}
	for _, name := range names {
		text, err := fs.ReadFile(root, name)
		require.NoError(t, err)
		texts[name] = string(text)
	}
	return texts
}

var (
	fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	inline = regexp.MustCompile("`([^`\n]+)`")
)

// block is fenced code.
type block struct{ language, text string }

func blocks(page string) (all []block) {
	for _, found := range fenced.FindAllStringSubmatch(page, -1) {
		all = append(all, block{found[1], strings.TrimSuffix(found[2], "\n")})
	}
	return all
}
