package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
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
}

// SeatIn returns nil if the firm is not in the market.
func (f *Firm) SeatIn(m *reference.Market) *Seat {
	if int(m.ID) < len(f.seatByMarket) {
		return f.seatByMarket[m.ID]
	}
	return nil
}

// CheckSeated refuses a firm that is not in the market.
func (f *Firm) CheckSeated(m *reference.Market) refuse.Refusal {
	if f.SeatIn(m) == nil {
		return refuse.Name(cause.NotInMarket, m.Name)
	}
	return refuse.None
}

func (f *Firm) join(m *reference.Market) {
	if f.SeatIn(m) == nil {
		s := &Seat{Market: m.ID, limits: risk.NoLimits()}
		f.Seats = append(f.Seats, s)
		f.indexSeat(s)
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
