// Package report builds views of a venue's events: trades and their settlement,
// regulatory records, daily rates, invoices, order-to-trade ratios, dealer statistics,
// clearing instructions and the quotes behind a review.
package report

import (
	"fmt"
	"slices"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// Report turns the operator's events, from the journal's first, into a Table.
//
// It keeps what every report needs, the markets and firms, and leaves the rest to
// a view. A view holds only what is live or in its period. A new report is a new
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

// Observe takes the next event, which the report may keep.
func (r *Report) Observe(stamp message.Stamp, event message.Event) error {
	if err := r.known.observe(stamp, event); err != nil {
		return err
	}
	r.view.observe(stamp, event)
	return nil
}

// ObserveRecords takes a batch of events as a venue wrote them.
func (r *Report) ObserveRecords(_ message.Seq, events []byte) error {
	for record := range venue.Records(events) {
		event, err := message.DecodeEvent(record.Event)
		if err == nil {
			err = r.Observe(record.Stamp, event)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Table returns the report on the events so far.
func (r *Report) Table() (*Table, error) {
	if _, known := r.known.firms[r.scope.Participant]; !known && r.scope.Participant != "" {
		return nil, fmt.Errorf("the journal has no participant %q", r.scope.Participant)
	}
	if r.known.markets[r.scope.Market] == nil && r.scope.Market != "" {
		return nil, fmt.Errorf("the journal has no market %q", r.scope.Market)
	}
	table, err := r.view.table()
	if err == nil && r.scope.Market != "" {
		table.rows = slices.DeleteFunc(slices.Clone(table.rows), func(each row) bool { return each["market"] != text(r.scope.Market) })
	}
	return table, err
}
