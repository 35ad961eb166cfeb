package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// Seat is a firm's place in one market.
type Seat struct {
	Market    reference.MarketID
	limits    risk.Limits
	admission admission `wire:"-"` // beside usage, since an order needs just these two
	usage     risk.Usage
	warned    unit.Date // of nearing a ratio's limit
	listings  []listing
	funds     unit.Cash // ready for novation on fundsDay
	fundsDay  unit.Date
	takes     message.Optional[risk.Usage] `wire:"added=2"`
	since     unit.Date                    `wire:"added=2"` // the day of its admission
	ended     bool                         `wire:"added=2"`
	elsewhere message.Optional[risk.Usage] `wire:"added=2"` // the value of other markets' trades in the books that this one shares
}

// SeatIn returns nil if the firm has never been in the market.
func (f *Firm) SeatIn(m *reference.Market) *Seat {
	if int(m.ID) < len(f.seatByMarket) {
		return f.seatByMarket[m.ID]
	}
	return nil
}

// IsIn reports whether the firm has been admitted to the market, and has not left it.
func (f *Firm) IsIn(m *reference.Market) bool {
	s := f.SeatIn(m)
	return s != nil && !s.ended
}

// CheckSeated refuses a firm that is not in the market.
func (f *Firm) CheckSeated(m *reference.Market) refuse.Refusal {
	if !f.IsIn(m) {
		return refuse.Name(cause.NotInMarket, m.Name)
	}
	return refuse.None
}

func (p *Part) join(f *Firm, m *reference.Market) {
	if f.IsIn(m) {
		return
	}
	if f.SeatIn(m) == nil {
		s := &Seat{Market: m.ID, limits: risk.NoLimits()}
		f.Seats = append(f.Seats, s)
		f.indexSeat(s)
	}
	if p.k.Has(rules.WaiverByQuarter) {
		f.SeatIn(m).since = m.Today(p.k.Now)
	}
	p.enter(f, f.SeatIn(m))
	p.joinSharedBooks(f, m)
}

func (p *Part) joinSharedBooks(f *Firm, m *reference.Market) {
	for _, shared := range m.Terms.SharedBooks {
		p.join(f, p.ref.MarketNamed(shared.Market))
	}
}

// ShareBooks brings a market's firms into those that have its shared books.
func (p *Part) ShareBooks(m *reference.Market) {
	for _, f := range p.Firms {
		if f.IsIn(m) {
			p.joinSharedBooks(f, m)
		}
	}
}

func (f *Firm) indexSeat(s *Seat) {
	for int(s.Market) >= len(f.seatByMarket) {
		f.seatByMarket = append(f.seatByMarket, nil)
	}
	f.seatByMarket[s.Market] = s
}

// SetFunds records the cash that a Select Invest firm has ready today.
func (p *Part) SetFunds(f *Firm, c *message.SetFunds) (*reference.Market, refuse.Refusal) {
	m, r := p.ref.FindMarket(c.Market)
	switch {
	case r.Refused():
		return nil, r
	case f.SeatIn(m) == nil:
		return nil, f.CheckSeated(m)
	case m.Terms.Faces.Value != message.FacesSelectInvest:
		return nil, refuse.Name(cause.NoFunction, "novation")
	case c.Cash < 0:
		return nil, refuse.Name(cause.MustBePositive, "cash")
	}
	s := f.SeatIn(m)
	s.funds, s.fundsDay = c.Cash, m.Today(p.k.Now)
	p.k.Emit(kernel.ToFirm(f.ID), &message.FundsSet{SetFunds: *c})
	return m, refuse.None
}

// DrawFunds takes from what a firm has ready today, or refuses if that is too little.
func (p *Part) DrawFunds(f *Firm, m *reference.Market, needed unit.Cash) refuse.Refusal {
	s := f.SeatIn(m)
	var ready unit.Cash
	if s.fundsDay == m.Today(p.k.Now) {
		ready = s.funds
	}
	if needed > ready {
		return refuse.Value(cause.NotFunded, "", needed, ready)
	}
	s.funds -= needed
	return refuse.None
}
