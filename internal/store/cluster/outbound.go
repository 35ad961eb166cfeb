package cluster

import (
	"cmp"
	"context"
	"crypto/tls"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
	"golang.org/x/time/rate"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
)

const (
	outboundMessages = 1024
	connectTimeout   = 3 * time.Second
	redialPause      = 50 * time.Millisecond
	writeTimeout     = 5 * time.Second
)

// send belongs to the replica's goroutine. Raft sends again what matters, so a
// message is dropped rather than waited for.
func (c *Cluster) send(m replica.Message) {
	queue := c.outbound[m.To]
	if queue == nil {
		queue = make(chan replica.Message, outboundMessages)
		c.outbound[m.To] = queue
		c.work.Go(func() { c.deliver(m.To, queue) })
	}
	select {
	case queue <- m:
	default:
	}
}

// deliver connects to a node whenever there is something for it.
func (c *Cluster) deliver(to replica.NodeID, queue chan replica.Message) {
	complain := rate.Sometimes{Interval: 10 * time.Second}
	for {
		select {
		case <-c.life.Done():
			return
		case first := <-queue:
			err := c.stream(to, first, queue)
			if c.life.Err() != nil {
				return
			}
			complain.Do(func() { c.log.Warn("cannot reach a node", "node", to, "cause", err) })
			c.lost(to)
		}
		time.Sleep(redialPause)
		for len(queue) > 0 {
			<-queue
		}
	}
}

func (c *Cluster) stream(to replica.NodeID, next replica.Message, queue chan replica.Message) error {
	greeting := hello{Node: c.config.ID, Address: c.config.Advertise, ClientAddress: c.config.ClientAddress, Rules: rules.Newest}
	greeting.Beat = c.beat()
	conn, err := dialEvery(c.life, c.electionTimeout(), c.config.Key, c.addressOf(to), greeting)
	if err != nil {
		return err
	}
	life, end := context.WithCancelCause(c.life)
	defer end(nil)
	context.AfterFunc(life, func() { hangUp(conn) })
	w := &watch{conn: conn}
	c.reached(to, w)
	go func() { end(w.awaitEnd()) }()
	go func() { end(w.awaitSilence(life, c.beat())) }()
	for frame := []byte(nil); ; {
		if c.maySend(next) {
			if frame, err = c.write(w, frame, next); err != nil {
				return cmp.Or(context.Cause(life), err)
			}
		} else if next.Raft.GetType() == pb.MsgSnap {
			c.lost(to) // or Raft would wait long for its answer
		}
		select {
		case next = <-queue:
		case <-life.Done():
			return context.Cause(life)
		}
	}
}

// write returns its buffer, for the next message.
func (c *Cluster) write(w *watch, buffer []byte, m replica.Message) ([]byte, error) {
	frame, err := appendMessage(startFrame(buffer), c.withClock(m), c.now())
	if err != nil {
		return nil, err
	}
	if isQuestion(m) {
		w.asked.Store(true)
	}
	return reusable(frame), writeFrame(w, frame)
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
