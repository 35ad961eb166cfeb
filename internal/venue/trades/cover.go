package trades

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// This file keeps a Select Invest firm from borrowing net: it may take cash only on
// days on which it has lent as much against the same collateral.

// lending is the cash that a firm has lent from one day until another. It is negative if borrowed.
type lending struct {
	start, end unit.Date
	lent       unit.Nominal
}

func (l lending) includes(other lending) bool {
	return l.start <= other.start && l.end >= other.end && l.lent >= other.lent
}

// firstShortfall returns the first day in a period on which some lendings borrow net, or zero.
func firstShortfall(lendings []lending, from, to unit.Date) unit.Date {
	type step struct {
		date unit.Date
		lent unit.Nominal
	}
	var steps []step
	for _, each := range lendings {
		steps = append(steps, step{each.start, each.lent}, step{each.end, -each.lent})
	}
	slices.SortFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(b.lent, a.lent)) })
	var net unit.Nominal
	for _, s := range steps {
		if net += s.lent; net < 0 && s.date >= from && s.date < to {
			return s.date
		}
	}
	return 0
}

// counts picks the trades that a test of cover goes by.
type counts func(t *Trade, isLoan bool) bool

// whatIsAgreed leaves out an open loan, which the other party can end by notice.
func whatIsAgreed(t *Trade, isLoan bool) bool { return !isLoan || !t.Key.OpenEnded }

// whatIsSure also leaves out a loan that can still come to nothing, and a borrowing that has its release to pass.
func whatIsSure(t *Trade, isLoan bool) bool {
	return whatIsAgreed(t, isLoan) && !t.awaitsNovation() && (!isLoan || !t.awaitsApproval())
}

// needsCover holds for a Select Invest firm wherever it can take cash.
func (p *Part) needsCover(f *members.Firm, key *reference.Key) bool {
	if f.Profile.Select != message.SelectInvest {
		return false
	}
	m := p.ref.Market(key.Market)
	return m.Terms.Faces.Value == message.FacesSelectInvest ||
		p.k.Has(rules.SelectHoldsEverywhere) && m.About.Segment != 0 && key.Contract != message.SecuritiesLending
}

// dealings lists a firm's trades in the segments. It is filled only when cover is tested.
type dealings struct {
	upTo   message.TradeNumber
	trades []message.TradeNumber
}

// nettedWith returns a firm's trades, in any segment, that have the collateral and currency of a book.
func (p *Part) nettedWith(f *members.Firm, key *reference.Key) []*Trade {
	d := p.dealings[f.ID]
	for t := range p.table.after(d.upTo) {
		if (t.Buyer == f.ID || t.Seller == f.ID) && p.marketOf(t).About.Segment != 0 {
			d.trades = append(d.trades, t.Number)
		}
	}
	d.upTo, d.trades = p.last, p.withoutGone(d.trades)
	p.dealings[f.ID] = d
	currency := p.ref.Market(key.Market).About.Currency
	return slices.DeleteFunc(p.stillLive(d.trades), func(t *Trade) bool {
		return t.Key.InstrumentID != key.InstrumentID || p.marketOf(t).About.Currency != currency || t.Key.Contract == message.SecuritiesLending || t.isInReversal()
	})
}

func (p *Part) lendingIn(f *members.Firm, t *Trade) lending {
	at := lending{t.Key.Start, p.lastDayOf(t), t.Quantity}
	if t.Seller == f.ID {
		at.lent = -at.lent
	}
	return at
}

// shortfall is firstShortfall for a firm's trades that count, with one more lending in place of a trade, or of none.
func (p *Part) shortfall(f *members.Firm, key *reference.Key, counted counts, replaced *Trade, next lending, from, to unit.Date) unit.Date {
	lendings := []lending{next}
	for _, t := range p.nettedWith(f, key) {
		if t != replaced && counted(t, t.Buyer == f.ID) {
			lendings = append(lendings, p.lendingIn(f, t))
		}
	}
	from = max(from, p.ref.Market(key.Market).Today(p.k.Now))
	for i := range lendings { // the loans that covered earlier days may have gone
		lendings[i].start, lendings[i].end = max(lendings[i].start, from), max(lendings[i].end, from)
	}
	return firstShortfall(lendings, from, to)
}

func refuseShortfall(day unit.Date) refuse.Refusal {
	if day == 0 {
		return refuse.None
	}
	return refuse.Number(cause.NetBorrowing, day)
}

// CheckMayBorrow holds the seller in a new trade to its cover.
func (p *Part) CheckMayBorrow(f *members.Firm, b *reference.Book, quantity unit.Nominal) refuse.Refusal {
	if !p.needsCover(f, &b.Key) {
		return refuse.None
	}
	taken := lending{b.Key.Start, b.Last, -quantity}
	if !p.k.Has(rules.SelectHoldsEverywhere) {
		return p.checkCoveredBy(f, &b.Key, taken, p.investmentsOf(f, b.Market))
	}
	day := p.shortfall(f, &b.Key, whatIsAgreed, nil, taken, taken.start, taken.end)
	if day == 0 && b.Market.Terms.Faces.Value != message.FacesSelectInvest { // where no release will test it again
		day = p.shortfall(f, &b.Key, whatIsSure, nil, taken, taken.start, taken.end)
	}
	return refuseShortfall(day)
}

// checkMayRelease asks that the loans which cover a borrowing are released themselves.
// The first rules also counted those that start on a later day.
func (p *Part) checkMayRelease(f *members.Firm, t *Trade) refuse.Refusal {
	taken := p.lendingIn(f, t)
	if p.k.Has(rules.SelectHoldsEverywhere) {
		return refuseShortfall(p.shortfall(f, &t.Key, whatIsSure, t, taken, taken.start, taken.end))
	}
	return p.checkCoveredBy(f, &t.Key, taken, slices.DeleteFunc(p.investmentsOf(f, p.marketOf(t)), func(o *Trade) bool {
		return o.awaitsNovation() && (o.Seller == f.ID || o.Key.Start <= t.Key.Start)
	}))
}

// checkCoveredBy is the first rules' test, against trades in the one market.
func (p *Part) checkCoveredBy(f *members.Firm, key *reference.Key, taken lending, trades []*Trade) refuse.Refusal {
	lendings := []lending{taken}
	for _, t := range trades {
		if t.Key.InstrumentID == key.InstrumentID {
			lendings = append(lendings, p.lendingIn(f, t))
		}
	}
	return refuseShortfall(firstShortfall(lendings, taken.start, taken.end))
}

// checkKeepsCover is for a trade whose parties would give it a new quantity and last day.
// A cancellation has a quantity of zero.
func (p *Part) checkKeepsCover(t *Trade, quantity unit.Nominal, last unit.Date) (r refuse.Refusal) {
	for _, f := range p.firmsOf(t) {
		if !p.k.Has(rules.SelectHoldsEverywhere) || !p.needsCover(f, &t.Key) {
			continue
		}
		was := p.lendingIn(f, t)
		next := lending{was.start, last, quantity * unit.Nominal(cmp.Compare(was.lent, 0))}
		from, to := min(was.end, last), max(was.end, last)
		if next.lent < was.lent {
			from = was.start
		} else if losesDays := was.lent > 0 && last < was.end || was.lent < 0 && last > was.end; !losesDays {
			continue
		}
		for _, counted := range []counts{whatIsAgreed, whatIsSure} {
			if counted(t, t.Buyer == f.ID) {
				r = r.Or(refuseShortfall(p.shortfall(f, &t.Key, counted, t, next, from, to)))
			}
		}
	}
	return r
}
