package cluster

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/unit"
)

const (
	// maxHandshakes bounds the connections that have yet to show the secret.
	maxHandshakes = 64
	// silenceTimeout ends a connection whose node has vanished. Even a node with
	// nothing to replicate sends its digest several times a second.
	silenceTimeout = 10 * time.Minute
)

func (c *Cluster) accept() {
	waiting, complain := new(handshakes), rate.Sometimes{Interval: 10 * time.Second}
	for {
		socket, err := c.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			c.log.Error("could not accept a node's connection", "cause", err)
			time.Sleep(redialPause)
			continue
		}
		if tcp, ok := socket.(*net.TCPConn); ok {
			_ = tcp.SetKeepAlive(false) // it would end the connection in an outage, unknown to its writer: see reached
		}
		waiting.begin(socket)
		c.work.Go(func() {
			conn := tls.Server(socket, c.config.Key.tls)
			defer hangUp(conn)
			defer context.AfterFunc(c.life, func() { hangUp(conn) })()
			greeting, err := greet(conn, patienceToConnect(c.electionTimeout()))
			if waiting.end(socket); err == nil {
				err = c.serve(conn, greeting)
			}
			if err != nil && !errors.Is(err, io.EOF) && c.life.Err() == nil { // a node hangs up on its spare attempts
				complain.Do(func() {
					c.log.Warn("refused a connection to the cluster's port", "from", socket.RemoteAddr(), "cause", err)
				})
			}
		})
	}
}

// handshakes are the connections that have yet to show the secret. The oldest makes
// way for a new one, so that idle strangers cannot keep a node out.
type handshakes struct {
	mutex   sync.Mutex
	sockets []net.Conn
}

func (h *handshakes) begin(socket net.Conn) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if len(h.sockets) == maxHandshakes {
		_ = h.sockets[0].Close()
		h.sockets = h.sockets[1:]
	}
	h.sockets = append(h.sockets, socket)
}

func (h *handshakes) end(socket net.Conn) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.sockets = slices.DeleteFunc(h.sockets, func(other net.Conn) bool { return other == socket })
}

func greet(conn *tls.Conn, patience time.Duration) (hello, error) {
	if err := conn.SetDeadline(time.Now().Add(patience)); err != nil {
		return hello{}, err
	}
	greeting, err := readJSON[hello](conn)
	switch {
	case greeting.Version > protocolVersion: // even if the rest could not be read
		err = fmt.Errorf("a newer Tenor, which speaks version %d of the cluster's protocol, has called a node that speaks only version %d",
			greeting.Version, protocolVersion)
		refuse(conn, err)
	case err == nil && greeting.Version < protocolVersion:
		err = errors.New("its greeting has no version")
	}
	return greeting, errors.Join(err, conn.SetDeadline(time.Time{}))
}

// refuse tells the other end why, and waits for it to hang up: closing with its messages unread could discard the answer.
func refuse(conn *tls.Conn, cause error) {
	if writeJSON(conn, Answer{Error: cause.Error()}) == nil && conn.CloseWrite() == nil {
		_, _ = io.Copy(io.Discard, conn) // until the connection's deadline at the latest
	}
}

func (c *Cluster) serve(conn *tls.Conn, greeting hello) error {
	if greeting.Request != nil && greeting.Request.Backup != nil {
		return c.serveBackup(conn, *greeting.Request.Backup)
	}
	if greeting.Request != nil {
		answer := c.answer(*greeting.Request)
		return errors.Join(conn.SetDeadline(time.Now().Add(writeTimeout)), writeJSON(conn, answer))
	}
	heard := false // until then it may be another cluster's node, with the same number as this one's leader
	in, beat, receipts := &intake{conn: conn, socket: conn.NetConn()}, c.beat(), io.Discard
	if greeting.Beat > 0 { // the writer's, since election timeouts differ while they are being changed
		beat, receipts = greeting.Beat, conn
	}
	life, end := context.WithCancel(c.life)
	defer end()
	go in.keepTime(life, beat, receipts)
	defer func() {
		if c.ended(greeting.Node, in) {
			c.lost(greeting.Node)
		}
	}()
	reader := bufio.NewReader(in)
	for body := []byte(nil); ; body = reusable(body) {
		err := conn.SetReadDeadline(time.Now().Add(silenceTimeout))
		if err == nil {
			body, err = readFrame(reader, body, maxFrameBytes)
		}
		if err != nil {
			c.log.Debug("a node's connection has ended", "node", greeting.Node, "cause", err)
			return nil
		}
		m, sent, err := parseMessage(body)
		if m.From = greeting.Node; err == nil {
			err = c.hear(greeting, m, sent)
		}
		if errors.Is(err, errCannotFollow) && conn.SetDeadline(time.Now().Add(connectTimeout)) == nil {
			refuse(conn, err)
		}
		if err != nil {
			return err
		}
		c.heardOn(in, m, !heard)
		if heard = true; c.roll.take(m) {
			continue
		}
		if !c.step(m) {
			return nil
		}
	}
}

func (c *Cluster) hear(greeting hello, m replica.Message, sent unit.Time) error {
	if err := checkRaft(m); err != nil {
		return err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if own := c.status.Membership.Cluster; own != 0 && m.Cluster != own {
		c.stepIfRoom(m) // it may show that this node should never have been seeded
		return fmt.Errorf("node %d belongs to another cluster", m.From)
	} else if m.To != c.config.ID {
		return fmt.Errorf("node %d takes this address for node %d's", m.From, m.To)
	}
	supports := max(greeting.Rules, rules.First)
	if err := c.checkFollows(m.From, supports); err != nil {
		return err
	}
	c.peers[m.From], c.claims[m.From] = greeting, claim{supports, time.Now()}
	c.hearClock(m, sent)
	return nil
}

// addressOf asks the membership, or else the node itself, which is all that a new node has to go on.
func (c *Cluster) addressOf(id replica.NodeID) string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if member, known := c.status.Membership.Member(id); known {
		return member.Address
	}
	return c.peers[id].Address
}
