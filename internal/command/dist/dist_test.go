package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"regexp"
	"runtime"
	"slices"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tree has files whose text is made from their names.
func tree(names ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for _, name := range names {
		files[name] = &fstest.MapFile{Data: []byte("<" + name + ">")}
	}
	return files
}

func noticesOf(t *testing.T, linked string, files ...string) (string, error) {
	root := t.TempDir()
	require.NoError(t, os.CopyFS(root, tree(append(files, linked+"/code.go")...)))
	text, err := notices([]component{{name: "example.com/m", version: "v1.2.3", root: root, packages: []string{linked}}})
	return string(text), err
}

func TestNoticesHaveTheTermsOfWhatIsLinked(t *testing.T) {
	text, err := noticesOf(t, "a/b", "Licence.md", "NOTICE", "README", "license.go", "a/COPYING", "a/b/LICENSE-MIT", "unlinked/LICENSE")
	require.NoError(t, err)
	assert.Equal(t, []string{"<Licence.md>", "<NOTICE>", "<a/COPYING>", "<a/b/LICENSE-MIT>"}, regexp.MustCompile(`<.*>`).FindAllString(text, -1))
}

func TestAModuleWithoutALicenceStopsTheRelease(t *testing.T) {
	_, err := noticesOf(t, "a", "NOTICE", "license.go", "a/LICENSE")
	assert.ErrorContains(t, err, "example.com/m v1.2.3 has no licence file")
}

func TestAllThatTenorLinksHasALicence(t *testing.T) {
	linked, err := toolchain{root: "../../..", arch: runtime.GOARCH}.linkedComponents()
	require.NoError(t, err)
	text, err := notices(linked)
	require.NoError(t, err)
	for _, want := range []string{`Go go\S+.*: LICENSE$`, `github.com/cockroachdb/pebble/v2 \S+: LICENSE$`, `go.etcd.io/raft/v3 `, `This product includes software developed by quickfixengine`} {
		assert.True(t, regexp.MustCompile(`(?m)^`+want).Match(text), want)
	}
	assert.False(t, bytes.Contains(text, []byte(": ../")), "a file from outside its component")
	for _, absent := range []string{"github.com/stretchr/testify", "github.com/chromedp/chromedp", "github.com/tenor/tenor"} {
		assert.False(t, slices.ContainsFunc(linked, func(c component) bool { return c.name == absent }), absent)
	}
}

func TestAnArchiveHasTheManualAndALicenceOnlyIfThereIsOne(t *testing.T) {
	repository := tree("README.md", "go.mod", "docs/a/b.md", "docs/links_test.go", "examples/tenor.service", dictionaryFile)
	files, err := manual(repository)
	require.NoError(t, err)
	files[programFile] = []byte("a program")
	packed, err := pack("top", files, time.Unix(1, 0))
	require.NoError(t, err)
	unzipped, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(t, err)
	var listing []string
	for archive := tar.NewReader(unzipped); ; {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		listing = append(listing, fmt.Sprintf("%o %s", header.Mode, header.Name))
	}
	assert.Equal(t, []string{"644 top/README.md", "755 top/bin/tenor", "644 top/docs/a/b.md", "644 top/examples/tenor.service", "644 top/tenor-fix44.xml"}, listing)

	maps.Copy(repository, tree("LICENSE"))
	files, err = manual(repository)
	require.NoError(t, err)
	assert.Equal(t, "<LICENSE>", string(files["LICENSE"]))
}

func TestLinksThatLeaveTheArchiveGoToTheSource(t *testing.T) {
	const kept = "[a](b.md#top) [b](../examples) [c](#here) [d](https://example.org/x) "
	files := contents{"docs/a.md": []byte(kept + "[e](../book/walk.go#L3)"), "docs/b.md": nil, "examples/x.jsonl": []byte("](y)")}
	files.linkToSource()
	assert.Equal(t, kept+"[e]("+sourceURL+"book/walk.go#L3)", string(files["docs/a.md"]))
	assert.Equal(t, "](y)", string(files["examples/x.jsonl"]))
}
