// Package report builds views of a venue's events: trades and their settlement,
// regulatory records, daily rates, invoices, order-to-trade ratios, dealer statistics,
// clearing instructions and the quotes behind a review.
package report

import (
	"fmt"
	"slices"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// Report turns a journal's commands and events, from its first, into a Table.
//
// It keeps what every report needs, the markets and firms, and leaves the rest to
// a view. A view holds only what is live or in its period, and no rows. A new report is a new
// view and a constructor.
type Report struct {
	known *directory
	scope Scope
	view  view
}

type view interface {
	// observe gets each event after the directory has.
	observe(stamp message.Stamp, event message.Event)
	table() (*Table, error)
}

// Scope narrows a report. The zero Scope covers every firm, market and day. A report
// for one firm has only the names that the venue would give that firm.
type Scope struct {
	Participant message.Participant
	Market      message.Market // not for Ratios or Fees, whose rows span markets
	Period      Period
}

func (s Scope) covers(firm message.Participant) bool {
	return s.Participant == "" || s.Participant == firm
}

func (s Scope) coversMarket(name message.Market) bool { return s.Market == "" || s.Market == name }

func (s Scope) coversTrade(in message.Market, p message.Parties) bool {
	return s.coversMarket(in) && (s.covers(p.Buyer) || s.covers(p.Seller))
}

// shown leaves out a firm's counterparty, unless the market discloses it.
func (s Scope) shown(m *market, p message.Parties) message.Parties {
	if !m.discloses() && !s.covers(p.Buyer) {
		p.Buyer = ""
	}
	if !m.discloses() && !s.covers(p.Seller) {
		p.Seller = ""
	}
	return p
}

// housesOf returns a trade's clearing house, and the seller's if that is another. One firm's report has only its own.
func (s Scope) housesOf(t *trade) (house, sellers string) {
	buyer, seller := t.houseOf(message.Bid), t.houseOf(message.Offer)
	switch {
	case !s.covers(t.Buyer):
		return text(seller), ""
	case !s.covers(t.Seller) || seller == buyer:
		return text(buyer), ""
	}
	return text(buyer), text(seller)
}

// StartFrom tells a report of trades the markets and firms that a venue has before
// the first command that it will observe. Trades made before that are left out.
func (r *Report) StartFrom(v *venue.Venue) error {
	for _, event := range v.Roster() {
		if err := r.known.observe(message.Stamp{Time: v.Now()}, event); err != nil {
			return err
		}
	}
	return nil
}

// Observe takes the next command and its events.
func (r *Report) Observe(applied history.Applied) error {
	r.known.applied = applied
	for record := range venue.Records(applied.Events) {
		event, err := r.decode(record.Event)
		if err == nil {
			err = r.observe(record.Stamp, event)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tradesView is a view that needs no more of an order's events than their stamps.
type tradesView interface{ followsOnlyTrades() }

var orderCodes = []byte{new(message.Accepted).Append(nil)[0], new(message.Amended).Append(nil)[0], new(message.Cancelled).Append(nil)[0]}

// decode returns nil for an event that the view would pass over, as most are.
func (r *Report) decode(encoded []byte) (message.Event, error) {
	if _, passes := r.view.(tradesView); passes && slices.Contains(orderCodes, encoded[0]) {
		return nil, nil
	}
	return message.DecodeEvent(encoded)
}

func (r *Report) observe(stamp message.Stamp, event message.Event) error {
	if err := r.known.observe(stamp, event); err != nil {
		return err
	}
	r.view.observe(stamp, event)
	if e, ok := event.(*message.TradeChanged); ok {
		for _, step := range laterSteps(e) {
			r.view.observe(stamp, step)
		}
	}
	return nil
}

// Table ends the report, and returns it for the caller to close.
func (r *Report) Table() (*Table, error) {
	if _, known := r.known.firms[r.scope.Participant]; !known && r.scope.Participant != "" {
		return nil, fmt.Errorf("the journal has no participant %q", r.scope.Participant)
	}
	if r.known.markets[r.scope.Market] == nil && r.scope.Market != "" {
		return nil, fmt.Errorf("the journal has no market %q", r.scope.Market)
	}
	table, err := r.view.table()
	if err == nil {
		table.market = r.scope.Market
	}
	return table, err
}
