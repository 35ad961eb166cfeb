package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// Firm is a participant.
//
//wire:shared
type Firm struct {
	ID                kernel.FirmID
	Name              message.Participant
	seatByMarket      []*Seat   `wire:"-"` // this and the next are here, in the cache lines that an order needs
	Encoded           flat.Name `wire:"-"`
	Profile           message.Profile
	Clearer           kernel.FirmID // the clearing member or agent that it clears through
	Killed            bool
	Suspensions       []Suspension
	Seats             []*Seat // in the order it was admitted
	limits            risk.Limits
	maxLiveOrders     uint32
	MessagesPerSecond uint32
	refusals          risk.Refusals
	misuseThreshold   message.Count
	misuseAlerted     unit.Date
	NoQuoteFrom       unit.Date      `wire:"added=2"` // see Waiver
	Left              bool           `wire:"added=2"` // the whole venue, so it clears for nobody
	LEI               message.LEI    `wire:"added=2"`
	look              reference.Look `wire:"-"`
}

// AddParticipant admits a new firm to some markets.
func (p *Part) AddParticipant(c *message.AddParticipant) refuse.Refusal {
	f := &Firm{ID: kernel.FirmID(len(p.Firms) + 1), Name: c.Participant, LEI: c.LEI, limits: risk.NoLimits(), maxLiveOrders: maxOrdersOfFirm}
	markets, r := p.ref.FindMarkets(c.Markets)
	switch r = refuse.First(r, p.checkProfile(f, &c.Profile)); {
	case r.Refused():
		return r
	case p.firms[c.Participant] != nil:
		return refuse.Name(cause.DuplicateName, c.Participant)
	case len(p.Firms) == maxFirms:
		return refuse.TooMany("participants", maxFirms)
	}
	if r := p.checkFirmName(c.Participant); r.Refused() {
		return r
	}
	p.Firms = append(p.Firms, f)
	p.indexFirm(f)
	p.setProfile(f, &c.Profile)
	for _, m := range markets {
		p.join(f, m)
	}
	p.k.Emit(kernel.ToFirm(f.ID), &message.ParticipantAdded{AddParticipant: *c})
	return refuse.None
}

func (p *Part) indexFirm(f *Firm) {
	p.firms[f.Name], f.look = f, reference.LookOf(f.Name)
	f.Encoded.SetParticipant(f.Name)
}

// SetParticipant replaces a firm's profile.
func (p *Part) SetParticipant(f *Firm, c *message.SetParticipant) refuse.Refusal {
	if r := p.checkProfile(f, &c.Profile); r.Refused() {
		return r
	}
	f.NoQuoteFrom = p.waiverFrom(f, c.NoQuote)
	p.setProfile(f, &c.Profile)
	p.k.Emit(kernel.ToFirm(f.ID), &message.ParticipantSet{SetParticipant: *c, NoQuoteFrom: f.NoQuoteFrom})
	return refuse.None
}

// SetLEI gives a firm its LEI, which is no part of its profile.
func (p *Part) SetLEI(f *Firm, c *message.SetIdentifier) {
	f.LEI = c.LEI
	p.k.Emit(kernel.ToFirm(f.ID), &message.IdentifierSet{SetIdentifier: *c})
}

func (p *Part) checkProfile(f *Firm, profile *message.Profile) refuse.Refusal {
	if profile.ClearsThrough == "" {
		if profile.NeedsApproval {
			return refuse.Name(cause.BadProfile, "needs_approval needs clears_through")
		}
		return refuse.None
	}
	clearer, r := p.FindFirm(profile.ClearsThrough)
	if !r.Refused() && (clearer == f || clearer.Clearer != 0 || len(p.WithClients(f)) > 1) {
		return refuse.Name(cause.BadProfile, "clears_through must be another firm, and no firm both clears for others and through one")
	}
	return r
}

// WithClients returns a firm, and then those that clear through it.
func (p *Part) WithClients(f *Firm) []*Firm {
	firms := []*Firm{f}
	for _, other := range p.Firms {
		if other.Clearer == f.ID {
			firms = append(firms, other)
		}
	}
	return firms
}

// Admit brings firms, securities and baskets into a market, all or none.
func (p *Part) Admit(c *message.Admit) refuse.Refusal {
	firms, r := p.FindFirms(c.Participants)
	if r.Refused() {
		return r
	}
	m, r := p.ref.FindMarket(c.Market)
	if r.Refused() {
		return r
	}
	if r := p.ref.List(m, c.ISINs, c.Baskets); r.Refused() {
		return r
	}
	for _, f := range firms {
		p.join(f, m)
	}
	to := kernel.ToEveryone // what a market lists is public, and who is in it is not
	if len(c.Participants) != 0 {
		to = kernel.ToOperators
	}
	p.k.Emit(to, &message.Admitted{Admit: *c})
	return refuse.None
}

// ProposePool offers a seller's own basket, for its requests in one market.
func (p *Part) ProposePool(f *Firm, c *message.ProposeBasket) refuse.Refusal {
	m, r := p.ref.FindMarket(c.Market)
	if r.Refused() {
		return r
	}
	return p.ref.ProposePool(f.ID, m, c, p.CheckMayTrade(f, m, message.CanRFQ))
}

// Firm returns the firm with an id.
func (p *Part) Firm(id kernel.FirmID) *Firm { return p.Firms[id-1] }

// FirmNamed returns nil if there is none.
func (p *Part) FirmNamed(name message.Participant) *Firm { return p.firms[name] }

// FindFirm refuses a name that no firm has.
func (p *Part) FindFirm(name message.Participant) (*Firm, refuse.Refusal) {
	if f := p.firms[name]; f != nil {
		return f, refuse.None
	}
	return nil, refuse.Name(cause.UnknownParticipant, name)
}

// FindFirms is FindFirm for each of a list.
func (p *Part) FindFirms(names []message.Participant) (firms []*Firm, r refuse.Refusal) {
	for _, name := range names {
		f, r := p.FindFirm(name)
		if r.Refused() {
			return nil, r
		}
		firms = append(firms, f)
	}
	return firms, refuse.None
}

// sortedIDs has each firm once.
func sortedIDs(firms []*Firm) (ids []kernel.FirmID) {
	for _, f := range firms {
		ids = append(ids, f.ID)
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}
