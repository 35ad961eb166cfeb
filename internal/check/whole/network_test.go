package whole

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"sync"
	"syscall"
	"time"
)

// host is a machine's address. Nothing here touches the system's network.
type host string

// condition is that of the way from one host to another.
type condition int

const (
	open condition = iota
	held           // all arrives once the way is open again
	lost           // the connections of that time stay silent for good, and tell neither end
)

type way struct{ from, to host }

// network is TCP in memory. A write never waits, since TLS holds a mutex
// over it, and a goroutine that waits for a mutex stops a bubble's clock.
type network struct {
	mutex     sync.Mutex
	random    *rand.Rand
	listeners map[string]*listener
	conns     map[*conn]bool
	ways      map[way]condition
	unpowered map[host]bool
}

func newNetwork(seed uint64) *network {
	return &network{
		random: rand.New(rand.NewPCG(seed, 1)), listeners: map[string]*listener{}, conns: map[*conn]bool{},
		ways: map[way]condition{}, unpowered: map[host]bool{},
	}
}

// set changes the ways from some hosts to others.
func (n *network) set(to condition, sources, targets []host) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	for _, source := range sources {
		for _, target := range targets {
			n.ways[way{source, target}] = to
		}
	}
	for c := range n.conns {
		c.deaf = c.deaf || n.ways[c.inward()] == lost
		c.wake()
	}
}

func (n *network) setBoth(to condition, these, those []host) {
	n.set(to, these, those)
	n.set(to, those, these)
}

// reset ends the connections to a host at their far ends, as a proxy might, and tells the host nothing.
func (n *network) reset(at host, far []host) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	for c := range n.conns {
		for _, other := range far {
			if c.inward() == (way{at, other}) {
				c.broken, c.peer.deaf = true, true
				c.wake()
			}
		}
	}
}

// plug is one process's use of the network.
type plug struct {
	*network
	host   host
	pulled bool
}

func (n *network) plugIn(h host) *plug {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	delete(n.unpowered, h)
	return &plug{network: n, host: h}
}

// pull closes a process's sockets, and gives it no more. Without power, nobody is told.
func (p *plug) pull(powered bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.pulled, p.unpowered[p.host] = true, !powered
	for c := range p.conns {
		if c.plug == p {
			c.peer.deaf = c.peer.deaf || !powered
			c.close()
		}
	}
	for address, l := range p.listeners {
		if l.plug == p {
			delete(p.listeners, address)
		}
	}
}

func (p *plug) bind(_, address string) (net.Listener, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	l := &listener{plug: p, address: address, backlog: make(chan *conn, 128), closed: make(chan struct{})}
	if p.pulled {
		return l, nil
	}
	if p.listeners[address] != nil {
		return nil, syscall.EADDRINUSE
	}
	p.listeners[address] = l
	return l, nil
}

func (p *plug) dial(ctx context.Context, _, address string) (net.Conn, error) {
	for {
		c, state, err := p.connect(address)
		var again <-chan time.Time
		switch {
		case err != nil:
			return nil, err
		case state == open:
			return c, nil
		case state == held:
			again = time.After(20 * time.Millisecond)
		}
		select {
		case <-again:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

func (p *plug) connect(address string) (*conn, condition, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	name, _, err := net.SplitHostPort(address)
	target, l := host(name), p.listeners[address]
	switch state := max(p.ways[way{p.host, target}], p.ways[way{target, p.host}]); {
	case err != nil:
		return nil, lost, err
	case p.pulled:
		return nil, lost, net.ErrClosed
	case p.unpowered[target]:
		return nil, lost, nil
	case state != open:
		return nil, state, nil
	case l == nil || len(l.backlog) == cap(l.backlog):
		return nil, open, syscall.ECONNREFUSED
	}
	delay := 100*time.Microsecond + time.Duration(p.random.Int64N(int64(2*time.Millisecond)))
	near := &conn{plug: p, address: string(p.host) + ":1", delay: delay, bell: make(chan struct{}, 1)}
	far := &conn{plug: l.plug, address: address, delay: delay, bell: make(chan struct{}, 1), peer: near}
	near.peer, p.conns[near], p.conns[far] = far, true, true
	l.backlog <- far
	return near, open, nil
}

func addrOf(address string) net.Addr {
	return net.TCPAddrFromAddrPort(netip.MustParseAddrPort(address))
}

type listener struct {
	*plug
	address string
	backlog chan *conn
	closed  chan struct{}
}

func (l *listener) Addr() net.Addr { return addrOf(l.address) }

func (l *listener) Accept() (net.Conn, error) {
	select {
	case c := <-l.backlog:
		return c, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *listener) Close() error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.listeners[l.address] == l {
		delete(l.listeners, l.address)
	}
	for {
		select {
		case c := <-l.backlog:
			c.close()
		case <-l.closed:
			return net.ErrClosed
		default:
			close(l.closed)
			return nil
		}
	}
}

// conn is one end of a connection. The network's mutex guards it.
type conn struct {
	*plug
	address string
	peer    *conn
	delay   time.Duration
	bell    chan struct{}

	arriving             []packet
	deadline             time.Time
	deaf, broken, closed bool
}

// packet ends the stream if it has no data.
type packet struct {
	data []byte
	due  time.Time
}

func (c *conn) inward() way { return way{c.peer.host, c.host} }

func (c *conn) wake() {
	select {
	case c.bell <- struct{}{}:
	default:
	}
}

func (c *conn) send(data []byte) {
	if to := c.peer; !to.deaf && !to.closed {
		to.arriving = append(to.arriving, packet{data, time.Now().Add(c.delay)})
		to.wake()
	}
}

func (c *conn) Write(data []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.closed {
		return 0, net.ErrClosed
	}
	if len(data) != 0 {
		c.send(bytes.Clone(data))
	}
	return len(data), nil
}

func (c *conn) Read(into []byte) (int, error) {
	for {
		n, next, err := c.take(into)
		if n != 0 || err != nil || len(into) == 0 {
			return n, err
		}
		var due <-chan time.Time
		if !next.IsZero() {
			due = time.After(time.Until(next))
		}
		select {
		case <-c.bell:
		case <-due:
		}
	}
}

// take returns what has arrived, or else when to look again, if ever.
func (c *conn) take(into []byte) (n int, next time.Time, err error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	switch {
	case c.closed:
		return 0, next, net.ErrClosed
	case c.broken:
		return 0, next, syscall.ECONNRESET
	case !c.deadline.IsZero() && !time.Now().Before(c.deadline):
		return 0, next, os.ErrDeadlineExceeded
	case c.deaf || len(c.arriving) == 0 || c.ways[c.inward()] != open:
		return 0, c.deadline, nil
	}
	first := &c.arriving[0]
	switch {
	case time.Now().Before(first.due):
		return 0, first.due, nil
	case first.data == nil:
		return 0, next, io.EOF
	}
	n = copy(into, first.data)
	if first.data = first.data[n:]; len(first.data) == 0 {
		c.arriving = c.arriving[1:]
	}
	return n, next, nil
}

func (c *conn) Close() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.close()
	return nil
}

func (c *conn) close() {
	if !c.closed {
		c.closed = true
		c.send(nil)
		c.wake()
		delete(c.conns, c)
	}
}

func (c *conn) SetReadDeadline(deadline time.Time) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.deadline = deadline
	c.wake()
	return nil
}

func (c *conn) SetDeadline(deadline time.Time) error { return c.SetReadDeadline(deadline) }
func (c *conn) SetWriteDeadline(time.Time) error     { return nil }
func (c *conn) LocalAddr() net.Addr                  { return addrOf(c.address) }
func (c *conn) RemoteAddr() net.Addr                 { return addrOf(c.peer.address) }
