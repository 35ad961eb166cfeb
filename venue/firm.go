package venue

import (
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// FirmID is the venue's number for a participant, from 1.
type FirmID uint16

type firm struct {
	id                FirmID
	name              message.Participant
	selfMatch         message.SelfMatch
	standing          message.Standing
	seats             []*seat // in the order it was admitted
	limits            risk.Limits
	maxLiveOrders     uint32
	messagesPerSecond uint32
	refusals          risk.Refusals
	seatByMarket      []*seat `wire:"-"`
}

// seat is a firm's place in one market.
type seat struct {
	market  marketID
	limits  risk.Limits
	usage   risk.Usage
	inForce risk.Limits `wire:"-"` // with the firm's and the market's
}

func (v *Venue) addParticipant(c *message.AddParticipant) refusal {
	markets, r := v.marketsNamed(c.Markets)
	switch {
	case refused(r):
		return r
	case v.names.firms[c.Participant] != nil:
		return refuseOf(message.CauseDuplicateName, c.Participant)
	case len(v.firms) == maxFirms:
		return tooMany("participants", maxFirms)
	}
	f := &firm{
		id: FirmID(len(v.firms) + 1), name: c.Participant, selfMatch: c.SelfMatch,
		limits: risk.NoLimits(), maxLiveOrders: maxOrdersOfFirm,
	}
	v.firms = append(v.firms, f)
	v.names.firms[f.name] = f
	for _, m := range markets {
		f.join(m)
	}
	v.emit(toFirm(f), &message.ParticipantAdded{AddParticipant: *c})
	return done
}

func (v *Venue) firm(name message.Participant) (*firm, refusal) {
	if f := v.names.firms[name]; f != nil {
		return f, done
	}
	return nil, refuseOf(message.CauseUnknownParticipant, name)
}

func (v *Venue) firmOf(id book.Firm) *firm { return v.firms[id-1] }

func (f *firm) join(m *market) {
	if f.seatIn(m) == nil {
		s := &seat{market: m.id, limits: risk.NoLimits()}
		f.seats = append(f.seats, s)
		f.indexSeat(s, m)
	}
}

// indexSeat is called again whenever one of the seat's three sets of limits changes.
func (f *firm) indexSeat(s *seat, m *market) {
	for int(m.id) >= len(f.seatByMarket) {
		f.seatByMarket = append(f.seatByMarket, nil)
	}
	f.seatByMarket[m.id] = s
	s.inForce = s.limits.And(f.limits).And(m.limits)
}

func (f *firm) seatIn(m *market) *seat {
	if int(m.id) < len(f.seatByMarket) {
		return f.seatByMarket[m.id]
	}
	return nil
}

// usageIn returns today's counters of a firm that has a seat in the market.
func (v *Venue) usageIn(f *firm, m *market) *risk.Usage {
	return f.seatByMarket[m.id].usage.On(m.today(v.now))
}
