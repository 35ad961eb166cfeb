// Package view decides what each user sees of the venue's events. Every gateway
// goes through it.
package view

import (
	"slices"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// Viewer is a user on a link.
type Viewer struct {
	Link     message.LinkID
	Operator bool
	Firms    []venue.FirmID
	Since    message.Seq // earlier replies on the link were for other rights, or another person
}

// Of returns the viewer for an account.
func Of(account query.Account, link message.LinkID) Viewer {
	viewer := Viewer{Link: link, Operator: account.Role == message.Operator, Since: account.Since}
	for _, f := range account.Firms {
		viewer.Firms = append(viewer.Firms, f.ID)
	}
	return viewer
}

// Sees reports whether the viewer gets an event at all.
func (v *Viewer) Sees(r *venue.Record) bool {
	to := r.Audience
	return v.Operator || to.Flags&venue.Public != 0 ||
		to.Flags&venue.Reply != 0 && r.Origin.Link == v.Link && v.Link != 0 && r.Seq > v.Since ||
		v.actsFor(to.First) || v.actsFor(to.Second)
}

func (v *Viewer) actsFor(firm venue.FirmID) bool { return slices.Contains(v.Firms, firm) }

var rejectedCode = new(message.Rejected).Append(nil)[0]

// Append appends the viewer's copy of an event that it sees: without what is
// the other side's, and with the wording of a refusal.
func (v *Viewer) Append(b []byte, r *venue.Record) ([]byte, error) {
	to := r.Audience
	if r.Event[0] != rejectedCode && (v.Operator || to.Flags&venue.Sided == 0) {
		return append(b, r.Event...), nil
	}
	return appendRedacted(b, r, v.sidesIn(to))
}

// Redact takes what is the other side's out of a trade's event, in place.
func (v *Viewer) Redact(event message.Event, to venue.Audience) {
	if !v.Operator {
		v.sidesIn(to).redact(event)
	}
}

func (v *Viewer) sidesIn(to venue.Audience) sides {
	return sides{v.actsFor(to.First), v.actsFor(to.Second), to.Flags&venue.Disclosed != 0}
}

// AppendTape appends an event as a market's trade feed has it, and returns that
// market. It returns none for an event that is not on a feed.
func AppendTape(b []byte, r *venue.Record) ([]byte, message.Market, error) {
	if r.Audience.Flags&venue.Tape == 0 {
		return b, "", nil
	}
	event, err := message.DecodeEvent(r.Event)
	if err != nil {
		return b, "", err
	}
	switch e := event.(type) {
	case *message.Match:
		return sides{}.redact(e).Append(b), e.Market, nil
	case *message.Void:
		// Why it is void could tell everyone that a firm is suspended.
		return (&message.Void{Trade: e.Trade, Market: e.Market}).Append(b), e.Market, nil
	}
	return b, "", nil
}

func appendRedacted(b []byte, r *venue.Record, s sides) ([]byte, error) {
	event, err := message.DecodeEvent(r.Event)
	if err != nil {
		return b, err
	}
	return s.redact(event).Append(b), nil
}

// sides says which of a trade's sides are the viewer's own.
type sides struct{ buyer, seller, disclosed bool }

func (s sides) redact(event message.Event) message.Event {
	switch e := event.(type) {
	case *message.Rejected:
		return e.Explained()
	case *message.Match:
		s.hideNames(&e.Parties)
		if !s.buyer {
			e.BidID = 0
		}
		if !s.seller {
			e.OfferID = 0
		}
		if !s.buyer && !s.seller {
			e.Broker = ""
		}
	case *message.Confirmation:
		s.redactConfirmation(e)
	case *message.PrimaryConfirmation:
		s.redactConfirmation(&e.Confirmation)
	case *message.CashAdjusted:
		s.hideNames(&e.Parties)
	}
	return event
}

// redactConfirmation leaves each side its own clearing house.
func (s sides) redactConfirmation(e *message.Confirmation) {
	s.hideNames(&e.Parties)
	if !s.buyer && e.SellerClearing != "" {
		e.Clearing = e.SellerClearing
	}
	if !s.buyer || !s.seller {
		e.SellerClearing = ""
	}
}

func (s sides) hideNames(p *message.Parties) {
	if !s.buyer && !s.disclosed {
		p.Buyer = ""
	}
	if !s.seller && !s.disclosed {
		p.Seller = ""
	}
}
