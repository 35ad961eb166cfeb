package finance

import (
	"math/big"

	"github.com/tenor/tenor/unit"
)

// payments is what a bond still pays to a buyer, the last payment first.
//
// They are discounted at a force of interest, ln(1 + yield / compoundings). The
// logarithm of their value is convex and falls as the force rises, so Newton's
// method lands below the answer from any start and then climbs to it.
type payments []payment

// payment holds fixed-point numbers, which equal payments share.
type payment struct {
	amount *big.Int // a unit.Price
	wait   *big.Int // in the yield's periods, from the payment before or settlement
}

func (b *Bond) paymentsAfter(settlement unit.Date) payments {
	s := b.schedule()
	next := s.couponAfter(settlement)
	amounts := multiples{of: toFixed(int64(b.Coupon), 1)}
	waits := multiples{of: toFixed(b.compoundings(), 1)}
	list := make(payments, next+1)
	for n := range list {
		years := b.DayCount.couponYears(s, n)
		list[n] = payment{amounts.get(years), waits.get(years)}
	}
	list[next].wait = waits.get(b.DayCount.years(s, settlement, s.date(next)))
	if s.date(next) <= b.detachedUpTo(settlement) {
		list[next].amount = new(big.Int)
	}
	list[0].amount = new(big.Int).Add(list[0].amount, toFixed(hundredPercent, 1))
	return list
}

// multiples works out each multiple of a number once. A bond's periods come in
// only a few lengths.
type multiples struct {
	of    *big.Int
	known map[fraction]*big.Int
}

func (m *multiples) get(f fraction) *big.Int {
	if m.known == nil {
		m.known = map[fraction]*big.Int{}
	}
	if m.known[f] == nil {
		m.known[f] = f.times(m.of)
	}
	return m.known[f]
}

// discounted returns the payments' present value, and the sum of each one's
// present value × the periods until it is paid.
func (list payments) discounted(force *big.Int) (value, weighted *big.Int) {
	value, weighted = new(big.Int), new(big.Int)
	discounts, decay := map[*big.Int]*big.Int{}, new(big.Int).Neg(force)
	var z big.Int
	for _, p := range list {
		discount := discounts[p.wait]
		if discount == nil {
			discount = exp(multiply(decay, p.wait))
			discounts[p.wait] = discount
		}
		value.Add(value, p.amount)
		weighted.Add(weighted, z.Mul(value, p.wait).Rsh(&z, fixedBits))
		value.Rsh(z.Mul(value, discount), fixedBits)
		weighted.Rsh(z.Mul(weighted, discount), fixedBits)
	}
	return value, weighted
}

// forceAt finds the force from least to most that gives a positive value.
func (list payments) forceAt(value, least, most *big.Int) (*big.Int, bool) {
	const (
		maxSteps = 40 // market prices take five or six
		// Each step doubles the correct digits, so one this small is the last.
		lastStepBits = fixedBits - 56
	)
	force, wanted := new(big.Int), ln(value)
	for range maxSteps {
		got, weighted := list.discounted(force)
		if got.Sign() == 0 || weighted.Sign() == 0 {
			break // nothing is left to discount
		}
		excess := ln(got)
		step := excess.Sub(excess, wanted).Mul(excess, got).Quo(excess, weighted)
		wasLeast := force.Cmp(least) == 0
		force.Add(force, step)
		switch {
		case step.BitLen() <= lastStepBits:
			return force, true
		case force.Cmp(most) > 0, wasLeast && step.Sign() < 0:
			return nil, false
		case force.Cmp(least) < 0:
			force.Set(least)
		}
	}
	return nil, false
}
