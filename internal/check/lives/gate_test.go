package lives

// scope is a firm, a market, or a firm in a market.
type scope struct{ firm, market string }

type line struct{ firm, counterparty, market, currency string }

type instrument struct{ market, name string }

type reference struct {
	rate   number
	trades int // how many there were when it was set
}

// turnover is a firm's day, in a market or in a currency.
type turnover struct {
	firm, within string
	on           day
}

// gate is what the operator and the firms have set, as events told it.
type gate struct {
	limits     map[scope]limits
	credit     map[line]int64
	halted     map[instrument]bool
	references map[instrument]reference
	traded     map[turnover]number
}

func newGate() gate {
	return gate{map[scope]limits{}, map[line]int64{}, map[instrument]bool{}, map[instrument]reference{}, map[turnover]number{}}
}

func (g *gate) follow(e record, trades int) {
	switch e.Type {
	case "limits_set":
		g.limits[scope{e.Participant, e.Market}] = e.limits
	case "credit_set":
		g.credit[line{e.Participant, e.Counterparty, e.Market, e.Currency}] = e.Limit
	case "instrument_phase":
		g.halted[instrument{e.Market, e.ISIN}] = e.Phase == "halted"
	case "reference_set":
		g.references[instrument{e.Market, e.ISIN + e.Basket}] = reference{e.Rate, trades}
	}
}

// exposure is what must pass the limits. What is absent need not.
type exposure struct {
	size                      int64
	value, added, rate, price number
}

func (t *trade) value() number {
	if t.last().lots == nil {
		return whole(t.last().quantity)
	}
	return t.last().cash()
}

func (m *model) checkMatch(t *trade) {
	e := t.match
	x := exposure{e.Quantity, t.value(), t.value(), e.Rate, e.Price}
	if e.Package != 0 && e.SpreadLevel == nil {
		for _, leg := range m.trades[e.Package-1:] {
			x.size, x.value = x.size+leg.match.Quantity, add(x.value, leg.value())
			m.seen["package"]++
		}
	}
	m.checkLimits(t, x)
	m.checkCredit(t)
	m.checkTradable(t, collateral{}, t.last())
}

func (m *model) checkConsent(t, before *trade, asked record) {
	x := exposure{price: asked.Price}
	if asked.Rate != nil && asked.Rate.Cmp(*before.rate[horizon-1]) != 0 {
		x.rate = asked.Rate
	}
	if above(t.value(), before.value()) {
		x.value, x.added = t.value(), sub(t.value(), before.value())
	}
	if t.last().quantity > before.last().quantity || t.lastDay() > before.lastDay() {
		m.checkCredit(t)
		x.size, x.value, x.rate = t.last().quantity, t.value(), *t.rate[horizon-1]
		if t.market.bonds {
			x.price = t.last().lots[0].clean
		}
	}
	m.checkLimits(before, x)
}

func (m *model) checkLimits(t *trade, x exposure) {
	for _, firm := range []string{t.match.Buyer, t.match.Seller} {
		for _, s := range []scope{{firm, ""}, {"", t.Market}, {firm, t.Market}} {
			l := m.limits[s]
			within := func(name string, passed bool) {
				if passed {
					m.fail("trade %d passes the %s of %+v", t.match.Trade, name, s)
				}
			}
			within("max_size", l.MaxSize != 0 && x.size > l.MaxSize)
			within("max_value", above(x.value, l.MaxValue))
			within("min_rate", above(l.MinRate, x.rate))
			within("max_rate", above(x.rate, l.MaxRate))
			if l.RateCollar != nil && x.rate != nil && t.RateIndex == "" {
				going := m.goingRate(t.book, false)
				within("rate_collar", going == nil || above(apart(x.rate, going), l.RateCollar))
			}
			if x.price != nil {
				within("price_collar", above(apart(x.price, m.prices[t.ISIN]), l.PriceCollar))
			}
			if x.added != nil {
				sum := turnover{firm, s.market, m.today}
				if s.market == "" {
					sum.within = t.market.currency
				}
				if m.traded[sum] == nil {
					m.traded[sum] = whole(0)
				}
				if s.firm == "" || s.market == "" { // the third scope shares the second's sum
					m.traded[sum] = add(m.traded[sum], x.added)
				}
				within("max_daily_value", above(m.traded[sum], l.MaxDailyValue))
			}
		}
	}
}

// goingRate is that of the book's last sound outright trade today, or else the operator's.
// A collar passes over a trade that has changed, and a spread does not.
func (m *model) goingRate(b book, forSpread bool) number {
	set := m.references[instrument{b.Market, b.ISIN + b.Basket}]
	rate := set.rate
	for _, t := range m.trades[set.trades:] {
		if t.match.Package != 0 && t.match.Time.Equal(m.now) {
			continue // the legs of a package are judged together, before any has traded
		}
		if t.match.book == b && dayOf(t.match.Time) == m.today && t.match.SpreadLevel == nil && !t.void && !t.reversed && (forSpread || !t.changed) {
			rate = *t.rate[t.Start]
		}
	}
	return rate
}

func (m *model) checkCredit(t *trade) {
	a, b := t.match.Buyer, t.match.Seller
	for _, l := range []line{{a, b, t.Market, ""}, {b, a, t.Market, ""}, {a, b, "", t.market.currency}, {b, a, "", t.market.currency}} {
		used := t.last().quantity
		for _, o := range m.trades {
			pair := o.match.Buyer == a && o.match.Seller == b || o.match.Buyer == b && o.match.Seller == a
			covered := !o.market.cleared && (o.Market == l.market || o.market.currency == l.currency)
			if o != t && pair && covered && !o.void && !o.reversed && m.today < o.lastDay() {
				used += o.last().quantity
			}
		}
		if limit := m.credit[l]; limit != 0 && used > limit && !t.market.cleared && m.today < t.lastDay() {
			m.fail("trade %d takes the credit used to %d, past %d on %+v", t.match.Trade, used, limit, l)
		}
	}
}

func (t *trade) lastDay() day {
	switch {
	case t.market.bonds:
		return t.Start
	case t.End == 0:
		return horizon
	}
	return t.End
}

// checkTradable lets a trade keep what it has of a halted security, and no more.
func (m *model) checkTradable(t *trade, before, after collateral) {
	for _, l := range after.lots {
		if m.halted[instrument{t.Market, l.ISIN}] && l.Nominal > before.nominal(l.ISIN) {
			m.fail("trade %d takes on %s, which is halted", t.match.Trade, l.ISIN)
		}
	}
}
