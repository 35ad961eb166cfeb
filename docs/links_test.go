package docs_test

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	code = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	// link finds the targets of inline links and images, and of reference definitions.
	link = regexp.MustCompile(`(?m)(?:\]\(|^\[[^\]]+\]: +)<?([^)>\s]+)`)
)

// brokenLinks lists the relative links in README.md and under docs/ that lead to no file.
func brokenLinks(t *testing.T, root fs.FS) (broken []string) {
	pages := []string{"README.md"}
	require.NoError(t, fs.WalkDir(root, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			pages = append(pages, name)
		}
		return err
	}))
	for _, page := range pages {
		text, err := fs.ReadFile(root, page)
		require.NoError(t, err)
		for _, found := range link.FindAllStringSubmatch(code.ReplaceAllString(string(text), ""), -1) {
			target, err := url.Parse(found[1])
			require.NoError(t, err, page)
			if target.IsAbs() || target.Path == "" {
				continue
			}
			if _, err := fs.Stat(root, path.Join(path.Dir(page), target.Path)); err != nil {
				broken = append(broken, page+": "+found[1])
			}
		}
	}
	return broken
}

func TestEveryRelativeLinkLeadsToAFile(t *testing.T) {
	assert.Empty(t, brokenLinks(t, os.DirFS("..")))
}

func TestABrokenLinkIsFound(t *testing.T) {
	root := fstest.MapFS{
		"README.md":      {Data: []byte("[a](docs/more/a.md#part) [`b`](b.md) [c](https://example.com/c) [d](#d) `[e](e.md)`")},
		"docs/more/a.md": {Data: []byte("[up](../../README.md) ![f](f.png)\n[g]: g.md")},
	}
	assert.Equal(t, []string{"README.md: b.md", "docs/more/a.md: f.png", "docs/more/a.md: g.md"}, brokenLinks(t, root))
}
