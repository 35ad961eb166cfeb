package web

import (
	"context"
	"crypto/tls"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// leastWait is how long a connection has to send a request, before it can be closed to make room.
const leastWait = 250 * time.Millisecond

// connections bounds a server's connections, without letting idle ones keep anybody out.
//
// At most limits.connections are being served. Some spare ones beyond those are accepted, so that
// they can be told so, or ask for the node's health. After that, the one that has waited longest makes way.
type connections struct {
	limits   limits
	log      *slog.Logger
	complain rate.Sometimes

	mutex   sync.Mutex
	open    map[net.Conn]*connection
	serving int
}

type connection struct {
	requests int       // being served, which with HTTP/2 can be several
	since    time.Time // when it was accepted, or last served
}

type socketKey struct{}

func newConnections(l limits, log *slog.Logger) *connections {
	return &connections{limits: l, log: log, complain: rate.Sometimes{Interval: 10 * time.Second}, open: map[net.Conn]*connection{}}
}

// accept holds up the listener until there is room.
func (cs *connections) accept(ctx context.Context, socket net.Conn) context.Context {
	for !cs.add(socket) {
		time.Sleep(leastWait / 25)
	}
	return context.WithValue(ctx, socketKey{}, socket)
}

func (cs *connections) add(socket net.Conn) bool {
	cs.mutex.Lock()
	defer cs.mutex.Unlock()
	if len(cs.open) >= cs.limits.connections {
		cs.complain.Do(func() {
			cs.log.Warn("HTTP is at its limit of connections, so idle ones are closed, and requests may be told that it is busy",
				"limit", cs.limits.connections, "open", len(cs.open), "serving", cs.serving, "from", socket.RemoteAddr())
		})
	}
	if len(cs.open) >= cs.limits.connections+cs.limits.spare && !cs.closeIdlest() {
		return false
	}
	cs.open[socket] = &connection{since: time.Now()}
	return true
}

func (cs *connections) closeIdlest() bool {
	var idlest net.Conn
	since := time.Now().Add(-leastWait)
	for socket, c := range cs.open {
		if c.requests == 0 && c.since.Before(since) {
			idlest, since = socket, c.since
		}
	}
	if idlest == nil {
		return false
	}
	delete(cs.open, idlest)
	if secure, ok := idlest.(*tls.Conn); ok {
		idlest = secure.NetConn() // or TLS could wait to say goodbye
	}
	_ = idlest.Close()
	return true
}

func (cs *connections) follow(socket net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		cs.mutex.Lock()
		defer cs.mutex.Unlock()
		delete(cs.open, socket)
	}
}

func (cs *connections) count() int {
	cs.mutex.Lock()
	defer cs.mutex.Unlock()
	return len(cs.open)
}

// limit lets those who watch the node past, since they are needed most when it is full.
func (cs *connections) limit(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if path := r.URL.Path; path != "/healthz" && path != "/readyz" && path != "/metrics" {
			c := cs.begin(r.Context().Value(socketKey{}).(net.Conn))
			if c == nil {
				w.Header().Set("Connection", "close")
				writeError(w, failure(http.StatusTooManyRequests, "the server is serving its limit of %d connections: try again", cs.limits.connections))
				return
			}
			defer cs.end(c)
		}
		next.ServeHTTP(w, r)
	})
}

// begin returns nil if there is no room, or the connection has just been closed.
func (cs *connections) begin(socket net.Conn) *connection {
	cs.mutex.Lock()
	defer cs.mutex.Unlock()
	c := cs.open[socket]
	if c == nil || c.requests == 0 && cs.serving == cs.limits.connections {
		return nil
	}
	if c.requests++; c.requests == 1 {
		cs.serving++
	}
	return c
}

func (cs *connections) end(c *connection) {
	cs.mutex.Lock()
	defer cs.mutex.Unlock()
	if c.requests--; c.requests == 0 {
		c.since = time.Now()
		cs.serving--
	}
}
