package web

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/store/node"
)

// Paths lists all that is served but the console.
func Paths() []string { return slices.Collect(maps.Keys(new(Server).handlers())) }

// Parameters lists every query parameter that the server can read.
func Parameters() []string { return slices.Collect(maps.Keys(parameters)) }

// Interrupt serves a read, and calls between after its token has been checked and before the venue is looked at.
func Interrupt(n *node.Node, gateway *native.Server, token, path string, between func()) *httptest.ResponseRecorder {
	s := &Server{config: Config{limits: usualLimits}}
	defer s.Lead(n, gateway)()
	all := routes()
	rt := all[slices.IndexFunc(all, func(rt route) bool { return rt.path == path })]
	serve, w, r := rt.serve, httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, path, nil)
	rt.serve = func(c *call) error {
		between()
		return serve(c)
	}
	r.Header.Set("Authorization", "Bearer "+token)
	if err := s.admit(rt, w, r); err != nil {
		writeError(w, err)
	}
	return w
}

// WithConnections lowers the cap on connections.
func (c Config) WithConnections(most, spare int) Config {
	c.limits = usualLimits
	c.limits.connections, c.limits.spare = most, spare
	c.limits.header = time.Hour // so that only the cap closes a silent one
	return c
}

// WithReadLimits shortens the time that a client has for its headers, its request and its next request.
func (c Config) WithReadLimits(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.header, c.limits.read, c.limits.idle = d, d, d
	return c
}

// WithAnswerLimit shortens the time that the venue has to answer.
func (c Config) WithAnswerLimit(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.answer = d
	return c
}

// WithWriteLimit shortens the time that a stream's reader has to take a write.
func (c Config) WithWriteLimit(d time.Duration) Config {
	c.limits = usualLimits
	c.limits.write = d
	return c
}
