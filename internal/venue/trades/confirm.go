package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/rules"
)

// confirmOrWait follows a match. One that cannot be confirmed at once gets a primary confirmation.
func (p *Part) confirmOrWait(t *Trade) {
	p.confirmIfReady(t)
	if t.Stage == Matched {
		p.confirmationOf(t, t.wholeOrFixed(), 0)
		p.k.Emit(p.toParties(t, kernel.Sided), &p.confirmation)
	}
}

func (t *Trade) wholeOrFixed() holding {
	if len(t.collateral) == 1 {
		return t.collateral[0]
	}
	return t.whole()
}

// isReady holds once a trade is past its unwind period, its collateral is known,
// and it needs nobody's approval.
func (p *Part) isReady(t *Trade) bool {
	return p.k.Now >= t.unwindUntil && !t.awaitsAllocation() && !t.awaitsApproval()
}

func (p *Part) areReady(legs []*Trade) bool {
	return !slices.ContainsFunc(legs, func(leg *Trade) bool { return !p.isReady(leg) })
}

// confirmIfReady follows anything that a trade can wait for. It confirms the legs
// of a spread or package only together.
func (p *Part) confirmIfReady(t *Trade) {
	if t.Stage != Matched || !p.isReady(t) {
		return
	}
	if t.group == nil {
		p.confirm(t)
	} else if legs := p.legsOf(t); p.areReady(legs) {
		for _, leg := range legs {
			p.confirm(leg)
		}
	}
}

func (p *Part) confirm(t *Trade) {
	p.k.Must(t.Stage == Matched, "a trade is confirmed only once")
	t.Stage, t.confirmedAt = Confirmed, p.k.Now
	if !p.k.Has(rules.MatchFixesItsTerms) {
		p.setPayDates(t)
	}
	if t.collateral == nil {
		p.k.Emit(p.toParties(t, kernel.Sided), p.confirmationOf(t, t.whole(), 0))
	}
	p.confirmHoldings(t)
	if t.Key.ExtendDays != 0 {
		p.setTimer(t, p.extendsAt(t), kernel.LoanExtends)
	}
	if p.k.Now >= t.leaves {
		p.setTimer(t, p.k.Now, kernel.TradeLeaves)
	}
}

func (p *Part) confirmHoldings(t *Trade) {
	for place, h := range t.collateral {
		p.k.Emit(p.toParties(t, kernel.Sided), p.confirmationOf(t, h, place))
	}
	if t.Key.OpenEnded && t.collateral != nil {
		p.moveEnd(t) // its collateral's maturity is known only now
	}
}
