package drill

import (
	"io"
	"net"
	"sync"
	"sync/atomic"
)

// Cable is a proxy on loopback that can lose all that it carries, and tell neither end.
type Cable struct {
	listener net.Listener
	target   string
	// era is odd while the cable is cut. A connection carries only in the era in which it began.
	era     atomic.Int64
	sockets sync.Map
}

// NewCable leads to an address, until Close.
func NewCable(target string) (*Cable, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	c := &Cable{listener: listener, target: target}
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			go c.carry(near)
		}
	}()
	return c, nil
}

// Address is the cable's near end.
func (c *Cable) Address() string { return c.listener.Addr().String() }

// Cut silences every connection for good, and the new ones too until Mend.
func (c *Cable) Cut() { c.era.Or(1) }

// Mend lets new connections work.
func (c *Cable) Mend() { c.era.Add(c.era.Load() & 1) }

// Close ends every connection.
func (c *Cable) Close() {
	_ = c.listener.Close()
	for socket := range c.sockets.Range {
		c.drop(socket.(net.Conn))
	}
}

func (c *Cable) drop(socket net.Conn) {
	_ = socket.Close()
	c.sockets.Delete(socket)
}

func (c *Cable) carry(near net.Conn) {
	c.sockets.Store(near, nil)
	era := c.era.Load()
	if era&1 != 0 {
		_, _ = io.Copy(io.Discard, near)
		c.drop(near)
		return
	}
	far, err := net.Dial("tcp", c.target)
	if err != nil {
		c.drop(near)
		return
	}
	c.sockets.Store(far, nil)
	go c.pass(near, far, era)
	c.pass(far, near, era)
}

func (c *Cable) pass(from, to net.Conn, era int64) {
	defer c.drop(from)
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		switch carries := c.era.Load() == era; {
		case carries && err != nil:
			c.drop(to)
		case carries:
			_, _ = to.Write(buffer[:n]) // a failure ends the other direction
		}
		if err != nil {
			return
		}
	}
}
