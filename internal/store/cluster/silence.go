package cluster

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync/atomic"
	"time"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// A connection can fall silent with no error, and a proxy may even go on acknowledging
// its packets. So the node that reads it sends receipts back, and the node that writes it
// dials again when those stop.
//
// Silence is counted in beats of a ticker, which drops them, so a node that has
// stalled does not blame its peer for it.
const (
	beatsInTimeout = 4 // of an election
	silentBeats    = 2 * beatsInTimeout
	// pieceBytes is how much of a frame is written at once, so that a large one shows progress.
	pieceBytes = 1 << 20
	// pieceBeats is how long an answer may wait behind a piece, from a node that sends no receipts.
	pieceBeats = 8 * silentBeats
)

var errSilent = errors.New("the connection has fallen silent")

func (c *Cluster) beat() time.Duration { return c.electionTimeout() / beatsInTimeout }

// watch is what the writer of a connection knows of whether it is read.
//
// The first release sends no receipts. With it, only a message that Raft answers is
// watched, and the answer stands for the receipt.
type watch struct {
	conn     net.Conn // outlet, or TLS over it
	outlet   *socket.Outlet
	held     wait.Bell   // rings when the outlet needs a flush
	receipts atomic.Bool // one has come
	writing  atomic.Bool
	// Each beat clears these.
	wrote, asked, beganPiece, answered atomic.Bool
}

func newWatch(conn net.Conn, outlet *socket.Outlet) *watch {
	w := &watch{conn: conn, outlet: outlet, held: wait.NewBell()}
	outlet.Start(2*pieceBytes, w.held.Ring)
	return w
}

// Write waits until the socket has taken a frame.
func (w *watch) Write(frame []byte) (n int, err error) {
	for piece := range slices.Chunk(frame, pieceBytes) {
		if len(piece) == pieceBytes {
			w.beganPiece.Store(true)
		}
		if _, err := w.withoutWaiting().Write(piece); err != nil {
			return n, err
		}
		if err := w.flush(); err != nil {
			return n, err
		}
		n += len(piece)
	}
	return n, nil
}

// withoutWaiting is for one write, which leaves to flush what the socket does not take at once.
func (w *watch) withoutWaiting() io.Writer {
	w.wrote.Store(true)
	return w.conn
}

// flush has no deadline while receipts come, so a snapshot takes as long as it needs.
func (w *watch) flush() error {
	w.writing.Store(true)
	defer w.writing.Store(false)
	if w.receipts.Load() {
		return w.outlet.Flush(0)
	}
	return w.outlet.Flush(writeTimeout)
}

// awaitEnd returns why the other end has gone. It writes nothing but receipts and a refusal.
func (w *watch) awaitEnd() error {
	for {
		body, err := readFrame(w.conn, nil, maxJSONBytes)
		if err != nil {
			return err
		}
		if len(body) != 0 {
			var refusal Answer
			return cmp.Or(json.Unmarshal(body, &refusal), fmt.Errorf("it refuses this node: %s", refusal.Error))
		}
		w.receipts.Store(true)
		w.answered.Store(true)
	}
}

// awaitSilence returns errSilent once what was written has gone unanswered for too long.
func (w *watch) awaitSilence(ctx context.Context, beat time.Duration) error {
	beats := time.Tick(beat)
	for quiet, allowed := 0, silentBeats; quiet <= allowed; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-beats:
		}
		receipts := w.receipts.Load()
		wrote, asked, beganPiece := w.wrote.Swap(false), w.asked.Swap(false), w.beganPiece.Swap(false)
		switch answered := w.answered.Swap(false); {
		case beganPiece && !receipts:
			quiet, allowed = 0, pieceBeats
		case answered:
			quiet, allowed = 0, silentBeats
		case quiet > 0 || asked || receipts && (wrote || w.writing.Load()):
			quiet++
		}
	}
	return errSilent
}

func isQuestion(m replica.Message) bool {
	kind := m.Raft.GetType()
	return kind == pb.MsgHeartbeat || kind == pb.MsgPreVote
}

func isAnswer(m replica.Message) bool {
	kind := m.Raft.GetType()
	return kind == pb.MsgHeartbeatResp || kind == pb.MsgAppResp || kind == pb.MsgPreVoteResp || kind == pb.MsgVoteResp
}

// intake reads a node's connection, and knows for how long it has waited in vain.
type intake struct {
	conn    io.Reader
	socket  net.Conn
	waiting atomic.Bool
	read    atomic.Bool  // since the last beat
	quiet   atomic.Int64 // in beats
}

func (in *intake) Read(p []byte) (int, error) {
	in.waiting.Store(true)
	n, err := in.conn.Read(p)
	in.read.Store(true)
	in.waiting.Store(false)
	return n, err
}

// keepTime sends a receipt, which is an empty frame, for each beat in which the
// connection brought something or this node was too busy to look.
func (in *intake) keepTime(ctx context.Context, beat time.Duration, receipts io.Writer) {
	in.read.Store(true)
	for beats := time.Tick(beat); ; {
		if read := in.read.Swap(false); !read && in.waiting.Load() {
			in.quiet.Add(1)
		} else if in.quiet.Store(0); writeFrame(receipts, startFrame(nil)) != nil {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-beats:
		}
	}
}

// line is the two connections with a node, either of which may be nil.
type line struct {
	in  *intake
	out *watch
}

// heardOn notes a message. A node writes to one connection at a time, so the first on a new one ends the old.
func (c *Cluster) heardOn(in *intake, m replica.Message, first bool) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	l := c.lines[m.From]
	if first {
		if l.in != nil {
			_ = l.in.socket.Close()
		}
		l.in = in
		c.lines[m.From] = l
	}
	if l.out != nil && !l.out.receipts.Load() && isAnswer(m) {
		l.out.answered.Store(true)
	}
}

// ended reports whether a connection that has ended was still the node's latest.
func (c *Cluster) ended(id replica.NodeID, in *intake) bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	l := c.lines[id]
	if l.in != in {
		return false
	}
	c.lines[id] = line{out: l.out}
	return true
}

// reached notes a new connection to a node, and ends a silent one from it. That makes the
// first release dial again, and only now is the news sure to get through.
func (c *Cluster) reached(id replica.NodeID, out *watch) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	in := c.lines[id].in
	if c.lines[id] = (line{in, out}); in != nil && in.quiet.Load() >= beatsInTimeout {
		_ = in.socket.Close()
	}
}
