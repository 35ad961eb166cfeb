package report

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// sftr gives each party to a repo or loan the fields for its report under Regulation
// (EU) 2015/2365, for each event in the trade's life. docs/regulatory-reports.md has
// their numbers. A row never changes: a later one amends or cancels it.
type sftr struct {
	*ledger
	stamp      message.Stamp
	maturities map[message.ISIN]unit.Date
	reported   *Table
}

// filing is what a trade repository has been told of a trade.
type filing struct {
	holdings  []holding   // under the UTIs that it knows
	uti       message.UTI // of all of them, if it was told before they were allocated
	restating bool        // the confirmations in hand replace what it was told
	uncleared bool        // until its novation
	novated   bool
}

// SFTR returns the SFTR fields that the venue holds, for the events of the period.
func SFTR(scope Scope) *Report {
	s := &sftr{ledger: newLedger(scope, noRows), maturities: map[message.ISIN]unit.Date{}, reported: newTable(sftrColumns)}
	for _, firm := range []string{"reporting_counterparty", "other_counterparty", "broker", "clearing_member"} {
		s.reported.lookUp(firm+"_lei", firm, s.known.lei)
	}
	s.reported.lookUp("mic", "market", s.known.mic)
	s.reported.lookUp("collateral_basket", "collateral_basket", s.known.sftrBasket)
	return &Report{s.known, scope, s}
}

func (s *sftr) observe(stamp message.Stamp, event message.Event) {
	s.stamp = stamp
	switch e := event.(type) {
	case *message.SecurityAdded:
		s.maturities[e.ISIN] = e.MaturityDate
	case *message.SecurityCorrected:
		s.maturities[e.ISIN] = e.MaturityDate
	}
	t := s.about(event)
	if t == nil || t.market.tradesBonds() {
		s.ledger.observe(stamp, event)
		return
	}
	before := t.terms
	s.ledger.observe(stamp, event)
	switch e := event.(type) {
	case *message.PrimaryConfirmation:
		s.concludeUnallocated(t)
	case *message.ClearingStatus:
		s.followClearing(t)
	case *message.Confirmation:
		s.confirm(t)
	case *message.TradeChanged:
		s.change(t, e, before)
	case *message.InterestDue:
		if e.EndCash.Set {
			t.refile()
			s.report(t, "MODI", t.filed.holdings, nil)
		}
	case *message.Void:
		s.report(t, "EROR", t.filed.holdings, nil)
	}
}

// novatedSuffix makes a UTI for the cleared trade, since one that has ended is not used again.
const novatedSuffix = "N"

// refile brings a trade's filing up to date, and returns the holdings that it had.
func (t *trade) refile() (was []holding) {
	f := &t.filed
	was, f.holdings = f.holdings, slices.Clone(t.holdings())
	if !t.isConfirmed() {
		f.holdings = []holding{holdingOf(t.primary)}
	}
	for i := range f.holdings {
		if f.holdings[i].uti = cmp.Or(f.uti, f.holdings[i].uti); f.novated {
			f.holdings[i].uti += novatedSuffix
		}
	}
	return was
}

// concludeUnallocated follows each primary confirmation. A second one gives the cash for new dates.
func (s *sftr) concludeUnallocated(t *trade) {
	if !t.bindsUnallocated() {
		return
	}
	t.filed.uti = t.primary.UTI
	switch was := t.refile(); {
	case was == nil:
		s.report(t, "NEWT", t.filed.holdings, nil)
	case !slices.Equal(was, t.filed.holdings):
		s.report(t, "MODI", t.filed.holdings, nil)
	}
}

func (s *sftr) followClearing(t *trade) {
	switch f := &t.filed; {
	case t.clearing == message.StatusAwaitingNovation:
		f.uncleared = true
	case t.clearing == message.StatusAccepted && f.uncleared:
		s.report(t, "ETRM", f.holdings, row{"termination_date": text(s.known.today(t.Market))})
		f.uncleared, f.novated = false, true
		t.refile()
		s.report(t, "NEWT", f.holdings, nil)
	default:
		s.concludeUnallocated(t)
	}
}

func (s *sftr) confirm(t *trade) {
	f := &t.filed
	if len(t.holdings()) == 1 {
		f.restating = f.holdings != nil
	}
	switch {
	case !f.restating:
		added := len(t.refile())
		s.report(t, "NEWT", f.holdings[added:], nil)
	case t.isWhollyConfirmed():
		s.reallocate(t, t.refile())
	}
}

func (s *sftr) reallocate(t *trade, was []holding) {
	added, kept := splitByUTI(t.filed.holdings, was)
	dropped, _ := splitByUTI(was, t.filed.holdings)
	s.report(t, "MODI", slices.DeleteFunc(slices.Clone(kept), func(h holding) bool {
		cash, closing := sums(under(h.uti, kept))
		cashBefore, closingBefore := sums(under(h.uti, was))
		return cash == cashBefore && closing == closingBefore
	}), nil)
	s.report(t, "COLU", kept, nil)
	s.report(t, "NEWT", added, nil)
	s.report(t, "EROR", dropped, nil)
}

func (s *sftr) change(t *trade, e *message.TradeChanged, before terms) {
	if t.filed.holdings == nil {
		return
	}
	was := t.refile()
	now, effective := t.filed.holdings, row{"effective": text(e.Effective)}
	if endsSooner := before.end == 0 || e.End < before.end; endsSooner && e.End == s.known.today(t.Market) {
		s.report(t, "ETRM", now, row{"termination_date": text(e.End)})
		return
	}
	s.report(t, "MODI", now, effective)
	if !t.isLoan() && !slices.EqualFunc(now, was, holding.hasSameTerms) {
		s.report(t, "COLU", now, effective)
	}
	replaced, _ := splitByUTI(was, now)
	s.report(t, "ETRM", replaced, amended(effective, row{"termination_date": text(e.Effective), "principal_on_maturity_date": ""}))
}

func under(uti message.UTI, holdings []holding) []holding {
	return slices.DeleteFunc(slices.Clone(holdings), func(h holding) bool { return h.uti != uti })
}

// splitByUTI parts the holdings whose UTI the others lack from the rest.
func splitByUTI(holdings, others []holding) (alone, shared []holding) {
	for _, h := range holdings {
		if len(under(h.uti, others)) == 0 {
			alone = append(alone, h)
		} else {
			shared = append(shared, h)
		}
	}
	return alone, shared
}

func (s *sftr) report(t *trade, action string, holdings []holding, more row) {
	today := s.known.today(t.Market)
	if !s.scope.Period.has(today) {
		return
	}
	common := amended(loanCells(t), row{"action_type": action, "event_date": text(today), "seq": text(s.stamp.Seq), "index": text(s.stamp.Index)})
	for _, h := range holdings {
		r := amended(amended(common, s.holdingCells(t, action, h, under(h.uti, holdings))), more)
		for _, party := range sidesOf(t.Match) {
			if s.scope.covers(party.firm) {
				s.reported.setAll(r)
				s.reported.add(s.partyCells(t, party))
			}
		}
	}
}

func (s *sftr) table() (*Table, error) { return s.reported, nil }
