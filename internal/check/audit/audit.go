// Package audit follows a venue's events alone, and finds any that do not add up.
// It shares no code with the venue, so it can judge a test or a simulation.
package audit

import (
	"fmt"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Audit checks that quantity is conserved, that no cleared order book is crossed,
// that no match breaks a credit limit in its market, and that each trade is
// confirmed at most once and in its time.
type Audit struct {
	// Seen counts events by type, and endings by reason, to show what a workload reached.
	Seen map[string]int

	last      message.Stamp
	markets   map[message.Market]*message.MarketSpec
	orders    map[orderKey]*order
	crowds    map[message.Participant]*crowd
	touched   map[message.Book]bool // by the command in hand
	trades    map[message.TradeNumber]*trade
	limits    map[creditKey]unit.Nominal
	lastTrade message.TradeNumber
}

// New returns an audit of a venue that starts empty.
func New() *Audit {
	return &Audit{
		Seen: map[string]int{}, markets: map[message.Market]*message.MarketSpec{}, orders: map[orderKey]*order{},
		crowds:  map[message.Participant]*crowd{},
		touched: map[message.Book]bool{}, trades: map[message.TradeNumber]*trade{}, limits: map[creditKey]unit.Nominal{},
	}
}

// Follow takes the next event, in the operator's view.
func (a *Audit) Follow(stamp message.Stamp, event message.Event) error {
	err := a.checkSequence(stamp)
	if a.last = stamp; err == nil {
		a.Seen[event.Type()]++
		err = a.follow(event)
	}
	if err != nil {
		return fmt.Errorf("at %s: %w", message.AppendEventJSON(nil, stamp, event), err)
	}
	return nil
}

func (a *Audit) checkSequence(next message.Stamp) error {
	switch {
	case next.Time < a.last.Time:
		return fmt.Errorf("time runs backwards from %s", a.last.Time)
	case next.Seq == a.last.Seq && next.Index == a.last.Index+1:
		return nil
	case next.Seq <= a.last.Seq || next.Index != 0:
		return fmt.Errorf("the event does not follow seq %d index %d", a.last.Seq, a.last.Index)
	}
	return a.checkBooks() // they may cross in the middle of a command
}

func (a *Audit) follow(event message.Event) error {
	switch e := event.(type) {
	case *message.MarketAdded:
		a.markets[e.Market] = &e.MarketSpec
	case *message.MarketPhase:
		return a.checkEmpty(e)
	case *message.Accepted:
		return a.enter(e)
	case *message.Amended:
		return a.amend(e)
	case *message.Cancelled:
		a.Seen[e.Reason.String()]++
		return a.cancel(e)
	case *message.Match:
		a.Seen["via "+e.Via.String()]++
		return a.match(e)
	case *message.Confirmation:
		return a.confirm(e)
	case *message.Allocated:
		return a.allocate(e)
	case *message.Void:
		a.Seen["void "+e.Reason.String()]++
		return a.void(e)
	case *message.TradeChanged:
		a.Seen["changed by "+e.Reason.String()]++
		return a.change(e)
	case *message.EpochBegan:
		a.lastTrade = message.TradeNumber(e.Epoch)
	case *message.CreditSet:
		a.setCredit(e)
	}
	return nil
}
