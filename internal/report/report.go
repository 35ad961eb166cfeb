// Package report builds views of a venue's events: invoices, order-to-trade
// ratios, dealer statistics, clearing instructions and the quotes behind a review.
package report

import (
	"fmt"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/venue"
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

// Scope narrows a report. The zero Scope covers every firm and every day.
type Scope struct {
	Participant message.Participant
	Period      Period
}

func (s Scope) covers(firm message.Participant) bool {
	return s.Participant == "" || s.Participant == firm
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
	return r.view.table()
}
