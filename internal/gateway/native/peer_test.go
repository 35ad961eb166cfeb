package native

import (
	"cmp"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// peer speaks frames by hand, to do what package client never would.
type peer struct {
	*net.TCPConn
	rig    *rig
	frames *frame.Reader
}

func (r *rig) peer() *peer {
	socket, err := net.Dial("tcp", r.address())
	require.NoError(r, err)
	require.NoError(r, socket.SetDeadline(time.Now().Add(patience)))
	r.Cleanup(func() { _ = socket.Close() })
	return &peer{socket.(*net.TCPConn), r, frame.NewReader(socket, frame.MaxServerBytes)}
}

func login(name message.User) frame.Login {
	return frame.Login{Connect: message.Connect{LinkName: message.LinkName{User: name, Link: "default"}, Token: 7}, Secret: password}
}

// loggedIn returns a peer that is getting live events.
func (r *rig) loggedIn(l frame.Login) *peer {
	p := r.peer()
	p.write(l.Append(nil))
	p.await(frame.TypeWelcome)
	holder, _ := r.server.links.holders.Load(l.LinkName)
	r.eventually("the connection is live", holder.(*connection).live.Load)
	return p
}

func (p *peer) write(b []byte) {
	_, err := p.Write(b)
	require.NoError(p.rig, err)
}

func (p *peer) next() frame.Frame {
	p.rig.Helper()
	for {
		f, ok, err := p.frames.Next()
		require.NoError(p.rig, err)
		if ok {
			return f
		}
		require.NoError(p.rig, p.frames.Fill())
	}
}

func (p *peer) await(t frame.Type) []byte {
	p.rig.Helper()
	for {
		f := p.next()
		if f.Type == t {
			return f.Body
		}
		require.NotEqual(p.rig, frame.TypeLogout, f.Type, "%q", f.Body)
	}
}

func (p *peer) event() (message.Number, message.Event) {
	p.rig.Helper()
	f, err := frame.ParseEvent(p.await(frame.TypeEvent))
	require.NoError(p.rig, err)
	event, err := message.DecodeEvent(f.Event)
	require.NoError(p.rig, err)
	return f.Number, event
}

// requireLogout also requires that nothing follows it.
func (p *peer) requireLogout(code frame.Code) frame.Logout {
	p.rig.Helper()
	logout, err := frame.ParseLogout(p.await(frame.TypeLogout))
	require.NoError(p.rig, err)
	require.Equal(p.rig, code, logout.Code, logout.Text)
	_, more, _ := p.frames.Next()
	require.False(p.rig, more)
	require.ErrorIs(p.rig, p.frames.Fill(), io.EOF)
	require.NoError(p.rig, p.Close())
	return *logout
}

// proxy gives clients one address whatever happens to the rig's server, and cuts
// each direction of each connection after a random number of bytes.
type proxy struct {
	address  string
	maxBytes atomic.Int64 // 0 for no cuts
	cuts     atomic.Int64

	mutex   sync.Mutex
	target  string // "" while it is down
	sockets []net.Conn
}

func (r *rig) proxy() *proxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(r, err)
	p := &proxy{address: listener.Addr().String(), target: r.address()}
	r.Cleanup(func() {
		_ = listener.Close()
		p.aim("")
	})
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			p.join(near)
		}
	}()
	return p
}

// aim cuts every connection, and sends new ones to target.
func (p *proxy) aim(target string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, socket := range p.sockets {
		_ = socket.Close()
	}
	p.target, p.sockets = target, nil
}

func (p *proxy) join(near net.Conn) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	var far net.Conn
	if p.target != "" {
		far, _ = net.Dial("tcp", p.target)
	}
	if far == nil {
		_ = near.Close()
		return
	}
	p.sockets = append(p.sockets, near, far)
	go p.pass(near, far, false)
	// Half the time the server hears nothing of a cut, and is left with a dead connection.
	go p.pass(far, near, rand.N(2) == 0)
}

func (p *proxy) pass(to, from net.Conn, quietly bool) {
	if _, err := io.CopyN(to, from, 1+rand.N(cmp.Or(p.maxBytes.Load(), math.MaxInt64-1))); err == nil {
		p.cuts.Add(1)
	}
	_ = from.Close()
	if !quietly {
		_ = to.Close()
	}
}
