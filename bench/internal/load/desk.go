package load

import (
	"fmt"
	"sync/atomic"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	cycleOffers   = 10
	cycleCommands = 2 * cycleOffers
)

// desk is the load on a link: ten offers, a take of the best and cancellations
// of the other nine, over and over. The book is empty after each cycle, and no
// command depends on hearing the answer to an earlier one.
type desk struct {
	warmUp, total int    // commands
	resting       int    // how many orders break into the cycles after the warm-up, to rest behind them for good
	acknowledge   func() // is told of each answer, in order

	// These belong to the sending goroutine.
	order  message.Order
	cancel message.Cancel

	acknowledged atomic.Int64

	// These belong to the client's reading goroutine until it is closed.
	last        message.Number
	trades      int         // after the warm-up
	first, upTo message.Seq // the commands after the warm-up lie between these
	refusal     error
}

func newDesk(warmUp, total int, acknowledge func()) *desk {
	return &desk{
		warmUp: warmUp, total: total, acknowledge: acknowledge,
		order: message.Order{Book: market.Book(), Quantity: 10 * market.Million}, cancel: message.Cancel{Participant: market.Maker},
	}
}

// command returns a command that is valid until the next call.
func (d *desk) command(request int) message.Command {
	o := &d.order
	if rest := request - d.warmUp; rest >= d.resting {
		request -= d.resting
	} else if rest >= 0 {
		return d.restingOrder(rest)
	}
	id := message.ID(request + 1)
	switch step := request % cycleCommands; {
	case step < cycleOffers:
		o.Participant, o.Side, o.Kind, o.Quoted = market.Maker, message.Offer, message.FillAndStore, message.AtRate(market.GCRate-unit.Rate(step)*market.Tick)
	case step == cycleOffers:
		o.Participant, o.Side, o.Kind, o.Quoted = market.Taker, message.Bid, message.FillAndKill, message.AtRate(market.GCRate)
	default:
		d.cancel.ID = id - cycleOffers
		return &d.cancel
	}
	o.ID = id
	return o
}

func (d *desk) restingOrder(index int) message.Command {
	const rates = 40
	o := &d.order
	o.Participant, o.ID = [...]message.Participant{market.Maker, market.Taker}[index%2], message.ID(d.total+index+1)
	o.Side, o.Kind, o.Quoted = message.Offer, message.FillAndStore, message.AtRate(market.GCRate-unit.Rate(cycleOffers+index%rates)*market.Tick)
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
	if e.Number != d.last {
		d.acknowledge()
		if d.last, d.upTo = e.Number, e.Seq; int(d.acknowledged.Add(1)) == d.warmUp+1 {
			d.first = e.Seq
		}
	}
	switch event := e.Event.(type) {
	case *message.Match:
		if int(d.acknowledged.Load()) > d.warmUp {
			d.trades++
		}
	case *message.Rejected:
		if d.refusal == nil {
			d.refusal = fmt.Errorf("a command was refused: %s", event.Explained().Message)
		}
	}
}

func (d *desk) check() error {
	switch takes := takesAmong(d.total-d.resting) - takesAmong(d.warmUp); {
	case d.refusal != nil:
		return d.refusal
	case int(d.acknowledged.Load()) != d.total:
		return fmt.Errorf("%d commands were sent, but %d were acknowledged", d.total, d.acknowledged.Load())
	case d.trades != takes:
		return fmt.Errorf("%d takes made %d trades", takes, d.trades)
	}
	return nil
}

// outside reports whether a command came before or after those that were measured.
func (d *desk) outside(seq journal.Seq) bool {
	return message.Seq(seq) < d.first || message.Seq(seq) >= d.upTo
}
