package bench

import (
	"fmt"
	"slices"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/rulebook"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	deskUser   message.User   = "desk"
	deskMarket message.Market = "CLEARED"

	cycleOffers   = 10
	cycleCommands = 2 * cycleOffers
)

// deskSetUp opens a market that never closes within a run.
func deskSetUp(now unit.Time, secret string) []message.Command {
	// Even a 24-hour market cancels its orders at midnight, so keep midnight hours away.
	zone := message.Label("UTC")
	if now.UTC().Hour() >= 18 {
		zone = "Etc/GMT-12"
	}
	markets := []message.Market{deskMarket}
	market := &message.AddMarket{MarketSpec: message.MarketSpec{
		MarketName: message.MarketName{Market: deskMarket, Rulebook: repoRulebook, Clearing: "CCP", Currency: euro, Calendar: rulebook.EveryDay},
		Terms:      message.Terms{TimeZone: message.Some(zone), Open: message.Some[message.Clock](0), Close: message.Some[message.Clock](24 * 60)},
	}}
	account := message.Account{User: deskUser, Role: message.Trader, Participants: []message.Participant{maker, taker}}
	return slices.Concat([]message.Command{market}, listBond(0, now.Date(), markets), []message.Command{
		&message.AddParticipant{Participant: maker, Markets: markets},
		&message.AddParticipant{Participant: taker, Markets: markets},
		&message.SetUser{Account: account, Secret: message.Note(secret)},
	})
}

// desk is the load for Latency: ten offers, a take of the best and cancellations
// of the other nine, over and over. The book is empty after each cycle, and no
// command depends on hearing the answer to an earlier one.
type desk struct {
	loop *openLoop

	// These belong to the sending goroutine.
	order  message.Order
	cancel message.Cancel

	// These belong to the client's reading goroutine until it is closed.
	trades  int // after the warm-up
	refusal *message.Rejected
}

func newDesk() *desk {
	book := message.Book{Market: deskMarket, ISIN: bondISIN(0), Tenor: "SN"}
	return &desk{order: message.Order{Book: book, Quantity: 10 * million}, cancel: message.Cancel{Participant: maker}}
}

// command returns a command that is valid until the next call.
func (d *desk) command(request int) message.Command {
	id, o := message.ID(request+1), &d.order
	switch step := request % cycleCommands; {
	case step < cycleOffers:
		o.Participant, o.Side, o.Kind, o.Quoted = maker, message.Offer, message.FillAndStore, message.AtRate(gcRate-unit.Rate(step)*rateTick)
	case step == cycleOffers:
		o.Participant, o.Side, o.Kind, o.Quoted = taker, message.Bid, message.FillAndKill, message.AtRate(gcRate)
	default:
		d.cancel.ID = id - cycleOffers
		return &d.cancel
	}
	o.ID = id
	return o
}

func takesAmong(requests int) int {
	return (requests + cycleCommands - cycleOffers - 1) / cycleCommands
}

// observe takes a command's first event as its acknowledgement, since the venue
// tells nothing before it is durable.
func (d *desk) observe(e client.Event) {
	if e.Number == 0 {
		return
	}
	if int(e.Number) == d.loop.acknowledged+1 {
		d.loop.acknowledge()
	}
	switch event := e.Event.(type) {
	case *message.Match:
		if int(e.Number) > d.loop.warmUp {
			d.trades++
		}
	case *message.Rejected:
		if d.refusal == nil {
			d.refusal = event
		}
	}
}

func (d *desk) result() (LatencyResult, error) {
	l := d.loop
	if d.refusal != nil {
		return LatencyResult{}, fmt.Errorf("a command was refused: %s", d.refusal.Explained().Message)
	}
	rate, err := l.achievedRate()
	if err != nil {
		return LatencyResult{}, err
	}
	if takes := takesAmong(l.total) - takesAmong(l.warmUp); d.trades != takes {
		return LatencyResult{}, fmt.Errorf("%d takes made %d trades", takes, d.trades)
	}
	return LatencyResult{
		P50: l.latency.microseconds(50), P99: l.latency.microseconds(99), P999: l.latency.microseconds(99.9), Max: l.latency.microseconds(100),
		LateP50: l.lateness.microseconds(50), LateP99: l.lateness.microseconds(99),
		CommandsPerSecond: int64(rate + 0.5), Commands: l.latency.count(), Trades: d.trades,
	}, nil
}
