package native

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// crowd rests many offers of A's.
func (r *rig) crowd(orders int) {
	var commands []message.Command
	for id := range orders {
		commands = append(commands, order("CCP", "A", id+1, message.Offer, 200))
	}
	require.NoError(r, r.node.Send(commands...))
}

func TestAFloodOfCostlyCommandsEntersInSmallPartsAndPaysForItsWork(t *testing.T) {
	const resting, connections, each = 40_000, 4, 12
	r := newRig(t, Config{})
	r.crowd(resting)
	var desks []*desk
	for i := range connections {
		desks = append(desks, r.dialWith(client.Config{User: "bob", Link: message.Label(fmt.Sprint(i))}))
	}
	var longestRun atomic.Int64
	accepted := codeOf(new(message.Accepted))
	r.node.Listen(func(_ message.Seq, events []byte) error {
		var run int64
		for record := range venue.Records(events) {
			if record.Event[0] == accepted {
				run++
			}
		}
		longestRun.Store(max(run, longestRun.Load()))
		return nil
	})

	short := order("CCP", "B", 1, message.Bid, 200)
	short.Kind, short.Quantity = message.FillOrKill, (resting+1)*million
	began := time.Now()
	require.NoError(t, r.node.Inspect(func(*venue.Venue, message.Seq) { // so that a backlog builds
		for range each {
			for _, d := range desks {
				_, err := d.Send(short)
				assert.NoError(t, err)
			}
		}
	}))
	for _, d := range desks {
		require.NoError(t, d.Wait(r.ctx(), d.Last()))
	}
	desks[0].do(short)

	const work = 5 * resting
	assert.LessOrEqual(t, longestRun.Load(), int64(window/(work*9/10)), "a crowd's size is known only roughly")
	assert.Greater(t, time.Since(began), connections*each*work*restPerWork-shortestRest)
	stored, _ := r.server.hub.shares.byName.Load(shareOf("bob", r.standing("bob").account))
	assert.NotNil(t, stored.(*share).restUntil.Load(), "a slow machine takes that long with no rests")
}

func TestOnlyWhatCouldMeetACrowdIsForecastToBeCostly(t *testing.T) {
	crowds := &[]query.Crowd{{
		Book: message.Book{ISIN: bund}, Side: message.Offer, Orders: 1_000_000, Best: 2 * unit.Scale, Ranking: book.ByRate, Firms: query.FirmMask(0).With(1),
	}}
	of := func(firm query.Firm, commands ...message.Command) (load node.Work) {
		f := newForecast(query.Account{Firms: []query.Firm{firm}})
		for _, command := range commands {
			load = f.of(command, crowds)
		}
		return load
	}
	owner, other, amend := query.Firm{ID: 1}, query.Firm{ID: 2}, &message.Amend{}
	elsewhere := order("CCP", "B", 1, message.Bid, 200)
	elsewhere.ISIN = "DE0001135275"
	for i, load := range []node.Work{
		of(other, order("CCP", "B", 1, message.Bid, 201)), of(other, order("CCP", "B", 1, message.Offer, 200)), of(other, elsewhere, amend), of(owner, &message.Cancel{}),
	} {
		assert.Equal(t, loadOfOrder, load, i)
	}
	for i, load := range []node.Work{
		of(other, order("CCP", "B", 1, message.Bid, 200)), of(other, order("CCP", "B", 1, message.Bid, 201), amend), of(owner, amend), of(other, &message.GetDepth{Book: message.Book{ISIN: bund}}),
	} {
		assert.GreaterOrEqual(t, load, node.Work(1_000_000), i)
	}
}

func TestAFirmThatOwesARestHoldsUpNobodyElseNorItsOwnKillSwitch(t *testing.T) {
	r := newRig(t, Config{})
	ann, risk, bob := r.dial("ann"), r.dialWith(client.Config{User: "ann", Link: "risk"}), r.dial("bob")
	ann.do(order("CCP", "A", 1, message.Offer, 200))
	stored, _ := r.server.hub.shares.byName.Load(shareOf("ann", r.standing("ann").account))
	stored.(*share).restUntil.Store(new(time.Now().Add(time.Hour)))
	_, err := ann.Send(order("CCP", "A", 2, message.Offer, 200))
	require.NoError(t, err)

	one[*message.Accepted](t, bob.do(order("CCP", "B", 1, message.Bid, 300)))
	assert.Len(t, only[*message.Cancelled](risk.do(&message.KillSwitch{Participant: "A"})), 1)
	assert.Empty(t, only[*message.Rejected](r.everything()), "the second order still waits")
	stored.(*share).restUntil.Store(nil)
	require.NoError(t, r.server.Close())
}

func TestALiveVenueTellsAllOfAMassEndingToASlowReader(t *testing.T) {
	const resting = 60_000
	r := newRig(t, Config{OutboxBytes: 2 << 20})
	r.crowd(resting)
	op, ann := r.dial("op"), r.loggedIn(login("ann"))
	assert.Empty(t, only[*message.Cancelled](op.do(&message.KillSwitch{Participant: "A"})))
	r.eventually("the operator has heard of every order", func() bool { return len(op.events.all()) > resting })
	for told := 0; told < resting; {
		if _, event := ann.event(); event.Type() == "cancelled" {
			told++
		}
	}
}

func TestAViewOfDepthThatRestsDelaysOnlyItself(t *testing.T) {
	d := newDepthService(nil, nil)
	costly, other := frame.Topic{Market: "BIL", Participant: "A"}, frame.Topic{Market: "CCP"}
	for _, request := range []frame.Subscribe{{Topic: costly, Levels: 1}, {Topic: costly, Levels: 2}, {Topic: other, Levels: 1}} {
		d.feeds[request] = &feed{request: request, isStale: true}
	}
	d.rests[costly] = time.Now().Add(time.Hour)
	due := d.due()
	require.Len(t, due, 1)
	assert.Equal(t, other, due[0].request.Topic)
}

func TestAReaderWhoFallsBehindOnSlicesCatchesUpAndIsNotDropped(t *testing.T) {
	const slice = 500 << 10
	o := newOutbox(defaultOutboxBytes)
	for !o.isTooMuch(slice) {
		require.Nil(t, o.put(make([]byte, slice)))
	}
	assert.False(t, o.isTooMuch(100), "a reader who falls behind on ordinary batches is still slow")
}
