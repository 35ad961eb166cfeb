package traffic

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func (t *Traffic) party(trade message.TradeNumber) message.Participant {
	return pick(t, t.parties[trade].Buyer, t.parties[trade].Seller)
}

func (t *Traffic) afterMatch() message.Command {
	m, c := one(t, t.matches), one(t, t.confirmed)
	switch t.random.IntN(16) {
	case 0, 1, 2:
		if t.oneIn(4) {
			return &message.Allocate{Participant: m.Seller, Trade: m.Trade, Securities: t.collateral(m.Quantity / 2), Partial: true}
		}
		return &message.Allocate{Participant: m.Seller, Trade: m.Trade, Securities: t.collateral(m.Quantity)}
	case 3:
		return &message.RejectMatch{Participant: t.party(m.Trade), Trade: m.Trade}
	case 4:
		return pick[message.Command](t,
			&message.Approve{Participant: "AGENT", Trade: m.Trade, Accept: !t.oneIn(3)},
			&message.Approve{Participant: "AGENT", Trade: m.Trade, Accept: true},
			&message.AnswerClearing{Trade: m.Trade, Accept: t.oneIn(2)},
			&message.Release{Participant: "FUND", Trade: one(t, t.invested).Trade},
			&message.SetFunds{Participant: "FUND", Market: "INVEST", Cash: unit.Cash(t.quantity()) * 3 * unit.CashScale})
	case 5, 6, 7:
		return &message.Propose{Participant: t.party(c.Trade), Trade: c.Trade, Change: t.change(c)}
	case 8, 9, 10:
		p := one(t, t.proposals)
		other := t.parties[p.Trade].Buyer
		if p.By == message.Bid {
			other = t.parties[p.Trade].Seller
		}
		return &message.Answer{Participant: other, Trade: p.Trade, Proposal: p.Proposal, Accept: !t.oneIn(4)}
	case 11:
		return &message.Terminate{Participant: t.party(c.Trade), Trade: c.Trade, End: pick(t, 0, 0, t.today+7)}
	case 12:
		settled := pick(t, message.Optional[bool]{}, message.Some(true))
		return pick[message.Command](t,
			&message.Override{Trade: c.Trade, Change: t.change(c), Effective: pick(t, 0, t.today+3, c.Start)},
			&message.Override{Trade: pick(t, c.Trade, m.Trade), Redating: t.redating(c)},
			&message.VoidTrade{Trade: c.Trade, Settled: settled},
			&message.AdjustCash{Trade: 1, Buyer: t.parties[1].Buyer, Seller: t.parties[1].Seller, Market: c.Market, Amount: -5})
	case 13:
		return &message.RequestReview{Participant: t.party(c.Trade), Trade: c.Trade}
	}
	return t.review(one(t, t.reviews))
}

func (t *Traffic) collateral(total unit.Nominal) []message.Holding {
	if t.oneIn(2) {
		return []message.Holding{{ISIN: long, Nominal: total}}
	}
	return []message.Holding{{ISIN: bund, Nominal: total / 3}, {ISIN: long, Nominal: total - total/3}}
}

func (t *Traffic) change(c *message.Confirmation) message.Change {
	return pick(t,
		message.Change{Cancel: true}, message.Change{Quoted: t.quoted(c.Book)}, message.Change{Quantity: t.quantity()},
		message.Change{End: t.today + unit.Date(t.random.IntN(9))}, message.Change{Securities: t.collateral(t.quantity())},
		message.Change{Quoted: t.quoted(c.Book), Quantity: t.quantity(), End: pick(t, 0, t.today+14)})
}

func (t *Traffic) redating(c *message.Confirmation) message.Redating {
	day := t.today + unit.Date(t.random.IntN(6)) - 1
	if c.SettlementDate != 0 {
		return message.Redating{SettlementDate: day}
	}
	return message.Redating{Start: day}
}

func (t *Traffic) review(r *message.Review) message.Command {
	switch r.Stage {
	case message.StageSeekingConsent, message.StagePriceNamed:
		return &message.EscalateReview{Participant: t.party(r.Trade), Trade: r.Trade}
	case message.StageSurveying:
		return t.survey(r)
	case message.StageError, message.StageNoError:
		return &message.AskSurveyPrices{Participant: t.party(r.Trade), Trade: r.Trade}
	default:
		return pick[message.Command](t,
			&message.NameMarketPrice{Trade: r.Trade, Rate: t.rate()},
			&message.DecideReview{Trade: r.Trade, Error: !t.oneIn(3), Quoted: pick(t, message.Quoted{}, message.AtRate(t.rate())), Note: "checked"})
	}
}

func (t *Traffic) survey(r *message.Review) message.Command {
	c, wanted := &message.Survey{Trade: r.Trade}, 5
	if r.Procedure == message.MarketPrice {
		wanted = 3
	}
	level := unit.Level(t.rate()) + pick[unit.Level](t, 0, 100*unit.Scale)
	for _, firm := range Firms {
		if parties := t.parties[r.Trade]; firm != parties.Buyer && firm != parties.Seller && len(c.Quotes) < wanted {
			c.Quotes = append(c.Quotes, message.SurveyedQuote{Participant: firm, TwoWay: message.TwoWay{Bid: level, Offer: level}})
		}
	}
	return c
}
