package risk

import (
	"math/big"

	"github.com/tenor/tenor/unit"
)

// Usage is one participant's order-to-trade counters in one market on one day.
type Usage struct {
	Day                         unit.Date
	Entries, Trades             uint64
	EnteredVolume, TradedVolume unit.Volume
}

// On starts the counters again if the day has changed, and returns them.
func (u *Usage) On(day unit.Date) *Usage {
	if u.Day != day {
		*u = Usage{Day: day}
	}
	return u
}

// Enter counts an accepted order.
func (u *Usage) Enter(quantity unit.Nominal) {
	u.Entries++
	u.EnteredVolume = u.EnteredVolume.Add(quantity)
}

// Cancel counts a cancellation by the participant.
func (u *Usage) Cancel() { u.Entries++ }

// Amend counts an amendment as a cancellation and an order for what is now open.
func (u *Usage) Amend(open unit.Nominal) {
	u.Cancel()
	u.Enter(open)
}

// Trade counts one side of a match.
func (u *Usage) Trade(quantity unit.Nominal) {
	u.Trades++
	u.TradedVolume = u.TradedVolume.Add(quantity)
}

// Ratios returns entries over trades, by count and by volume. With no trades it
// divides by one trade of the minimum size, which must be positive.
func (u *Usage) Ratios(minimum unit.Nominal) (byCount, byVolume *big.Rat) {
	trades, traded := u.Trades, u.TradedVolume
	if trades == 0 {
		trades, traded = 1, unit.VolumeOf(minimum)
	}
	byCount = new(big.Rat).SetFrac(new(big.Int).SetUint64(u.Entries), new(big.Int).SetUint64(trades))
	return byCount, new(big.Rat).SetFrac(u.EnteredVolume.Big(), traded.Big())
}

// MiFID returns a ratio in the form that MiFID II uses.
func MiFID(ratio *big.Rat) *big.Rat { return new(big.Rat).Sub(ratio, big.NewRat(1, 1)) }

// Refusals counts a participant's refused orders on one day.
type Refusals struct {
	Day   unit.Date
	Count uint64
}

// On returns the count for a day.
func (r *Refusals) On(day unit.Date) uint64 {
	if r.Day != day {
		return 0
	}
	return r.Count
}

// Add counts one more.
func (r *Refusals) Add(day unit.Date) { *r = Refusals{day, r.On(day) + 1} }
