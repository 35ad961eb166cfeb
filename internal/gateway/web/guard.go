package web

import (
	"net/http"
	"net/url"

	"github.com/tenor/tenor/internal/gateway/listen"
)

const contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; font-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// guard keeps other sites out. The first defence is that a browser never sends a
// token by itself: there are no cookies. Nor does any answer allow another origin to read it.
func (s *Server) guard(next http.Handler) http.Handler {
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", contentPolicy)
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "no-referrer")
		h.Set("Cross-Origin-Opener-Policy", "same-origin")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		switch host := (&url.URL{Host: r.Host}).Hostname(); {
		case !s.config.beyondLoopback() && !listen.IsLoopback(host): // another site's name, pointed at this machine
			writeError(w, failure(http.StatusForbidden, "this server answers only to localhost or a loopback address, unless it has TLS or --allow-plaintext"))
		case origins.Check(r) != nil:
			writeError(w, failure(http.StatusForbidden, "the request comes from another site"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}
