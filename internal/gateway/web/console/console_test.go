package console

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fetch(path string) *httptest.ResponseRecorder {
	answer := httptest.NewRecorder()
	Handler().ServeHTTP(answer, httptest.NewRequest(http.MethodGet, path, nil))
	return answer
}

func TestServesOnlyItsFiles(t *testing.T) {
	assert.Contains(t, fetch("/").Body.String(), "<title>Tenor</title>")
	assert.Equal(t, "text/javascript; charset=utf-8", fetch("/core/api.js").Header().Get("Content-Type"))
	for _, path := range []string{"/core", "/core/", "/missing.js", "/../console.go"} {
		assert.Equal(t, http.StatusNotFound, fetch(path).Code, path)
	}
}

func TestFilesParseNoMarkupAndNameNoOtherSite(t *testing.T) {
	forbidden := regexp.MustCompile(`(inner|outer|Adjacent)HTML|document\.write|DOMParser|\beval\(|<style|\sstyle=|https?://`)
	require.NoError(t, fs.WalkDir(embedded, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		answer := fetch(strings.TrimPrefix(name, "static"))
		assert.NotEmpty(t, answer.Header().Get("Content-Type"), name)
		// SVG's namespace looks like an address, but is never fetched.
		content := strings.ReplaceAll(answer.Body.String(), "http://www.w3.org/2000/svg", "")
		assert.Empty(t, forbidden.FindString(content), name)
		return nil
	}))
}
