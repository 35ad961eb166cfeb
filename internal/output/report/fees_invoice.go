package report

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// rule is the paragraph that a fee comes from.
type rule string

const (
	ruleHandling    rule = "5.8"
	ruleBasic       rule = "6.1.1"
	ruleTransaction rule = "6.1.2"
	ruleNoQuote     rule = "6.1.3"
	ruleETriParty   rule = "6.1.4"
	ruleHQLAx       rule = "6.1.5"
	ruleBroker      rule = "6.1.6"
	ruleUsage       rule = "6.1.7(5)"
	ruleReports     rule = "6.1.7(7)"
)

// line is one item of an invoice.
type line struct {
	item    string
	rule    rule
	euros   decimal.Decimal
	working row
}

const centPlaces = 2

var invoiceColumns = slices.Concat(
	columns(words, "participant", "month", "item", "rule", "date"), columns(literal, "trade"), columns(words, "market", "currency"),
	columns(exact, "amount"), columns(literal, "days"), columns(exact, "basis_points", "per_euro", "fee_eur"), columns(words, "detail"),
)

func (f *fees) table() (*Table, error) {
	b := f.newBilling()
	for _, number := range slices.Sorted(maps.Keys(f.trades)) {
		b.add(f.trades[number])
	}
	if len(b.faults) != 0 {
		return nil, errors.Join(b.faults...)
	}
	t := newTable(invoiceColumns)
	if f.today < f.month.until {
		t.Warning = fmt.Sprintf("provisional: the journal has no event after %s", monthName(f.month.from))
	}
	for _, firm := range slices.Sorted(maps.Keys(f.accounts)) {
		if a := f.accounts[firm]; f.scope.covers(firm) {
			lines := slices.Concat(f.registrationLines(a), f.annualLines(a), b.lines[firm], f.monthlyLines(a, b.lines[firm]),
				f.serviceLines(a, b.brokered[firm]), f.usageLines(a), a.charges)
			t.add(f.invoice(firm, lines)...)
		}
	}
	return t, nil
}

// invoice rounds each line to the cent, and adds up what it shows.
func (f *fees) invoice(firm message.Participant, lines []line) (rows []row) {
	if len(lines) == 0 {
		return nil
	}
	total := line{item: "total"}
	for _, l := range lines {
		total.euros = total.euros.Add(l.euros.Round(centPlaces))
	}
	for _, l := range append(lines, total) {
		r := row{"participant": text(firm), "month": monthName(f.month.from), "item": l.item, "rule": text(l.rule), "fee_eur": l.euros.StringFixed(centPlaces)}
		maps.Copy(r, l.working)
		rows = append(rows, r)
	}
	return rows
}

func (f *fees) registrationLines(a *account) []line {
	return slices.Concat(
		f.registrations(a, segmentsOf(message.SegmentSpecial, message.SegmentGC), "Special and GC", f.tariff.Registration.SpecialAndGC),
		f.registrations(a, segmentsOf(message.SegmentGCPooling), "GC Pooling", f.tariff.Registration.GCPooling),
	)
}

// registrations charges each registration once, on its first day with the quote function.
func (f *fees) registrations(a *account, of segments, name string, fee *figure) (lines []line) {
	paid := false
	for date := a.admitted; a.admitted != 0 && date < f.month.until; date++ {
		switch {
		case a.registered.at(date)&of == 0:
			paid = false
		case !paid && f.quotes(a, a.active.at(date)&of, date):
			if paid = true; f.month.has(date) {
				lines = append(lines, line{"registration", ruleBasic, fee.value, row{"date": text(date), "detail": name}})
			}
		}
	}
	return lines
}

// annualLines charges for the rest of the year whatever the firm has not paid for already.
func (f *fees) annualLines(a *account) []line {
	paid := f.highestAnnual(a, Period{partOf(f.month.from, finance.Year).from, f.month.from})
	due := f.highestAnnual(a, f.month)
	if !due.GreaterThan(paid) {
		return nil
	}
	_, month, _ := f.month.from.Civil()
	left := int64(time.December - month + 1)
	detail := fmt.Sprintf("%s, %d/12 of %s", a.group.at(f.month.until-1), left, due)
	if !paid.IsZero() {
		detail += fmt.Sprintf(" less %s", paid)
	}
	fee := due.Sub(paid).Mul(decimal.NewFromInt(left)).DivRound(decimal.NewFromInt(int64(finance.Year)), centPlaces)
	return []line{{"annual", ruleBasic, fee, row{"detail": detail}}}
}

func (f *fees) monthlyLines(a *account, trading []line) []line {
	var paid decimal.Decimal
	for _, l := range trading {
		if l.rule == ruleTransaction || l.rule == ruleNoQuote {
			paid = paid.Add(l.euros)
		}
	}
	fee := f.tariff.Monthly.Fee.value
	if !a.someDay(f.month, func(date unit.Date) bool { return f.owesBasicFees(a, date) }) || paid.GreaterThanOrEqual(fee) {
		return nil
	}
	detail := fmt.Sprintf("transaction fees of %s are below %s", paid.StringFixed(centPlaces), fee)
	if *f.tariff.Monthly.TopUp {
		fee = fee.Sub(paid)
	}
	return []line{{"monthly", ruleBasic, fee, row{"detail": detail}}}
}

func (f *fees) serviceLines(a *account, brokeredEuroDays decimal.Decimal) (lines []line) {
	if a.someDay(f.month, func(date unit.Date) bool { return a.status.at(date).broker }) {
		average := brokeredEuroDays.DivRound(decimal.NewFromInt(f.month.days()), centPlaces)
		working := row{"currency": "EUR", "amount": average.StringFixed(centPlaces), "detail": "average term-adjusted volume"}
		lines = append(lines, line{"broker", ruleBroker, f.tariff.brokerFee(average), working})
	}
	if a.someDay(f.month, func(date unit.Date) bool { return a.status.at(date).reports }) {
		lines = append(lines, line{"reports", ruleReports, f.tariff.Reports.value, nil})
	}
	return lines
}

func (f *fees) usageLines(a *account) (lines []line) {
	for _, segment := range slices.Sorted(maps.Keys(a.excess)) {
		if dates := a.excess[segment]; len(dates) > int(*f.tariff.ExcessiveUsage.FreeDays) {
			for _, date := range dates {
				lines = append(lines, line{"excessive_usage", ruleUsage, f.tariff.ExcessiveUsage.Fee.value, row{"date": text(date), "detail": text(segment)}})
			}
		}
	}
	return lines
}

func (f *fees) chargeLine(e *message.Charge) line {
	l := line{"review", "", decimalOf(e.Amount), row{"date": text(f.today), "trade": text(e.Trade), "market": text(e.Market)}}
	if f.known.markets[e.Market].Review.Value == message.MarketPrice {
		l.item, l.rule = "handling", ruleHandling
	}
	return l
}
