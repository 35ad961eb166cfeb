package docs_test

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	// link finds the targets of inline links and images, and of reference definitions.
	link        = regexp.MustCompile(`(?m)(?:\]\(|^\[[^\]]+\]: +)<?([^)>\s]+)`)
	heading     = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors lists the names that GitHub gives to a page's headings.
func anchors(page string) (names []string) {
	for _, found := range heading.FindAllStringSubmatch(fenced.ReplaceAllString(page, ""), -1) {
		names = append(names, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(found[1]), ""), " ", "-"))
	}
	return names
}

// linkFaults lists the relative links that lead to no file or heading, and the pages that README.md leaves out.
func linkFaults(t *testing.T, root fs.FS) (faults []string) {
	texts := pages(t, root)
	listed := map[string]bool{"README.md": true}
	for page, text := range texts {
		prose := inline.ReplaceAllString(fenced.ReplaceAllString(text, ""), "")
		for _, found := range link.FindAllStringSubmatch(prose, -1) {
			target, err := url.Parse(found[1])
			require.NoError(t, err, page)
			if target.IsAbs() {
				continue
			}
			file := page
			if target.Path != "" {
				file = path.Join(path.Dir(page), target.Path)
			}
			listed[file] = listed[file] || page == "README.md"
			if _, err := fs.Stat(root, file); err != nil || target.Fragment != "" && !slices.Contains(anchors(texts[file]), target.Fragment) {
				faults = append(faults, page+": "+found[1])
			}
		}
	}
	for page := range texts {
		if !listed[page] {
			faults = append(faults, page+" is not in README.md")
		}
	}
	return faults
}

func TestEveryLinkLeadsSomewhereAndEveryPageIsListed(t *testing.T) {
	assert.Empty(t, linkFaults(t, os.DirFS("..")))
}

func TestABrokenLinkIsFound(t *testing.T) {
	root := fstest.MapFS{
		"README.md":      {Data: []byte("# Top\n[a](docs/more/a.md#a-nodes-part) [`b`](b.md) [c](https://example.com/c) [d](#d) [top](#top) `[e](e.md)`")},
		"docs/more/a.md": {Data: []byte("## A node's `part`\n[up](../../README.md#gone) ![f](f.png)\n[g]: g.md\n[h](../h.md)")},
		"docs/h.md":      {},
	}
	assert.ElementsMatch(t, []string{
		"README.md: b.md", "README.md: #d", "docs/more/a.md: ../../README.md#gone", "docs/more/a.md: f.png", "docs/more/a.md: g.md",
		"docs/h.md is not in README.md",
	}, linkFaults(t, root))
}
