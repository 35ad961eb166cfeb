package report

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// keptDays is how long a trade is remembered after its end or the last step of its
// review. The venue lets a review lapse after seven.
const keptDays = 9

// trade is a match and all that has become of it.
//
// Events give a confirmation's sums for each security, and a change's for the whole
// trade. A trade keeps both as holdings, whose first takes whatever cannot be split.
type trade struct {
	*message.Match
	market    *market
	matchedAt unit.Time
	date      unit.Date
	shown     message.Parties // those whom the report may name

	opening, terms terms        // from the start, and as last agreed
	collateral     []collateral // in date order, once it is confirmed
	interest       []message.Payment
	confirmations  []confirmation
	changes        int

	clearing              message.Status
	void                  bool
	opposite              message.TradeNumber
	changedFor, undoneFor string
	reviewed              unit.Date // the last step of a review

	told instructions // by the clearing report
}

type terms struct {
	message.Quoted
	quantity unit.Nominal
	end      unit.Date
}

// collateral is what the buyer holds from a date.
type collateral struct {
	from     unit.Date
	holdings []holding
}

type holding struct {
	uti     message.UTI
	isin    message.ISIN // none for a triparty basket
	nominal unit.Nominal
	cash    unit.Cash                   // lent against it, its value on loan, or its price
	closing message.Optional[unit.Cash] // a repo's end cash or a loan's fee, once known
}

type confirmation struct {
	*message.Confirmation
	at unit.Time
}

func newTrade(e *message.Match, at unit.Time, m *market, scope Scope) *trade {
	made := terms{e.Quoted, e.Quantity, e.End}
	return &trade{Match: e, market: m, matchedAt: at, date: m.dateAt(at), shown: scope.shown(m, e.Parties), opening: made, terms: made}
}

func (t *trade) follow(stamp message.Stamp, event message.Event) {
	switch e := event.(type) {
	case *message.Confirmation:
		t.confirm(e, stamp.Time)
	case *message.ClearingStatus:
		t.clearing = e.Status
	case *message.TradeChanged:
		t.change(e)
	case *message.InterestDue:
		t.fixInterest(e)
	case *message.Review:
		t.reviewed = stamp.Time.Date()
	case *message.Reversed:
		t.opposite, t.undoneFor = e.Opposite, text(e.Reason)
	case *message.Void:
		t.void, t.undoneFor = true, unlessZero(e.Reason)
	}
}

func (t *trade) confirm(e *message.Confirmation, at unit.Time) {
	if !t.isConfirmed() {
		t.collateral = []collateral{{from: cmp.Or(e.Start, e.SettlementDate)}}
	}
	t.collateral[0].holdings = append(t.collateral[0].holdings, holding{
		e.UTI, e.ISIN, e.Nominal, cmp.Or(e.StartCash, e.Cash, e.LoanValue).Value, cmp.Or(e.EndCash, e.LoanFee),
	})
	t.confirmations = append(t.confirmations, confirmation{e, at})
	for i, p := range e.Payments { // every security has the same dates
		if i == len(t.interest) {
			t.interest = append(t.interest, message.Payment{Date: p.Date})
		}
		t.interest[i].Cash += p.Cash
	}
}

// change goes by what differs, since the event repeats the latest of every term,
// even one that is not yet in effect.
func (t *trade) change(e *message.TradeChanged) {
	from := t.start()
	if !t.market.tradesBonds() {
		from = max(from, e.Effective)
	}
	if from == t.start() && e.Quoted != t.terms.Quoted {
		t.opening.Quoted = e.Quoted
	}
	if from == t.start() && e.Quantity != t.terms.quantity {
		t.opening.quantity = e.Quantity
	}
	t.terms, t.changedFor = terms{e.Quoted, e.Quantity, e.End}, text(e.Reason)
	t.changes++
	if holdings := t.holdingsAfter(e); !slices.EqualFunc(holdings, t.holdings(), holding.hasSameTerms) {
		t.collateral = slices.DeleteFunc(t.collateral, func(c collateral) bool { return c.from >= from })
		t.collateral = append(t.collateral, collateral{from, holdings})
	}
	if t.RateIndex == 0 {
		t.interest = e.Payments
	}
	t.close(cmp.Or(e.EndCash, e.EndInterest))
}

// holdingsAfter gives a substitute the trade's first UTI, as the clearing report does.
func (t *trade) holdingsAfter(e *message.TradeChanged) (holdings []holding) {
	was := t.holdings()
	if len(e.Securities) == 0 {
		return []holding{{uti: was[0].uti, nominal: e.Quantity, cash: e.Cash}}
	}
	for _, s := range e.Securities {
		same := max(slices.IndexFunc(was, func(h holding) bool { return h.isin == s.ISIN }), 0)
		holdings = append(holdings, holding{uti: was[same].uti, isin: s.ISIN, nominal: s.Nominal, cash: s.Cash})
	}
	return holdings
}

func (h holding) hasSameTerms(other holding) bool {
	return h.isin == other.isin && h.nominal == other.nominal && h.cash == other.cash
}

func (t *trade) fixInterest(e *message.InterestDue) {
	if e.To == t.terms.end {
		t.close(message.Some(e.EndCash.Or(e.Interest)))
	} else {
		t.interest = append(t.interest, message.Payment{Date: e.To, Cash: e.Interest})
	}
}

// close spreads the whole trade's end cash or fee: each holding returns its own
// cash, and the first has the balance.
func (t *trade) close(total message.Optional[unit.Cash]) {
	holdings := t.holdings()
	for i := len(holdings) - 1; i >= 0; i-- {
		share := total
		if i > 0 && total.Set {
			if share.Value = holdings[i].cash; t.isLoan() {
				share.Value = 0
			}
		}
		holdings[i].closing, total.Value = share, total.Value-share.Value
	}
}

func (t *trade) isConfirmed() bool { return len(t.collateral) != 0 }

func (t *trade) isLoan() bool { return t.Contract == message.SecuritiesLending }

// start is a bond's settlement date, which is known only once it is confirmed.
func (t *trade) start() unit.Date {
	if t.isConfirmed() {
		return t.collateral[0].from
	}
	return t.Start
}

// holdings returns the collateral as last agreed.
func (t *trade) holdings() []holding {
	if !t.isConfirmed() {
		return nil
	}
	return t.collateral[len(t.collateral)-1].holdings
}

// isOver is never true of a trade that waits for its collateral, which can come after its end.
func (t *trade) isOver(today unit.Date) bool {
	ends := t.isConfirmed() && (t.terms.end != 0 || !t.OpenEnded)
	return t.void || ends && max(t.terms.end, t.start(), t.reviewed)+keptDays < today
}

func (t *trade) status() string {
	switch {
	case t.void:
		return "void"
	case t.opposite != 0:
		return "reversed"
	case t.changes != 0:
		return "changed"
	case t.isConfirmed():
		return "confirmed"
	}
	return "matched"
}

// sums adds up holdings' cash, and their end cash or fee if it is known.
func sums(holdings []holding) (cash, closing message.Optional[unit.Cash]) {
	for _, h := range holdings {
		cash = message.Some(cash.Value + h.cash)
		closing = message.Optional[unit.Cash]{Value: closing.Value + h.closing.Value, Set: h.closing.Set}
	}
	return cash, closing
}
