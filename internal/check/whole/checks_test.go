package whole

import (
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// check is something that must hold.
type check string

const (
	kept        check = "nothing acknowledged is lost"
	appliesOnce check = "each command applies once"
	delivered   check = "each event is delivered once and in order"
	refused     check = "no client resumes in a new epoch"
	numbersOnce check = "no trade number is used twice"
	resumes     check = "trading resumes"
	leaves      check = "clients leave a frozen leader"
	readsFresh  check = "no read is stale"
	keepsTime   check = "one wrong clock does not move the time"
	keepsOrders check = "orders outlast a failover"
	staysUp     check = "no healthy node stops"
	stops       check = "a node with the wrong history stops"
)

const (
	resumeWithin = 2 * time.Second
	leaveWithin  = time.Second
	// patience is for what has no promised time.
	patience = 15 * time.Second
)

// fail may be called by any goroutine. Only the first failure is reported.
func (w *world) fail(c check, format string, args ...any) {
	if !w.over.Swap(true) {
		w.t.Errorf("seed %d breaks %q: %s", w.seed, c, fmt.Sprintf(format, args...))
	}
}

func (w *world) require(c check, holds bool, format string, args ...any) {
	if !holds {
		w.fail(c, format, args...)
	}
	w.endIfFailed()
}

func (w *world) endIfFailed() {
	if w.over.Load() {
		w.t.FailNow()
	}
}

func (w *world) must(c check, err error) { w.require(c, err == nil, "%v", err) }

func (w *world) await(c check, limit time.Duration, what string, done func() bool) {
	for began := time.Now(); !done(); time.Sleep(5 * time.Millisecond) {
		w.require(c, time.Since(began) < limit, "waited %s for %s", limit, what)
	}
}

// expectTrading requires each trader to have an answer to an order that it sends from now on.
func (w *world) expectTrading(c check, limit time.Duration) {
	began := time.Now()
	w.await(c, limit, "trading", func() bool {
		return !slices.ContainsFunc(w.traders, func(d *desk) bool { return !d.isAnsweredSince(began) })
	})
	w.log.Info("TRADING", "after", time.Since(began), "check", c)
}

func (w *world) noteTold(e client.Event) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.told = max(w.told, e.Seq)
	if match, ok := e.Event.(*message.Match); ok {
		if first, used := w.trades[match.Trade]; used && first != e.Stamp {
			w.fail(numbersOnce, "trade %d was made at %v and at %v", match.Trade, first, e.Stamp)
		}
		w.trades[match.Trade] = e.Stamp
	}
}

func (w *world) lastTold() message.Seq {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return w.told
}

// ledger is an epoch's history. It is read as it grows, since nodes archive theirs.
type ledger struct {
	end    journal.Point
	events []client.Event
}

// readLedger requires the leader to have all that was read before, and every node to commit the same.
func (w *world) readLedger() {
	l, j := &w.ledger, w.leader().journal()
	end := j.Committed()
	was, err := j.PointAt(l.end.Index)
	w.require(kept, err == nil && was == l.end, "the leader lacks what was committed up to command %d: %v", l.end.Last, err)
	for _, m := range w.machines {
		if m.mayStop.Load() {
			continue
		}
		w.await(resumes, patience, "a node to catch up", func() bool { return m.storage.Load() != nil && m.journal().Committed().Index >= end.Index })
		own, err := m.journal().PointAt(end.Index)
		w.require(kept, own == end || m.journal().Base().Index > end.Index, "node %d has another history at command %d: %v", m.id, end.Last, err)
	}
	if end.Last > l.end.Last {
		span := replay.Range{From: sequencer.Seq(l.end.Last + 1), Until: sequencer.Seq(end.Last)}
		w.must(kept, history.Replay(w.life, j, span, l.add))
	}
	l.end = end
}

func (l *ledger) add(_ message.Seq, events []byte) error {
	for record := range venue.Records(events) {
		event, err := message.DecodeEvent(record.Event)
		if err != nil {
			return err
		}
		l.events = append(l.events, client.Event{Stamp: record.Stamp, Event: event})
	}
	return nil
}

// fact is as much of an event as is the same in the journal and in a firm's copy.
type fact struct {
	message.Stamp
	kind   string
	id     message.ID
	number uint64
}

func factsOf(firm message.Participant, events []client.Event) (facts []fact) {
	for _, e := range events {
		switch event := e.Event.(type) {
		case *message.Accepted:
			if event.Participant == firm {
				facts = append(facts, fact{e.Stamp, event.Type(), event.ID, uint64(event.Order)})
			}
		case *message.Match:
			if firm != keeper { // the other two are the parties to every trade
				facts = append(facts, fact{e.Stamp, event.Type(), 0, uint64(event.Trade)})
			}
		}
	}
	return facts
}

// audit ends an epoch's trading, and holds what each desk sent and was told to the history.
func (w *world) audit() {
	w.stopTrading()
	w.pause(time.Second, time.Second)
	w.readLedger()
	for _, d := range w.desks() {
		w.require(delivered, d.client.Err() == nil, "%s's client has stopped: %v", d.firm, d.client.Err())
		d.mutex.Lock()
		told, sent := factsOf(d.firm, d.told), len(d.sent)
		d.mutex.Unlock()
		journaled := factsOf(d.firm, w.ledger.events)
		var accepted []message.ID
		for _, f := range journaled {
			if f.id != 0 {
				w.require(appliesOnce, len(accepted) == 0 || f.id > accepted[len(accepted)-1], "order %d is repeated or out of order", f.id)
				accepted = append(accepted, f.id)
			}
		}
		w.require(kept, len(accepted) == sent, "%s sent %d orders, and the journal has %d", d.firm, sent, len(accepted))
		w.require(delivered, slices.Equal(told, journaled), "the %d events that %s was told are not the journal's %d", len(told), d.firm, len(journaled))
	}
	// The keeper has heard all, so its order would be known to be cancelled.
	w.require(resumes, w.keeper.client.Position().Seq > w.lastTold(), "the keeper has not resumed")
	w.require(readsFresh, w.reads.Swap(0) > 0, "no read was answered")
}
