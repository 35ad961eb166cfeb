package native

import (
	"sync"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// synced is what a power cut would leave on the disk.
func (r *rig) synced() *vfs.MemFS { return r.disk.CrashClone(vfs.CrashCloneCfg{}) }

func (r *rig) restartFrom(disk *vfs.MemFS, p *proxy) {
	p.aim("")
	r.stop()
	r.disk = disk
	r.start()
	p.aim(r.address())
}

func TestExactlyOnceThroughCutsAndRestarts(t *testing.T) {
	const orders = 900
	for name, config := range map[string]Config{
		"from memory": {},
		"from replay": {historyBytes: 8 << 10, OutboxBytes: 16 << 10},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, config)
			p := r.proxy()
			dial := func(name message.User) *desk {
				return r.dialWith(client.Config{Address: p.address, User: name, From: client.Beginning(), Window: 200})
			}
			ann, bob, op := dial("ann"), dial("bob"), dial("op")
			p.maxBytes.Store(25_000)
			p.aim(r.address())

			var traders sync.WaitGroup
			// An id is free again once its order is filled, so a doubled order would trade again.
			trade := func(d *desk, firm message.Participant, side message.Side) {
				for id := 1; id <= orders; id++ {
					_, err := d.Send(order("CCP", firm, id, side, 300))
					assert.NoError(t, err)
				}
				assert.NoError(t, d.Wait(r.ctx(), orders))
			}
			traders.Go(func() { trade(ann, "A", message.Bid) })
			traders.Go(func() { trade(bob, "B", message.Offer) })
			require.NoError(t, ann.waitForNumber(orders/3))
			r.restartFrom(r.disk, p)
			require.NoError(t, ann.waitForNumber(2*orders/3))
			p.aim("")
			r.restartFrom(r.synced(), p)
			traders.Wait()
			assert.Greater(t, p.cuts.Load(), int64(10))
			p.maxBytes.Store(0)

			journal := r.everything()
			next := map[message.Participant]message.ID{"A": 1, "B": 1}
			for _, accepted := range only[*message.Accepted](journal) {
				require.Equal(t, next[accepted.Participant], accepted.ID)
				next[accepted.Participant]++
			}
			assert.Equal(t, map[message.Participant]message.ID{"A": orders + 1, "B": orders + 1}, next)
			assert.Len(t, only[*message.Match](journal), orders)
			assert.Empty(t, only[*message.Rejected](journal))
			for _, d := range []*desk{ann, bob, op} {
				d.requireWholeStory()
			}
		})
	}
}

func (d *desk) waitForNumber(n message.Number) error {
	d.rig.eventually("the command is sent", func() bool { return d.Last() >= n })
	return d.Wait(d.rig.ctx(), n)
}

func TestAnAckNeverOvertakesItsEvents(t *testing.T) {
	r := newRig(t, Config{historyBytes: 8 << 10})
	p := r.proxy()
	ann := r.dialWith(client.Config{Address: p.address, User: "ann"})
	p.maxBytes.Store(1500)
	p.aim(r.address())
	for id := 1; id <= 100; id += 2 {
		require.Len(t, ann.do(order("CCP", "A", id, message.Bid, 300)), 1)
		require.Len(t, ann.do(order("CCP", "A", id+1, message.Bid, 300)), 1)
		require.Len(t, ann.do(&message.CancelAll{Participant: "A"}), 3)
	}
	assert.Greater(t, p.cuts.Load(), int64(5))
}

func TestCatchingUpJoinsTheLiveEventsUnderLoad(t *testing.T) {
	r := newRig(t, Config{historyBytes: 64 << 10})
	ann := r.dialWith(client.Config{User: "ann", Window: 100})
	ann.burst(1, 2000)
	var load sync.WaitGroup
	load.Go(func() { ann.burst(2001, 4000) })
	rita := r.dialWith(client.Config{User: "rita", From: client.Beginning()})
	load.Wait()
	rita.requireWholeStory()
	assert.Empty(t, rita.status.all())
}

func TestResumingInTheMiddleOfACommand(t *testing.T) {
	r := newRig(t, Config{})
	ann := r.dial("ann")
	ann.burst(1, 3)
	cancelled := ann.do(&message.CancelAll{Participant: "A"})
	require.NoError(t, ann.Close())

	again := r.dialWith(client.Config{User: "ann", From: client.After(cancelled[1].Stamp)})
	require.EqualValues(t, 4, again.Last())
	require.NoError(t, again.Wait(r.ctx(), 4))
	assert.Equal(t, cancelled[2:], again.events.all())
}

func TestClientsShareOneReplayAfterARestart(t *testing.T) {
	r := newRig(t, Config{})
	r.dial("ann").burst(1, 10)
	r.restartFrom(r.disk, r.proxy())
	for range maxReplays {
		require.True(t, r.server.replays.slots.TryAcquire(), "so that no client can have a replay of its own")
	}
	for _, name := range []message.User{"ann", "rita", "op"} {
		r.dialWith(client.Config{User: name, From: client.Beginning()}).requireWholeStory()
	}
}

func TestHeartbeatsAdvanceAQuietClient(t *testing.T) {
	r := newRig(t, Config{Heartbeat: 100 * time.Millisecond})
	cat := r.dial("cat")
	last := r.dial("ann").do(order("CCP", "A", 1, message.Bid, 300))[0].Seq
	r.eventually("the position passes another firm's order", func() bool { return cat.Position().Seq > last })
	assert.Empty(t, cat.events.all())
}

func TestAVenueThatLostHistoryIsFatal(t *testing.T) {
	r := newRig(t, Config{})
	p := r.proxy()
	ann := r.dialWith(client.Config{Address: p.address, User: "ann"})
	rita := r.dialWith(client.Config{Address: p.address, User: "rita"})
	earlier := r.synced()
	ann.burst(1, 50)
	r.eventually("rita has the orders", func() bool { return len(rita.events.all()) == 50 })
	r.restartFrom(earlier, p)
	ann.requireStopped(client.CodeVenueBehind)
	rita.requireStopped(client.CodeVenueBehind)
}

func TestArchivedEventsAreRefusedAndLaterOnesGiven(t *testing.T) {
	r := newRigIn(t, Config{}, t.TempDir())
	ann := r.dial("ann")
	archived := ann.do(order("CCP", "A", 1, message.Bid, 300))[0].Seq
	kept := ann.do(order("CCP", "A", 2, message.Bid, 300))[0].Seq
	require.NoError(t, ann.Close())
	r.stop()
	_, _, err := backup.Archive(r.ctx(), backup.Archiving{Data: r.dir, To: t.TempDir(), Until: replay.Range{Until: sequencer.Seq(archived)}, Remove: true})
	require.NoError(t, err)
	r.start()

	rita := r.dialWith(client.Config{User: "rita", From: client.Position{Seq: kept}})
	r.eventually("rita has the order that was kept", func() bool { return len(rita.events.all()) == 1 })
	assert.Equal(t, kept, rita.events.all()[0].Seq)
	r.dialWith(client.Config{User: "op", From: client.Position{Seq: archived}}).requireStopped(client.CodeArchived)
}

func TestCancelOnDisconnect(t *testing.T) {
	enter := func(r *rig, name message.User, firm message.Participant, cancel bool) *peer {
		l := login(name)
		l.CancelOnDisconnect = cancel
		p := r.peer()
		p.write(frame.AppendCommand(l.Append(nil), 1, order("CCP", firm, 1, message.Bid, 300))) // at once, or it could be taken for silent
		r.eventually("the order rests", func() bool { return r.standing(name).link.Last == 1 })
		return p
	}
	for name, disconnect := range map[string]func(*rig, *peer){
		"hanging up": func(_ *rig, p *peer) { _ = p.Close() },
		"silence":    func(_ *rig, p *peer) { assert.True(t, p.requireLogout(frame.CodeSilent).Retry) },
		"a power cut": func(r *rig, p *peer) {
			disk := r.synced()
			_ = p.Close()
			r.restartFrom(disk, r.proxy())
		},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, Config{Heartbeat: 200 * time.Millisecond, Grace: time.Second})
			require.NoError(t, enter(r, "bob", "B", false).Close())
			disconnect(r, enter(r, "ann", "A", true))
			r.eventually("both links are free", func() bool {
				return !r.standing("ann").link.Connected && !r.standing("bob").link.Connected
			})
			r.eventually("any grace is over", func() bool { return len(only[*message.Cancelled](r.everything())) > 0 })
			cancelled := one[*message.Cancelled](t, r.everything())
			assert.Equal(t, message.EndDisconnected, cancelled.Reason)
			assert.EqualValues(t, "A", cancelled.Participant)
		})
	}
}

func TestTheDisconnectFollowsTheLastCommands(t *testing.T) {
	r := newRig(t, Config{})
	l := login("ann")
	l.CancelOnDisconnect = true
	p := r.loggedIn(l)
	var frames []byte
	for id := 1; id <= 500; id++ {
		frames = frame.AppendCommand(frames, message.Number(id), order("CCP", "A", id, message.Bid, 300))
	}
	p.write(frames[:len(frames)-1])
	require.NoError(t, p.CloseWrite())
	r.eventually("the link is free", func() bool { return !r.standing("ann").link.Connected })
	assert.Len(t, only[*message.Cancelled](r.everything()), 499, "all but the order whose frame was cut")
	assert.EqualValues(t, 499, r.standing("ann").link.Last)
}

func TestCloseNamesTheCommandsInDoubt(t *testing.T) {
	r := newRig(t, Config{})
	p := r.proxy()
	ann := r.dialWith(client.Config{Address: p.address, User: "ann", Window: 1})
	p.aim("")
	_, err := ann.Send(order("CCP", "A", 1, message.Bid, 300))
	require.NoError(t, err)
	blocked := make(chan error)
	go func() {
		_, err := ann.Send(order("CCP", "A", 2, message.Bid, 300))
		blocked <- err
	}()
	assert.ErrorContains(t, ann.Close(), "commands 1 to 1 were not acknowledged")
	assert.ErrorIs(t, <-blocked, client.ErrClosed)
	assert.ErrorIs(t, ann.Wait(r.ctx(), 1), client.ErrClosed)
}

func TestTheServerStopsWithItsNode(t *testing.T) {
	r := newRig(t, Config{})
	p := r.loggedIn(login("ann"))
	require.NoError(t, r.node.Close())
	assert.True(t, p.requireLogout(frame.CodeStopping).Retry)
}
