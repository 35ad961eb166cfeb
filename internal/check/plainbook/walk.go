package plainbook

import (
	"math"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

const unlimited unit.Nominal = math.MaxInt64

type walk struct {
	*Book
	incoming    book.Order
	self        book.SelfMatch
	traded      map[book.Firm]unit.Nominal
	selfMatched bool
	effects     []book.Effect
}

func (w *walk) run() {
	for _, level := range w.levelsWithinLimit() {
		var hiding []book.Order
		for _, o := range level {
			if w.rules.Hidden == book.HiddenByLevel && o.Open-o.Shown >= w.rules.Minimum {
				hiding = append(hiding, o)
				w.visit(o.Firm, o.ID, o.Shown)
			} else {
				w.visit(o.Firm, o.ID, unlimited)
			}
		}
		for _, o := range hiding {
			w.visit(o.Firm, o.ID, unlimited)
		}
	}
	for i := range w.orders {
		if w.orders[i].Shown == 0 {
			show(&w.orders[i])
		}
	}
}

func (w *walk) otherSide() []book.Order {
	if w.incoming.Side == book.Bid {
		return w.ranked(book.Offer)
	}
	return w.ranked(book.Bid)
}

func (w *walk) levelsWithinLimit() [][]book.Order {
	var levels [][]book.Order
	for _, o := range w.otherSide() {
		if w.compare(o.Side, o.Limit, w.incoming.Limit) > 0 {
			continue
		}
		if len(levels) == 0 || levels[len(levels)-1][0].Limit != o.Limit {
			levels = append(levels, nil)
		}
		levels[len(levels)-1] = append(levels[len(levels)-1], o)
	}
	return levels
}

func (w *walk) visit(firm book.Firm, id book.ID, most unit.Nominal) {
	resting := w.find(firm, id)
	if resting == nil || w.selfMatched || w.incoming.Open < w.rules.Minimum {
		return
	}
	if firm == w.incoming.Firm && w.self == book.CancelIncoming {
		w.selfMatched = true
		return
	}
	if firm == w.incoming.Firm && w.self == book.CancelResting {
		w.cancel(w.Cancel(firm, id), book.SelfMatched)
		return
	}
	fill := min(w.incoming.Open, resting.Open, w.creditLeft(firm), most) / w.rules.Lot * w.rules.Lot
	if fill < w.rules.Minimum || fill < smallestPart(*resting) || fill < smallestPart(w.incoming) {
		return
	}
	w.match(resting, fill)
}

func (w *walk) match(resting *book.Order, fill unit.Nominal) {
	w.effects = append(w.effects, book.Effect{
		Outcome: book.Fill, Firm: resting.Firm, ID: resting.ID, Number: resting.Number, Level: resting.Limit, Quantity: fill,
	})
	w.traded[resting.Firm] += fill
	for _, o := range []*book.Order{&w.incoming, resting} {
		o.Open -= fill
		o.Filled += fill
		o.Shown -= min(o.Shown, fill)
	}
	if resting.Open == 0 {
		w.Cancel(resting.Firm, resting.ID)
	} else if resting.Open < w.rules.Minimum {
		w.cancel(w.Cancel(resting.Firm, resting.ID), book.BelowMinimum)
	}
}

func smallestPart(o book.Order) unit.Nominal {
	if o.AllOrNothing || o.Open < o.MinPart {
		return o.Open
	}
	return o.MinPart
}

func (w *walk) creditLeft(firm book.Firm) unit.Nominal {
	if !w.limited(w.incoming.Firm, firm) {
		return unlimited
	}
	return w.rules.Credit.Left(w.incoming.Firm, firm) - w.traded[firm]
}

func (w *walk) crosses() bool {
	for _, o := range w.otherSide() {
		excused := w.rules.MayCross || w.rules.CreditExcusesCross && w.creditLeft(o.Firm) < w.rules.Minimum
		if w.compare(o.Side, o.Limit, w.incoming.Limit) < 0 && !excused {
			return true
		}
	}
	return false
}

func (w *walk) dealWithRemainder() {
	switch {
	case w.incoming.Open == 0:
	case w.selfMatched:
		w.cancel(w.incoming, book.SelfMatched)
	case w.incoming.Kind == book.FillAndKill:
		w.cancel(w.incoming, book.Unfilled)
	case w.incoming.Open < w.rules.Minimum:
		w.cancel(w.incoming, book.BelowMinimum)
	case w.crosses():
		w.cancel(w.incoming, book.Crossed)
	default:
		w.rest(w.incoming)
	}
}

func (w *walk) cancel(o book.Order, why book.Outcome) {
	w.effects = append(w.effects, cancellation(o, why))
}

func cancellation(o book.Order, why book.Outcome) book.Effect {
	return book.Effect{Outcome: why, Firm: o.Firm, ID: o.ID, Number: o.Number, Level: o.Limit, Quantity: o.Open}
}
