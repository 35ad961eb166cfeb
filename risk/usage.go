package risk

import (
	"math/big"

	"github.com/tenor/tenor/unit"
)

// Usage is one participant's order-to-trade counters in one market on one day.
// Reach them through [Usage.On], so that each day starts from zero.
type Usage struct {
	Day                         unit.Date
	Entries, Trades             uint64 // an order or a cancellation is one entry, and an amendment two
	Amendments                  uint64
	EnteredVolume, TradedVolume unit.Volume
	TradedValue                 unit.Cash `wire:"added=2"` // for Limits.CheckDay; the caller counts it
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
	u.Amendments++
	u.Cancel()
	u.Enter(open)
}

// Trade counts one side of a match.
func (u *Usage) Trade(quantity unit.Nominal) {
	u.Trades++
	u.TradedVolume = u.TradedVolume.Add(quantity)
}

// Include adds another market's counters, if they are for the same day.
func (u *Usage) Include(other *Usage) {
	if other.Day == u.Day {
		u.Entries, u.Trades, u.Amendments = u.Entries+other.Entries, u.Trades+other.Trades, u.Amendments+other.Amendments
		u.EnteredVolume, u.TradedVolume = u.EnteredVolume.Plus(other.EnteredVolume), u.TradedVolume.Plus(other.TradedVolume)
	}
}

// Messages counts entries, changes and deletions, each as one.
func (u *Usage) Messages() uint64 { return u.Entries - u.Amendments }

// divisors stands one trade of the minimum size, which must be positive, in for none.
func (u *Usage) divisors(minimum unit.Nominal) (trades uint64, traded unit.Volume) {
	if u.Trades == 0 {
		return 1, unit.VolumeOf(minimum)
	}
	return u.Trades, u.TradedVolume
}

// Ratios returns entries over trades, by count and by volume. With no trades it
// divides by one trade of the market's minimum size, which must be positive.
func (u *Usage) Ratios(minimum unit.Nominal) (byCount, byVolume *big.Rat) {
	trades, traded := u.divisors(minimum)
	byCount = new(big.Rat).SetFrac(new(big.Int).SetUint64(u.Entries), new(big.Int).SetUint64(trades))
	return byCount, new(big.Rat).SetFrac(u.EnteredVolume.Big(), traded.Big())
}

// RatioLimits bound the two ratios. Zero is no limit.
type RatioLimits struct{ Count, Volume uint32 }

// Reaches reports whether either ratio is at least a percentage of its limit.
// Unlike Ratios, whose minimum it takes, it does not allocate.
func (u *Usage) Reaches(limits RatioLimits, percent uint64, minimum unit.Nominal) bool {
	reaches := func(entered, traded unit.Volume, limit uint32) bool {
		return limit != 0 && atLeast(times(entered, 100), times(traded, percent*uint64(limit)))
	}
	trades, traded := u.divisors(minimum)
	return reaches(unit.Volume{Low: u.Entries}, unit.Volume{Low: trades}, limits.Count) || reaches(u.EnteredVolume, traded, limits.Volume)
}

// MiFIDRatio returns a ratio in the form that MiFID II uses, which is one less.
func MiFIDRatio(ratio *big.Rat) *big.Rat { return new(big.Rat).Sub(ratio, big.NewRat(1, 1)) }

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

// Add counts one more, and starts again if the day has changed.
func (r *Refusals) Add(day unit.Date) { *r = Refusals{day, r.On(day) + 1} }
