package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// FirmID is the venue's number for a participant, from 1.
type FirmID uint16

// firm is a participant. It is never removed, so its id is good for ever.
//
// Whatever stops a firm from trading (a suspension, the kill switch, a new profile
// or new terms) also ends at once all that the firm could not now enter, through
// endWhatIsBarred. So whatever rests may trade, and a walk checks nobody's standing.
type firm struct {
	id                FirmID
	name              message.Participant
	profile           message.Profile
	clearer           FirmID // the clearing member or agent that it clears through
	killed            bool
	suspensions       []suspension
	seats             []*seat // in the order it was admitted
	limits            risk.Limits
	maxLiveOrders     uint32
	messagesPerSecond uint32
	refusals          risk.Refusals
	misuseThreshold   message.Count
	misuseAlerted     unit.Date

	seatByMarket []*seat               `wire:"-"`
	offers, rfqs int                   `wire:"-"` // its own that are live
	investments  []message.TradeNumber `wire:"-"` // its Select Invest trades, and some that have gone
}

// firmsID is an id or a link group, which is unique only within a firm.
type firmsID struct {
	firm FirmID
	id   message.ID
}

// seat is a firm's place in one market.
type seat struct {
	market   marketID
	limits   risk.Limits
	usage    risk.Usage
	warned   unit.Date // of nearing a ratio's limit
	listings []listing
	funds    unit.Cash // ready for novation on fundsDay
	fundsDay unit.Date

	inForce  risk.Limits `wire:"-"` // with the firm's and the market's
	mayOrder bool        `wire:"-"` // spares an order the checks of entitlement and standing
}

func (v *Venue) addParticipant(c *message.AddParticipant) refusal {
	f := &firm{id: FirmID(len(v.firms) + 1), name: c.Participant, limits: risk.NoLimits(), maxLiveOrders: maxOrdersOfFirm}
	markets, r := v.marketsNamed(c.Markets)
	switch r = first(r, v.checkProfile(f, &c.Profile)); {
	case refused(r):
		return r
	case v.names.firms[c.Participant] != nil:
		return refuseOf(cause.DuplicateName, c.Participant)
	case len(v.firms) == maxFirms:
		return tooMany("participants", maxFirms)
	}
	v.firms = append(v.firms, f)
	v.names.firms[f.name] = f
	v.setProfile(f, &c.Profile)
	for _, m := range markets {
		v.join(f, m)
	}
	v.emit(toFirm(f), &message.ParticipantAdded{AddParticipant: *c})
	return done
}

func (v *Venue) setParticipant(f *firm, c *message.SetParticipant) refusal {
	if r := v.checkProfile(f, &c.Profile); refused(r) {
		return r
	}
	v.setProfile(f, &c.Profile)
	v.emit(toFirm(f), &message.ParticipantSet{SetParticipant: *c})
	v.reviewEntitlements(f)
	return done
}

func (v *Venue) checkProfile(f *firm, p *message.Profile) refusal {
	if p.ClearsThrough == "" {
		if p.NeedsApproval {
			return refuseOf(cause.BadProfile, "needs_approval needs clears_through")
		}
		return done
	}
	clearer, r := v.firm(p.ClearsThrough)
	if !refused(r) && (clearer == f || clearer.clearer != 0 || len(v.clientsOf(f)) != 0) {
		return refuseOf(cause.BadProfile, "clears_through must be another firm, and no firm both clears for others and through one")
	}
	return r
}

func (v *Venue) setProfile(f *firm, p *message.Profile) {
	f.profile, f.clearer = *p, 0
	if p.ClearsThrough != "" {
		f.clearer = v.names.firms[p.ClearsThrough].id
	}
}

func (v *Venue) clientsOf(f *firm) []*firm {
	return slices.DeleteFunc(slices.Clone(v.firms), func(other *firm) bool { return other.clearer != f.id })
}

func (v *Venue) firm(name message.Participant) (*firm, refusal) {
	if f := v.names.firms[name]; f != nil {
		return f, done
	}
	return nil, refuseOf(cause.UnknownParticipant, name)
}

func (v *Venue) firmOf(id book.Firm) *firm { return v.firms[id-1] }

func (v *Venue) join(f *firm, m *market) {
	if f.seatIn(m) == nil {
		s := &seat{market: m.id, limits: risk.NoLimits()}
		f.seats = append(f.seats, s)
		v.indexSeat(f, s)
	}
}

// indexSeat is called again whenever something that it reads changes.
func (v *Venue) indexSeat(f *firm, s *seat) {
	m := v.markets[s.market-1]
	for int(m.id) >= len(f.seatByMarket) {
		f.seatByMarket = append(f.seatByMarket, nil)
	}
	f.seatByMarket[m.id] = s
	s.inForce = s.limits.And(f.limits).And(m.limits)
	s.mayOrder = !m.terms.RegisteredSoftware.Value && !refused(v.checkFirm(f, m, message.CanOrderBook))
}

func (v *Venue) indexSeats(f *firm) {
	for _, s := range f.seats {
		v.indexSeat(f, s)
	}
}

func (v *Venue) indexAllSeats() {
	for _, f := range v.firms {
		v.indexSeats(f)
	}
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

func (v *Venue) firmsNamed(names []message.Participant) (firms []*firm, r refusal) {
	for _, name := range names {
		f, r := v.firm(name)
		if refused(r) {
			return nil, r
		}
		firms = append(firms, f)
	}
	return firms, done
}

// sortedIDs has each firm once.
func sortedIDs(firms []*firm) (ids []FirmID) {
	for _, f := range firms {
		ids = append(ids, f.id)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
