package traffic

import (
	"fmt"
	"time"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// spareHash stands for a secret that nobody logs in with.
const spareHash = "pbkdf2-sha256$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw"

// operation is something that an operator does. Those that let trading go on
// are more frequent than those that stop it.
func (t *Traffic) operation() message.Command {
	firm, halted := t.dealer(), message.Instrument{Market: pick[message.Market](t, "SPECIAL", "CLEARED"), ISIN: bund}
	if first := t.staged; first != nil {
		t.staged = nil
		last := t.importOf(string(first.Batch), firm)
		last.Participants, last.Batch, last.Part, last.Parts = nil, first.Batch, 2, 2
		return last
	}
	switch t.random.IntN(12) {
	case 0, 1, 2:
		return &message.Reinstate{Participant: firm}
	case 3:
		return pick[message.Command](t, &message.ResumeMarket{Market: "POOLING"}, &message.ResumeInstrument{Instrument: halted})
	case 4, 5:
		c := &message.SetCredit{Participant: firm, Counterparty: t.dealer(), Market: pick[message.Market](t, "BILATERAL", "OTC-BONDS", "TRIPARTY")}
		c.Blocked, c.Limit = t.oneIn(8), message.Some(pick(t, 3*million, 12*million, 100*million, 900*million))
		return c
	case 6:
		return pick[message.Command](t,
			&message.Suspend{Participant: firm, Segment: pick(t, 0, message.SegmentGC), RestOfDay: t.oneIn(2)},
			&message.Suspend{Participant: "AGENT", RestOfDay: true},
			&message.KillSwitch{Participant: firm}, &message.CancelAll{Participant: firm, Scope: pick(t, message.Scope{}, message.Scope{Market: "SPECIAL", Side: message.Bid})},
			&message.HaltMarket{Market: "POOLING"},
			&message.HaltInstrument{Instrument: halted, Exclude: t.oneIn(2)})
	case 7, 8:
		return t.marketData()
	case 9:
		return t.setting(firm)
	}
	return t.referenceData(firm)
}

func (t *Traffic) marketData() message.Command {
	return pick[message.Command](t,
		&message.SetPrice{ISIN: pick(t, bund, long), CleanPrice: unit.Price(100+t.random.IntN(9)) * unit.Scale},
		&message.SetFixing{RateIndex: message.ESTR, Date: t.today - 1, Rate: 2*unit.Scale + t.rate()},
		&message.SetReference{Instrument: message.Instrument{Market: "CLEARED", Basket: "POOL"}, Quoted: message.AtRate(t.rate())},
		&message.SetBenchmarks{Market: "CLEARED", ISINs: pick(t, nil, []message.ISIN{long}, []message.ISIN{bund})},
		&message.SetExchangeRate{Currency: "GBP", Date: t.today, PerEuro: unit.Scale})
}

func (t *Traffic) setting(firm message.Participant) message.Command {
	terms := pick(t,
		message.Terms{Close: message.Some(pick[message.Clock](t, 11*60, 18*60, 24*60))},
		message.Terms{Open: message.Some(pick[message.Clock](t, 8*60, 10*60+30))},
		message.Terms{SettlementDays: message.Some(pick[message.Days](t, 1, 2))},
		message.Terms{CutOff: message.Some(pick[message.Clock](t, 10*60+15, 18*60))},
		message.Terms{SettlementCalendar: message.Some(pick[message.Calendar](t, "TARGET", "TARGET", "UK"))},
		message.Terms{Lot: message.Some(pick[unit.Nominal](t, 1, 500_000))})
	return pick[message.Command](t,
		&message.ChangeMarket{Market: pick[message.Market](t, "CLEARED", "BONDS", "GC"), Terms: terms},
		&message.SetLimits{Participant: firm, MaxSize: message.Some(pick(t, 8*million, 50*million))},
		&message.SetLimits{Participant: firm, MaxDailyValue: message.Some(unit.Cash(pick(t, 30*million, 300*million)) * unit.CashScale)},
		&message.SetLimits{Participant: firm, Market: "CLEARED", RateCollar: pick(t, message.Optional[unit.Rate]{}, message.Some[unit.Rate](unit.Scale/100))},
		&message.SetMessageLimit{Participant: firm, PerSecond: 1_000_000},
		&message.SetMisuseThreshold{Refusals: 20},
		&message.SetCounterparties{Participant: firm, Market: "LOANS", Basket: "AGENT", Counterparties: Firms[t.random.IntN(2):3]},
		&message.SetParticipant{Participant: "FUND", Profile: message.Profile{Select: message.SelectInvest, Novation: pick(t, message.InTimeOrder, message.ByChoice, message.ByChoice, message.AutoRelease)}},
		&message.SetParticipant{Participant: "Q", Profile: message.Profile{SelfMatch: message.CancelResting, NoQuote: t.oneIn(3)}},
		&message.AddHolidays{Calendar: "TARGET", Dates: []unit.Date{t.today + unit.Date(2+t.random.IntN(12))}},
		t.mending(),
		&message.AcceptClock{})
}

func (t *Traffic) referenceData(firm message.Participant) message.Command {
	t.names++
	name, markets := fmt.Sprint("NEW", t.names), []message.Market{"BILATERAL"}
	if t.oneIn(100) { // it is large, and a venue has room for only a few
		return &message.OpenMarkets{Rulebook: "brokertec-mtf-2021", Prefix: message.Label(name)}
	}
	return pick[message.Command](t,
		&message.AddMarket{MarketSpec: message.MarketSpec{MarketName: message.MarketName{
			Market: "EXTRA", Rulebook: "brokertec-repo-2024", Clearing: "LCH SA", Currency: "EUR", Calendar: "WEEKDAYS",
		}}},
		&message.AddSecurity{Security: message.Security{
			ISIN: "DE0001102580", Markets: markets, Currency: "EUR", DayCount: message.Act360, IssueDate: t.today - 9, MaturityDate: t.today + 90,
		}},
		&message.AddBasket{Basket: message.Basket(name), Markets: markets, ISINs: []message.ISIN{bund}},
		&message.ProposeBasket{Participant: firm, Market: "BILATERAL", Basket: message.Basket(name), ISINs: []message.ISIN{long}},
		&message.AdmitBasket{Basket: one(t, t.pools).Basket},
		&message.SetBasket{Basket: "POOL", ISINs: []message.ISIN{bund, long}},
		&message.AddParticipant{Participant: message.Participant(name), Markets: markets},
		&message.Admit{Market: "EXTRA", Participants: []message.Participant{firm}},
		&message.SetUser{Account: message.Account{User: "spare", Role: message.ReadOnly}, SecretHash: spareHash},
		&message.RemoveUser{User: "spare"},
		&message.EndMembership{Participant: firm, Market: "SPECIAL"},
		&message.Admit{Market: "SPECIAL", Participants: Firms[:3]},
		&message.UpgradeRules{},
		t.importOf(name, firm),
		&message.Import{Batch: message.Label(name), Part: 1, Parts: 2, Participants: []message.AddParticipant{{Participant: message.Participant(name), Markets: markets}}},
		&message.SetSoftware{Software: "spare", Blocked: t.oneIn(2)})
}

// importOf is now and then refused at its last item, after the others have passed.
func (t *Traffic) importOf(name string, firm message.Participant) *message.Import {
	markets, newcomer := []message.Market{"BILATERAL"}, message.Participant(name)
	return &message.Import{
		DryRun:       t.oneIn(4),
		Participants: []message.AddParticipant{{Participant: newcomer, Markets: markets}},
		Prices:       []message.ImportedPrice{{SetPrice: message.SetPrice{ISIN: bund, CleanPrice: unit.Price(100+t.random.IntN(9)) * unit.Scale}}},
		Baskets:      []message.AddBasket{{Basket: message.Basket(name), Markets: markets, ISINs: []message.ISIN{bund}}},
		Credit:       []message.SetCredit{{Participant: firm, Counterparty: newcomer, Blocked: true}},
		Holidays:     []message.Holiday{{Calendar: "TARGET", Date: t.today + unit.Date(t.random.IntN(40))}},
		Fixings:      []message.SetFixing{{RateIndex: message.ESTR, Date: t.today + pick[unit.Date](t, -1, -1, 1), Rate: 2 * unit.Scale}},
	}
}

// mending is mostly of what little trades in, so that trading goes on.
func (t *Traffic) mending() message.Command {
	soon := []unit.Date{t.today + unit.Date(t.random.IntN(14))}
	christmas := []unit.Date{unit.DateOf(2040+t.random.IntN(50), time.December, 25)}
	return pick[message.Command](t,
		&message.RemoveHolidays{Calendar: "TARGET", Dates: pick(t, soon, christmas)},
		&message.CorrectSecurity{ISIN: pick(t, bund, long), Coupon: message.Some(pick[unit.Rate](t, 2*unit.Scale, 4*unit.Scale))},
		&message.Import{DryRun: t.oneIn(2), Compare: true, Prices: []message.ImportedPrice{{SetPrice: message.SetPrice{ISIN: bund, CleanPrice: 103 * unit.Scale}}}},
		&message.DelistSecurity{ISIN: "DE0001102580"},
		pick(t, &message.SetIdentifier{Participant: t.dealer(), LEI: "5493001KJTIIGC8Y1R12"},
			&message.SetIdentifier{Market: "CLEARED", MIC: "TNRC"}, &message.SetIdentifier{Basket: "POOL", ISIN: "DE000A0AE077"}),
		&message.RetireMarket{Market: "EXTRA"})
}
