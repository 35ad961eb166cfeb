// Package console is the web console: static pages that work through the HTTP API alone, embedded in the binary.
package console

import (
	"embed"
	"io/fs"
	"net/http"
	"path"
)

//go:embed static
var embedded embed.FS

// Handler serves the console's page at / and its styles and modules beside it.
func Handler() http.Handler {
	static, err := fs.Sub(embedded, "static")
	if err != nil {
		panic(err) // only a malformed directory name can fail
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := path.Clean("/" + r.URL.Path)[1:]
		if name == "" {
			name = "index.html"
		}
		content, err := fs.ReadFile(static, name)
		if err != nil {
			http.NotFound(w, r)
			return
		}
		w.Header().Set("Content-Type", contentTypes[path.Ext(name)])
		// A new binary must not run with the modules of an old one.
		w.Header().Set("Cache-Control", "no-cache")
		_, _ = w.Write(content) // a browser that has gone needs no answer
	})
}

// contentTypes does not ask the host, whose table may call a module plain text, which browsers refuse to run.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".svg":  "image/svg+xml",
}
