package trades

import (
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// index sets a new or restored trade's timers, and lists it where it belongs.
func (p *Part) index(t *Trade) {
	p.setTimer(t, t.unwindUntil, kernel.UnwindEnds)
	p.setTimer(t, t.allocateBy, kernel.AllocationDue)
	p.setEndTimers(t)
	if t.Key.Index != 0 {
		p.variables = append(p.variables, t.Number)
	}
	if t.clearing != nil {
		p.indexClearing(t)
	}
	if t.proposal != nil {
		p.setTimer(t, t.proposal.lapses, kernel.ProposalLapses)
	}
}

func (p *Part) setTimer(t *Trade, due unit.Time, kind timer.Kind) {
	p.k.SetTimer(due, kind, uint64(t.Number))
}

func (p *Part) setEndTimers(t *Trade) {
	if t.usesCredit || t.Key.OpenEnded {
		p.setTimer(t, t.ends, kernel.TradeEnds)
	}
	p.setTimer(t, t.leaves, kernel.TradeLeaves)
	if t.Key.ExtendDays != 0 {
		p.setTimer(t, p.extendsAt(t), kernel.LoanExtends)
	}
}

// Fire follows a timer of a trade or of its review.
func (p *Part) Fire(due timer.Timer) {
	number := message.TradeNumber(due.Subject)
	if due.Kind == kernel.ReviewLapses {
		p.lapseIfDue(number)
		return
	}
	t := p.table.find(number)
	if t == nil || p.k.NextTimer() == due { // a deadline that moved away and back has two
		return
	}
	switch due.Kind {
	case kernel.UnwindEnds:
		p.confirmIfReady(t)
	case kernel.AllocationDue:
		if t.collateral == nil && due.Due == t.allocateBy {
			p.tellParties(t, &message.AllocationOverdue{Trade: t.Number, Market: p.marketOf(t).Name})
		}
	case kernel.ApprovalDue:
		if t.clearing.approver != 0 {
			p.void(p.legsOf(t), message.EndNotApproved)
		}
	case kernel.AutoReleaseBegins:
		if begins, _ := p.marketOf(t).DayOf(t.Key.Start); due.Due == begins || due.Due == t.clearing.choiceEnds() {
			p.releaseFunded(p.members.Firm(t.clearing.investor), p.marketOf(t))
		}
	case kernel.NovationDue:
		if t.awaitsNovation() && p.k.Now >= t.clearing.deadline {
			p.void(p.legsOf(t), message.EndNotNovated)
		}
	case kernel.ProposalLapses:
		p.endProposalIfDue(t)
	case kernel.LoanExtends:
		p.extendIfDue(t)
	case kernel.TradeEnds:
		p.endIfDue(t)
	case kernel.TradeLeaves:
		p.retireIfDone(t)
	}
}

// endIfDue frees the credit of a trade whose last day has begun, and ends an open
// repo that has come to its collateral's maturity.
func (p *Part) endIfDue(t *Trade) {
	if p.k.Now < t.ends {
		return
	}
	if t.Key.OpenEnded && t.Key.End == 0 && t.IsConfirmed() {
		p.change(t, &revision{end: max(p.lastDayOf(t), t.Key.Start+1), effective: p.today(t)}, message.ByMaturity)
	}
	p.releaseCredit(t)
}

// retireIfDone lets a trade go once its last day is over. One that waits for its
// collateral or is under review stays: neither lets a party out of it.
func (p *Part) retireIfDone(t *Trade) {
	if p.k.Now < t.leaves || !t.IsConfirmed() {
		return
	}
	p.endIfDue(t)
	p.payVariableInterest(t)
	if r := p.reviews[t.Number]; r == nil || r.IsConcluded() {
		p.keepAccrual(t)
		p.remove(t)
	}
}

func (p *Part) retireIfLive(number message.TradeNumber) {
	if t := p.table.find(number); t != nil {
		p.retireIfDone(t)
	}
}

func (p *Part) remove(t *Trade) {
	p.k.Must(t.Stage != Gone, "a trade ends only once")
	p.table.remove(t)
}

func (t *Trade) needsCredit(m *reference.Market) bool {
	return m.Bilateral && t.Buyer != t.Seller && t.via != message.ViaReversal
}

func (p *Part) useCredit(t *Trade, m *reference.Market) {
	if t.needsCredit(m) {
		p.members.UseCredit(t.Buyer, t.Seller, m, t.Quantity)
		t.usesCredit = true
	}
}

func (p *Part) releaseCredit(t *Trade) {
	if t.usesCredit {
		p.members.ReleaseCredit(t.Buyer, t.Seller, p.marketOf(t), t.Quantity)
		t.usesCredit = false
	}
}

// today is the date in a trade's market.
func (p *Part) today(t *Trade) unit.Date { return p.marketOf(t).Today(p.k.Now) }

func (p *Part) tradeDate(t *Trade) unit.Date { return p.marketOf(t).Zone.Date(t.matchedAt) }

// todayOrStart is the first day on which something can still happen to a repo.
func (p *Part) todayOrStart(t *Trade) unit.Date { return max(p.today(t), t.Key.Start) }

// lastDayOf returns a trade's end or settlement date. An open repo that has no
// end yet can run until just before the first of its securities matures.
func (p *Part) lastDayOf(t *Trade) unit.Date {
	if t.Key.OpenEnded && t.Key.End == 0 && t.collateral != nil {
		return p.marketOf(t).LastDayBefore(p.firstMaturity(t.collateral))
	}
	return p.ref.InstrumentOf(&t.Key).LastDay(&t.Key, t.delivery)
}

func (p *Part) firstMaturity(holdings []holding) unit.Date {
	maturity := unit.MaxDate
	for _, h := range holdings {
		if h.security != 0 {
			maturity = min(maturity, p.ref.Security(h.security).Bond.Maturity)
		}
	}
	return maturity
}
