package cluster

import (
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"
	"golang.org/x/time/rate"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
)

const (
	outboundMessages = 1024
	connectTimeout   = 3 * time.Second
	redialPause      = 50 * time.Millisecond
	// A write may take writeTimeout, and a second more for each slowestBytes.
	writeTimeout = 5 * time.Second
	slowestBytes = 1 << 20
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
	conn, err := dial(c.life, c.config.Key, c.addressOf(to), greeting)
	if err != nil {
		return err
	}
	hangUp := func() { _ = conn.NetConn().Close() }
	defer hangUp()
	defer context.AfterFunc(c.life, hangUp)()
	gone := make(chan error, 1)
	go func() { gone <- awaitEnd(conn) }()
	for frame := []byte(nil); ; {
		if c.maySend(next) {
			if frame, err = c.write(conn, frame, next); err != nil {
				return err
			}
		} else if next.Raft.GetType() == pb.MsgSnap {
			c.lost(to) // or Raft would wait long for its answer
		}
		select {
		case next = <-queue:
		case err := <-gone:
			return err
		}
	}
}

// write returns its buffer, for the next message.
func (c *Cluster) write(conn net.Conn, buffer []byte, m replica.Message) ([]byte, error) {
	frame, err := appendMessage(startFrame(buffer), m, c.now())
	if err != nil {
		return nil, err
	}
	if err := conn.SetWriteDeadline(time.Now().Add(writeTimeout + time.Duration(len(frame)/slowestBytes)*time.Second)); err != nil {
		return nil, err
	}
	return reusable(frame), writeFrame(conn, frame)
}

// awaitEnd returns why the other end has gone. It writes nothing but a refusal.
func awaitEnd(conn net.Conn) error {
	refusal, err := readJSON[Answer](conn)
	if err != nil {
		return err
	}
	return fmt.Errorf("it refuses this node: %s", refusal.Error)
}

// reusable lets go of a buffer that a snapshot has grown.
func reusable(buffer []byte) []byte {
	if cap(buffer) > 8<<20 {
		return nil
	}
	return buffer
}

func dial(ctx context.Context, key Key, address string, greeting hello) (*tls.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	socket, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	conn := tls.Client(socket, key.tls)
	if greeting.Version, err = protocolVersion, conn.HandshakeContext(ctx); err == nil {
		err = writeJSON(conn, greeting)
	}
	if err != nil {
		_ = socket.Close()
		return nil, err
	}
	return conn, nil
}
