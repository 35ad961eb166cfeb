package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
)

// quotes finds the book as it was before the order that made a trade. That order
// is known only once it has changed the book, so each order's changes can be undone.
type quotes struct {
	known  *directory
	trade  message.TradeNumber
	orders liveOrders
	undo   map[orderName]order // as they were before the incoming order
	book   message.Book        // the incoming order's

	match    *message.Match
	standing map[message.Participant]*twoWay
}

// Quotes returns the survey command for the two-way quotes that stood just before a bond trade.
func Quotes(trade message.TradeNumber) *Report {
	q := &quotes{known: newDirectory(), trade: trade, orders: liveOrders{}, undo: map[orderName]order{}}
	return &Report{known: q.known, view: q}
}

func (q *quotes) observe(_ message.Stamp, event message.Event) {
	if q.match != nil {
		return
	}
	switch e := event.(type) {
	case *message.Accepted:
		q.book = e.Book
		clear(q.undo)
	case *message.Amended:
		q.book = q.orders[orderName{e.Participant, e.ID}].Book
		clear(q.undo)
	case *message.Match:
		if e.Trade == q.trade {
			q.match, q.standing = e, q.before()
			return
		}
	}
	q.orders.observe(event, func(name orderName, before, _ order) {
		if _, noted := q.undo[name]; !noted {
			q.undo[name] = before
		}
	})
}

func (q *quotes) before() map[message.Participant]*twoWay {
	maps.Copy(q.orders, q.undo)
	standing := map[message.Participant]*twoWay{}
	for name, o := range q.orders {
		if o.open == 0 || o.Book != q.book {
			continue
		}
		if standing[name.firm] == nil {
			standing[name.firm] = new(twoWay)
		}
		standing[name.firm].include(o)
	}
	maps.DeleteFunc(standing, func(_ message.Participant, quote *twoWay) bool { return !quote.complete() })
	return standing
}

var quoteColumns = slices.Concat(columns(words, "participant"), columns(exact, "bid", "offer"))

func (q *quotes) table() (*Table, error) {
	fewestQuotes, mostQuotes := trades.SurveySize(message.BondQuotes)
	switch {
	case q.match == nil:
		return nil, fmt.Errorf("the journal has no trade %d", q.trade)
	case q.known.markets[q.match.Market].Review.Value != message.BondQuotes:
		return nil, fmt.Errorf("trade %d is in market %s, whose reviews do not use standing quotes", q.trade, q.match.Market)
	case q.match.Via != message.ViaOrderBook:
		return nil, fmt.Errorf("trade %d was made by %s, not in the order book", q.trade, q.match.Via)
	case len(q.standing) < fewestQuotes:
		return nil, fmt.Errorf("fewer than three firms had a two-way quote just before trade %d (%d did), so a survey is needed: ask three to five firms that are not its parties",
			q.trade, len(q.standing))
	}
	firms := slices.SortedFunc(maps.Keys(q.standing), func(a, b message.Participant) int {
		return cmp.Or(cmp.Compare(q.standing[a].width(), q.standing[b].width()), cmp.Compare(a, b))
	})
	survey := &message.Survey{Trade: q.trade, Standing: true}
	t := newTable(quoteColumns)
	t.command = survey
	for _, firm := range firms[:min(len(firms), mostQuotes)] {
		quote := message.TwoWay{Bid: q.standing[firm].bid.level, Offer: q.standing[firm].offer.level}
		survey.Quotes = append(survey.Quotes, message.SurveyedQuote{Participant: firm, TwoWay: quote})
		t.add(row{"participant": text(firm), "bid": text(quote.Bid), "offer": text(quote.Offer)})
	}
	return t, nil
}
