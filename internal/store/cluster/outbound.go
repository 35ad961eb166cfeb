package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"io"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
	"golang.org/x/time/rate"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
)

const (
	connectTimeout = 3 * time.Second
	redialPause    = 50 * time.Millisecond
	writeTimeout   = 5 * time.Second
)

// deliver connects to a node whenever there is something for it.
func (c *Cluster) deliver(to replica.NodeID, r *route) {
	complain := rate.Sometimes{Interval: 10 * time.Second}
	for {
		select {
		case <-c.life.Done():
			return
		case first := <-r.queue:
			err := c.stream(to, first, r)
			if c.life.Err() != nil {
				return
			}
			complain.Do(func() { c.log.Warn("cannot reach a node", "node", to, "cause", err) })
			c.lost(to)
		}
		time.Sleep(redialPause)
		for len(r.queue) > 0 {
			<-r.queue
			r.queued.Add(-1)
		}
	}
}

func (c *Cluster) stream(to replica.NodeID, first replica.Message, r *route) error {
	greeting := hello{Node: c.config.ID, Address: c.config.Advertise, ClientAddress: c.config.ClientAddress, URL: c.config.URL, Rules: rules.Newest}
	greeting.Beat = c.beat()
	conn, err := dialEvery(c.life, c.electionTimeout(), c.config.Key, c.addressOf(to), greeting)
	if err != nil {
		r.queued.Add(-1)
		return err
	}
	life, end := context.WithCancelCause(c.life)
	defer end(nil)
	context.AfterFunc(life, func() { hangUp(conn) })
	w := newWatch(conn, conn.NetConn().(*socket.Outlet))
	c.reached(to, w)
	go func() { end(w.awaitEnd()) }()
	go func() { end(w.awaitSilence(life, c.beat())) }()
	r.open.Store(w)
	defer r.open.Store(nil)
	frame, err := c.writeQueued(r, w, nil, first)
	for err == nil {
		select {
		case next := <-r.queue:
			frame, err = c.writeQueued(r, w, frame, next)
		case <-w.held:
			err = w.flush()
		case <-life.Done():
			return context.Cause(life)
		}
	}
	return cmp.Or(context.Cause(life), err)
}

func (c *Cluster) writeQueued(r *route, w *watch, buffer []byte, m replica.Message) ([]byte, error) {
	defer r.queued.Add(-1)
	if c.maySend(m) {
		return c.write(w, w, buffer, m)
	}
	if m.Raft.GetType() == pb.MsgSnap {
		c.lost(m.To) // or Raft would wait long for its answer
	}
	return buffer, nil
}

// write returns its buffer, for the next message.
func (c *Cluster) write(w *watch, out io.Writer, buffer []byte, m replica.Message) ([]byte, error) {
	frame, err := appendMessage(startFrame(buffer), c.withClock(m), c.now())
	if err != nil {
		return nil, err
	}
	if isQuestion(m) {
		w.asked.Store(true)
	}
	return reusable(frame), writeFrame(out, frame)
}

// reusable lets go of a buffer that a snapshot has grown.
func reusable(buffer []byte) []byte {
	if cap(buffer) > 8<<20 {
		return nil
	}
	return buffer
}

// patienceToConnect allows for the round trips of nodes that are far apart.
func patienceToConnect(electionTimeout time.Duration) time.Duration {
	return max(connectTimeout, 4*electionTimeout)
}

func dial(ctx context.Context, key Key, address string, greeting hello) (*tls.Conn, error) {
	return dialEvery(ctx, DefaultElectionTimeout, key, address, greeting)
}

// dialEvery starts an attempt in each election timeout, and greets on the first to succeed.
func dialEvery(ctx context.Context, electionTimeout time.Duration, key Key, address string, greeting hello) (*tls.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, patienceToConnect(electionTimeout))
	defer cancel()
	conn, err := socket.Race(ctx, electionTimeout, func(ctx context.Context) (*tls.Conn, error) { return key.connect(ctx, address) }, hangUp)
	if err != nil {
		return nil, err
	}
	greeting.Version = protocolVersion
	if err := writeJSON(conn, greeting); err != nil {
		hangUp(conn)
		return nil, err
	}
	return conn, nil
}

// hangUp does not wait, as TLS's own goodbye could.
func hangUp(conn *tls.Conn) { _ = conn.NetConn().Close() }
