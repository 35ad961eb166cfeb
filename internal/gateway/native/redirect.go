package native

import (
	"net"
	"sync"

	"github.com/tenor/tenor/internal/encoding/frame"
)

var errNoLeader = frame.Logoutf(frame.CodeNotLeader, "this node does not lead its cluster, and knows of none that does")

// Redirector stands at a node's address while the node does not lead. It answers
// every login with not_leader, and looks at no secret.
type Redirector struct{ server *Server }

// Redirect serves until Close. leader returns the address at which the leader
// takes clients, or "" if none is known, and is called from many goroutines.
func Redirect(c Config, leader func() (address string)) (*Redirector, error) {
	s, err := bind(c)
	if err != nil {
		return nil, err
	}
	s.hub = newHub(0) // which publishes nothing
	s.converse = func(c *connection) bool {
		_, err := c.readLogin()
		if err == nil {
			err = notLeader(leader())
		}
		c.stop(err)
		return false
	}
	go s.accept(new(sync.WaitGroup))
	return &Redirector{s}, nil
}

func notLeader(leader string) *frame.Logout {
	if leader == "" {
		return errNoLeader
	}
	logout := frame.Logoutf(frame.CodeNotLeader, "this node does not lead its cluster: the leader is at %s", leader)
	logout.Leader = leader
	return logout
}

// Addr returns the address on which the redirector listens.
func (r *Redirector) Addr() net.Addr { return r.server.Addr() }

// Close frees the address and returns at once. Open connections end within a second.
func (r *Redirector) Close() error {
	r.server.stop(errNoLeader)
	_ = r.server.listener.Close() // it fails only if it is closed already
	return nil
}
