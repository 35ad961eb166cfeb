package report

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// perYear divides amount × days × basis points into a fee, actual/360. Fees stay
// multiplied by it until the one division that rounds them.
var perYear = decimal.NewFromInt(10_000 * 360)

// billing turns a month's trades into invoice lines. It carries on past a missing
// rate or minimum, so that one run names them all.
type billing struct {
	*fees
	rateDay  unit.Date
	lines    map[message.Participant][]line
	brokered map[message.Participant]decimal.Decimal // euros × days
	faults   []error
}

func (f *fees) newBilling() *billing {
	return &billing{
		fees: f, rateDay: f.calendar.AddBusinessDays(f.month.until, -1),
		lines: map[message.Participant][]line{}, brokered: map[message.Participant]decimal.Decimal{},
	}
}

func (b *billing) add(t *billedTrade) {
	if isOver := b.today >= b.month.until; t.waits && isOver || !t.runs() && !b.month.has(t.concluded) {
		return
	}
	days := t.billedIn(b.month)
	if t.Broker != "" && b.scope.covers(t.Broker) && !t.isLoan() && days.days() != 0 {
		b.brokered[t.Broker] = b.brokered[t.Broker].Add(t.cashDays(days).DivRound(b.rateOf(t.market.Currency), centPlaces))
	}
	for _, p := range t.prices {
		if !b.scope.covers(p.payer) {
			continue
		}
		if t.runs() {
			b.addRunning(t, p, days)
		} else {
			b.addTerm(t, p, days)
		}
		for _, date := range t.extensions {
			working := row{"date": text(date), "trade": text(t.Trade), "market": text(t.Market)}
			b.lines[p.payer] = append(b.lines[p.payer], line{"extension", p.rule, b.tariff.HQLAx.Extension.value, working})
		}
	}
}

func (b *billing) addTerm(t *billedTrade, p price, days Period) {
	fee, working := t.cashDays(days).Mul(p.rate), t.working(p, days)
	if minimum := b.minimumOf(t, p); fee.LessThan(minimum.Mul(perYear)) {
		fee = minimum.Mul(perYear)
		working["detail"] += fmt.Sprintf(", minimum of %s %s", t.market.Currency, minimum)
	}
	b.addLine(t, p, "transaction", fee, working)
}

// addRunning holds a trade to its minimum once, over its whole life, in the month that it ends.
func (b *billing) addRunning(t *billedTrade, p price, days Period) {
	if days.days() != 0 {
		b.addLine(t, p, "accrual", t.cashDays(days).Mul(p.rate), t.working(p, days))
	}
	if !b.month.has(t.End) {
		return
	}
	minimum := b.minimumOf(t, p)
	if short := minimum.Mul(perYear).Sub(t.cashDays(t.term()).Mul(p.rate)); short.IsPositive() {
		b.addLine(t, p, "minimum", short, row{"date": text(t.End), "detail": fmt.Sprintf("up to the minimum of %s %s", t.market.Currency, minimum)})
	}
}

// working shows the average amount, where it changed during the days.
func (t *billedTrade) working(p price, days Period) row {
	average := t.cashDays(days).DivRound(decimal.NewFromInt(max(days.days(), 1)), centPlaces)
	r := row{"date": text(t.date), "amount": average.StringFixed(centPlaces), "days": text(days.days()), "basis_points": text(p.rate), "detail": p.reason}
	if t.waits {
		r["detail"] += ", if it is concluded this month"
	}
	if t.cancelled {
		r["detail"] += ", cancelled after its day"
	}
	return r
}

func (b *billing) addLine(t *billedTrade, p price, item string, fee decimal.Decimal, working row) {
	currency := t.market.Currency
	rate := b.rateOf(currency)
	working["trade"], working["market"], working["currency"] = text(t.Trade), text(t.Market), text(currency)
	if currency != "EUR" {
		working["per_euro"] = text(rate)
	}
	b.lines[p.payer] = append(b.lines[p.payer], line{item, p.rule, fee.DivRound(perYear.Mul(rate), centPlaces), working})
}

func (b *billing) minimumOf(t *billedTrade, p price) decimal.Decimal {
	minimum, given := p.minimum[t.market.Currency]
	if !given && len(p.minimum) != 0 {
		b.fail(fmt.Errorf("the tariff has no minimum in %s under %s, which market %s needs", t.market.Currency, p.rule, t.Market))
	}
	return minimum.value
}

// rateOf returns what a euro buys on the month's last business day.
func (b *billing) rateOf(currency message.Currency) decimal.Decimal {
	rate := b.perEuro[dayRate{currency, b.rateDay}]
	if rate == 0 && currency != "EUR" {
		b.fail(fmt.Errorf(`no exchange rate for %s on %s, the month's last business day: send {"type":"set_exchange_rate","currency":"%[1]s","date":"%[2]s","per_euro":"RATE"} with the ECB's rate`,
			currency, b.rateDay))
	}
	if rate == 0 || currency == "EUR" {
		rate = unit.Scale
	}
	return decimal.New(int64(rate), -scalePlaces)
}

// scalePlaces is the number of decimal places in unit.Scale.
const scalePlaces = 10

func (b *billing) fail(err error) {
	if !slices.ContainsFunc(b.faults, func(known error) bool { return known.Error() == err.Error() }) {
		b.faults = append(b.faults, err)
	}
}
