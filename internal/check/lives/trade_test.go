package lives

import "slices"

// horizon is beyond the end of any trade in a run.
const horizon = 450

// daily has a term's value on every day. A period is a run of one pointer.
type daily[T any] [horizon]*T

// set gives the term a value from a day until its next period.
func (days *daily[T]) set(from day, value T) {
	for d, old := from, days[from]; d < horizon && days[d] == old; d++ {
		days[d] = &value
	}
}

// stop drops the periods that begin on a day or later.
func (days *daily[T]) stop(from day) {
	for d := from; d < horizon; d++ {
		days[d] = days[d-1]
	}
}

// periods lists the days after the given one on which a period begins.
func (days *daily[T]) periods(after day) (begin []day) {
	for d := after + 1; d < horizon; d++ {
		if days[d] != days[d-1] {
			begin = append(begin, d)
		}
	}
	return begin
}

// lot is one security of a trade, and the cash that is lent against it.
type lot struct {
	holding
	clean number
	worth number // of each unit, or nil where the cash is not one price's
}

type collateral struct {
	quantity int64
	lots     []lot
	resized  bool // from the collateral before it
}

func (c collateral) cash() number {
	sum := whole(0)
	for _, l := range c.lots {
		sum = add(sum, l.Cash)
	}
	return sum
}

func (c collateral) nominal(isin string) int64 {
	if i := slices.IndexFunc(c.lots, func(l lot) bool { return l.ISIN == isin }); i >= 0 {
		return c.lots[i].Nominal
	}
	return 0
}

func (c collateral) is(holdings []holding) bool {
	return slices.EqualFunc(c.lots, holdings, func(l lot, h holding) bool { return l.ISIN == h.ISIN && l.Nominal == h.Nominal })
}

// afresh is the same collateral as a delivery of its own.
func (c collateral) afresh() collateral { return collateral{quantity: c.quantity, lots: c.lots} }

type trade struct {
	book
	match      record
	market     *market
	rate       daily[number]
	held       daily[collateral]
	inCash     bool           // the quantity is cash, and nominals follow from it
	payday     day            // of yearly interest
	told       map[day]number // the interest that has fallen due, by its period's first day
	unreversed *trade         // as it was before a reversal ended it
	proposal   record
	proposedAt map[string]number // the clean prices when the proposal was made

	confirmed, changed, void, reversed, cameLate bool
}

func (t *trade) last() collateral { return *t.held[horizon-1] }

// worth is the cash that one unit of nominal raises.
func (t *trade) worth(isin string, clean number, on day) number {
	dirty := percent(round(add(clean, securities[isin].accrued(on)), 10))
	if t.Haircut == "" {
		return dirty
	}
	return mul(dirty, sub(whole(1), percent(decimal(t.Haircut))))
}

func (t *trade) price(h holding, clean number, on day) lot {
	worth := t.worth(h.ISIN, clean, on)
	if t.inCash {
		h.Nominal = units(div(h.Cash, worth))
		return lot{h, clean, nil}
	}
	h.Cash = cents(mul(whole(h.Nominal), worth))
	return lot{h, clean, worth}
}

func (t *trade) deliver(holdings []holding, prices map[string]number, on day) (c collateral) {
	for _, h := range holdings {
		c.lots = append(c.lots, t.price(h, prices[h.ISIN], on))
		c.quantity += h.Nominal
	}
	if t.inCash {
		c.quantity = units(c.cash())
	}
	return c
}

// substitute prices only what the buyer does not hold already.
func (t *trade) substitute(holdings []holding, prices map[string]number, on day) collateral {
	c := t.deliver(holdings, prices, on)
	for i, l := range c.lots {
		for _, was := range t.held[on-1].lots {
			switch kept := &c.lots[i]; {
			case was.ISIN != l.ISIN:
			case t.inCash && above(l.Cash, was.Cash), !t.inCash && l.Nominal > was.Nominal:
				added := t.price(holding{l.ISIN, l.Nominal - was.Nominal, sub(l.Cash, was.Cash)}, l.clean, on)
				kept.Nominal, kept.Cash, kept.worth = was.Nominal+added.Nominal, add(was.Cash, added.Cash), nil
			case t.inCash:
				kept.Nominal, kept.clean = units(mul(whole(was.Nominal), div(l.Cash, was.Cash))), was.clean
			case was.worth != nil:
				kept.Cash, kept.clean, kept.worth = cents(mul(whole(l.Nominal), was.worth)), was.clean, was.worth
			default:
				kept.Cash, kept.clean, kept.worth = cents(mul(was.Cash, div(whole(l.Nominal), whole(was.Nominal)))), was.clean, nil
			}
		}
	}
	return c
}

// resize changes each security in proportion. The last takes what rounding leaves.
func (t *trade) resize(quantity int64, prices map[string]number, on day) collateral {
	old := *t.held[on]
	isLater := old.resized || on > t.Start && t.held[on] == t.held[on-1] // than the delivery that set its prices
	if old.resized {                                                     // this takes the place of another quantity for the day
		old = *t.held[on-1]
	}
	c, left := collateral{quantity, slices.Clone(old.lots), isLater}, whole(quantity)
	share := div(whole(quantity), whole(old.quantity))
	for i, was := range old.lots {
		l := &c.lots[i]
		l.Nominal, l.Cash = units(mul(whole(was.Nominal), share)), cents(mul(was.Cash, share))
		switch final := i == len(old.lots)-1; {
		case final && t.inCash:
			l.Cash = left
		case final:
			l.Nominal = units(left)
		case t.inCash:
			left = sub(left, l.Cash)
		default:
			left = sub(left, whole(l.Nominal))
		}
		if isLater && l.Nominal > was.Nominal {
			added := t.price(holding{l.ISIN, l.Nominal - was.Nominal, sub(l.Cash, was.Cash)}, prices[l.ISIN], on)
			l.Nominal, l.Cash, l.worth = was.Nominal+added.Nominal, add(was.Cash, added.Cash), nil
		} else if l.worth != nil {
			l.Cash = cents(mul(whole(l.Nominal), l.worth))
		}
	}
	return c
}

// moveStart keeps the clean prices, and takes the accrued interest of the new day, unless the cash has been paid.
func (t *trade) moveStart(to day) {
	if t.cameLate {
		t.Start = to
		return
	}
	c := collateral{quantity: t.held[t.Start].quantity}
	for _, l := range t.held[t.Start].lots {
		moved := t.price(l.holding, l.clean, to)
		if s := securities[l.ISIN]; t.match.Reverses != 0 { // it gives back what was paid, less any further coupon
			if moved = l; t.Start < s.payday && s.payday <= to {
				moved.Cash = sub(l.Cash, s.paidOn(l.Nominal))
			}
		} else if l.worth == nil && !t.inCash { // a money-filled leg keeps what its rounding gave it
			moved.Cash, moved.worth = add(moved.Cash, sub(l.Cash, t.price(l.holding, l.clean, t.Start).Cash)), nil
		}
		c.lots = append(c.lots, moved)
	}
	t.Start = to
	t.held.set(0, c)
}

// from is the day from which to set a term. The first period reaches back to day 0, so that the start can move.
func (t *trade) from(effective day) day {
	if effective <= t.Start {
		return 0
	}
	return effective
}

// redate lets the operator move the nearest re-rating by giving its rate again.
func (t *trade) redate(rate number, effective day) {
	for _, d := range t.rate.periods(t.Start) {
		if d > effective {
			if period := t.rate[d]; (*period).Cmp(rate) == 0 && t.rate[effective] == t.rate[effective-1] && effective > t.Start {
				for ; d >= effective; d-- {
					t.rate[d] = period
				}
			}
			return
		}
		if t.rate[d] == t.rate[effective] && (*t.rate[d]).Cmp(rate) == 0 {
			for ; d < effective; d++ {
				t.rate[d] = t.rate[d-1]
			}
			return
		}
	}
}

// schedule counts yearly interest back from the end.
func (t *trade) schedule(c calendar) {
	t.payday = 0
	if t.market.rulebook == eurex && !t.OpenEnded && t.End > c.yearOn(t.Start) {
		t.payday = c.following(t.End.plusMonths(-12))
	}
}

// unpaidSince is the day from which the interest that is owed on a day has run.
func (t *trade) unpaidSince(on day) day {
	if t.payday != 0 && t.payday <= on {
		return t.payday
	}
	return t.Start
}

// interest adds up the days one by one, and rounds once.
func (t *trade) interest(from, to day, cash func(day) number, fixings *daily[number]) number {
	sum := whole(0)
	for d := from; d < to; d++ {
		rate := *t.rate[d]
		if t.RateIndex != "" {
			rate = add(rate, *fixings[d])
		}
		sum = add(sum, mul(cash(d), rate))
	}
	return cents(div(percent(sum), whole(t.market.basis)))
}

func (t *trade) lent(on day) number { return t.held[on].cash() }
