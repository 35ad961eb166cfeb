package native

import (
	"context"
	"net"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

func TestAFirmsConnectionsShareItsLimit(t *testing.T) {
	r := newRig(t, Config{})
	first := r.dial("ann")
	r.dial("op").do(&message.SetMessageLimit{Participant: "A", PerSecond: 200})
	second := r.dialWith(client.Config{User: "ann", Link: "second"})
	began := time.Now()
	var both sync.WaitGroup
	both.Go(func() { first.burst(1, 150) })
	both.Go(func() { second.burst(151, 150) })
	both.Wait()
	assert.GreaterOrEqual(t, time.Since(began), 499*time.Millisecond, "200 at once, and 100 more at 200 a second")
	assert.Len(t, only[*message.Accepted](r.everything()), 300)
}

// exhaust makes a firm's next request wait for an hour.
func (r *rig) exhaust(firm message.Participant) {
	require.NoError(r, r.node.SetUp(&message.SetMessageLimit{Participant: firm, PerSecond: 1}))
	bucket := r.server.hub.limits.throttleFor(query.Account{Firms: []query.Firm{{Name: firm}}}).firms[firm].bucket.Load()
	for range 3600 {
		bucket.Reserve()
	}
}

func TestWhatCameBeforeADelayedCommandIsAnswered(t *testing.T) {
	r := newRig(t, Config{})
	require.NoError(t, r.node.SetUp(user("both", message.Trader, "A", "B")))
	r.exhaust("A")
	p := r.loggedIn(login("both"))
	p.write(frame.AppendCommand(frame.AppendCommand(nil, 1, order("CCP", "B", 1, message.Bid, 300)), 2, order("CCP", "A", 2, message.Bid, 300)))
	ack, err := frame.ParseAck(p.await(frame.TypeAck))
	require.NoError(t, err)
	assert.EqualValues(t, 1, ack.Number)
	require.NoError(t, p.Close())
}

func TestADelayedConnectionIsNotTimedOut(t *testing.T) {
	r := newRig(t, Config{Heartbeat: 150 * time.Millisecond})
	require.NoError(t, r.node.SetUp(&message.SetMessageLimit{Participant: "A", PerSecond: 1}))
	r.restartFrom(r.disk, r.proxy()) // so that only the login can tell the gateway
	p, began := r.peer(), time.Now()
	p.write(frame.AppendCommand(frame.AppendCommand(login("ann").Append(nil), 1, order("CCP", "A", 1, message.Bid, 300)), 2, order("CCP", "A", 2, message.Bid, 300)))
	r.eventually("both commands are journaled", func() bool { return r.standing("ann").link.Last == 2 })
	assert.Greater(t, time.Since(began), r.server.silence())
	require.NoError(t, p.Close())
}

func TestWhichFirmIsCharged(t *testing.T) {
	l := &newHub(1).limits
	firms := []query.Firm{{Name: "FAST"}, {Name: "SLOW"}, {Name: "FREE"}}
	trader := l.throttleFor(query.Account{Role: message.Trader, Firms: firms})
	operator := l.throttleFor(query.Account{Role: message.Operator, Firms: firms})
	l.set("FAST", 100, 5)
	l.set("SLOW", 10, 5)
	l.set("SLOW", 999, 4) // a login that looked before the event
	l.set("OTHER", 1, 5)
	for i, c := range []struct {
		sender    throttle
		command   message.Command
		perSecond int
	}{
		{trader, &message.Order{Participant: "FAST"}, 100},
		{trader, &message.Cancel{Participant: "FREE"}, 0},
		{trader, &message.Order{Participant: "OTHER"}, 10},
		{trader, &message.GetDepth{}, 10},
		{trader, nil, 10},
		{operator, &message.Order{Participant: "FAST"}, 100},
		{operator, &message.Suspend{Participant: "FAST"}, 0},
		{operator, &message.Cancel{Participant: "OTHER"}, 0},
		{operator, nil, 0},
	} {
		perSecond := 0
		if bucket := c.sender.bucketFor(c.command); bucket != nil {
			perSecond = int(bucket.Limit())
		}
		assert.Equal(t, c.perSecond, perSecond, "case %d", i)
	}
	for _, firm := range []message.Participant{"FAST", "SLOW", "OTHER"} {
		l.set(firm, 0, 6)
	}
	assert.Zero(t, l.limited.Load())
	assert.Nil(t, trader.bucketFor(nil))
}

func TestASlowReaderIsDroppedAndResumes(t *testing.T) {
	r := newRig(t, Config{OutboxBytes: 32 << 10})
	stuck := make(chan struct{})
	from := client.Position{Seq: r.standing("rita").seq + 1}
	rita := r.dialWith(client.Config{User: "rita", From: from, OnEvent: func(client.Event) { <-stuck }})
	holder, _ := r.server.links.holders.Load(message.LinkName{User: "rita", Link: "default"})
	require.NoError(t, holder.(*connection).socket.(*net.TCPConn).SetWriteBuffer(16<<10))

	ann := r.dial("ann")
	for id := 1; r.standing("rita").link.Connected; id += 100 {
		ann.burst(id, 100)
	}
	assert.Empty(t, ann.status.all())
	assert.ErrorContains(t, context.Cause(holder.(*connection).life), "behind in reading")
	close(stuck)
	rita.requireWholeStory()
}

func TestAReaderStuckInPastEventsMeetsTheWriteDeadline(t *testing.T) {
	r := newRig(t, Config{Heartbeat: 100 * time.Millisecond})
	var orders []message.Command
	for id := 1; id <= 10_000; id++ {
		orders = append(orders, order("CCP", "A", id, message.Bid, 300))
	}
	require.NoError(t, r.node.Send(orders...))
	// A pipe has no buffer, so how much the kernel would take plays no part.
	near, far := net.Pipe()
	defer func() { _ = near.Close() }()
	c := r.server.newConnection(far)
	require.True(t, r.server.connections.TryAcquire())
	l := login("rita")
	l.From.Seq = 1
	r.exhaust("A") // so the subscription waits, and the reader is never taken for silent
	go func() {
		_, _ = near.Write(frame.Subscribe{Levels: 1, Topic: frame.Topic{Market: "CCP"}}.Append(l.Append(nil)))
	}()
	c.serve(r.server.connections)
	assert.ErrorIs(t, context.Cause(c.life), os.ErrDeadlineExceeded)
	assert.Less(t, len(c.outbox.waiting), 3*writeBytes, "past events wait for the reader")
	assert.False(t, r.standing("rita").link.Connected)
}

func TestAHugeCommandDoesNotDropAHealthyClient(t *testing.T) {
	for name, historyBytes := range map[string]int{"from memory": 0, "from replay": 16 << 10} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, Config{OutboxBytes: 16 << 10, historyBytes: historyBytes})
			ann := r.dialWith(client.Config{User: "ann", From: client.Beginning(), Window: 20})
			ann.burst(1, 2000)
			assert.Len(t, ann.do(&message.CancelAll{Participant: "A"}), 2001)
			ann.requireWholeStory()
			assert.Empty(t, ann.status.all())
		})
	}
}

func BenchmarkPipelined(b *testing.B) {
	r := newRigIn(b, Config{}, b.TempDir())
	ann, err := client.Dial(r.ctx(), client.Config{Address: r.address(), User: "ann", Secret: password})
	require.NoError(b, err)
	enter, cancel := order("CCP", "A", 1, message.Bid, 300), &message.Cancel{Participant: "A", ID: 1}
	b.ReportAllocs()
	b.ResetTimer()
	for i := range b.N {
		if _, err := ann.Send([]message.Command{enter, cancel}[i%2]); err != nil {
			b.Fatal(err)
		}
	}
	require.NoError(b, ann.Wait(r.ctx(), ann.Last()))
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "commands/s")
	require.NoError(b, ann.Close())
}

// BenchmarkRoundTripInProcess is the floor for BenchmarkRoundTrip.
func BenchmarkRoundTripInProcess(b *testing.B) {
	r := newRigIn(b, Config{}, b.TempDir())
	commands := []message.Command{order("CCP", "A", 1, message.Bid, 300), &message.Cancel{Participant: "A", ID: 1}}
	for i := 0; b.Loop(); i++ {
		if err := r.node.Send(commands[i%2]); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	r := newRigIn(b, Config{}, b.TempDir())
	ann, ctx := r.dial("ann"), r.ctx()
	commands := []message.Command{order("CCP", "A", 1, message.Bid, 300), &message.Cancel{Participant: "A", ID: 1}}
	for i := 0; b.Loop(); i++ {
		if _, err := ann.Do(ctx, commands[i%2]); err != nil {
			b.Fatal(err)
		}
	}
}
