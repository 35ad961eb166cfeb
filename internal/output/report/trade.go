package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// keptDays is how long a trade is remembered after its end or the last step of its review: for
// as long as the venue can still review it or restate its interest, and a day either side for time zones.
func (t *trade) keptDays() unit.Date {
	kept := trades.ReviewLife
	if t.RateIndex != 0 {
		kept += trades.AccrualLife
	}
	return unit.Date(kept/(24*time.Hour)) + 2
}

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
	corrections    []correction
	differences    []movement            // by which a bond trade was corrected once it had settled
	primary        *message.Confirmation // until it is confirmed, all that is known
	allocated      int                   // securities, each of which gets a confirmation
	begins         unit.Date             // its first delivery, as it now stands
	changes        int
	lastChange     message.Stamp

	houses                [2]message.Clearing // the buyer's and the seller's
	clearing              message.Status
	void                  bool
	opposite              message.TradeNumber
	changedFor, undoneFor string
	reviewed              unit.Date // the last step of a review

	story story          // for the trades report, while it may shelve the trade
	sent  []confirmation // for the confirmations report
	told  instructions   // by the clearing report
	filed filing         // by the SFTR report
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
	dirty   unit.Price                  // as confirmed; none once a change has priced it anew
	cash    unit.Cash                   // lent against it, its value on loan, or its price
	closing message.Optional[unit.Cash] // a repo's end cash or a loan's fee, once known
}

// correction is what a restatement adds to interest that has been paid.
type correction struct {
	paid, made unit.Date
	more       unit.Cash
}

func newTrade(e *message.Match, at unit.Time, m *market, scope Scope) *trade {
	made := terms{e.Quoted, e.Quantity, e.End}
	return &trade{
		Match: e, market: m, matchedAt: at, date: m.dateAt(at), shown: scope.shown(m, e.Parties), opening: made, terms: made,
		begins: e.Start, houses: [2]message.Clearing{m.Clearing, m.Clearing},
	}
}

func (t *trade) follow(stamp message.Stamp, event message.Event) {
	switch e := event.(type) {
	case *message.PrimaryConfirmation:
		t.primary = &e.Confirmation
		t.noteHouses(t.primary)
	case *message.Allocated:
		if t.allocated = len(e.Securities); e.Reconfirms {
			t.collateral, t.interest = nil, nil
		}
	case *message.Confirmation:
		t.confirm(e)
	case *message.ClearingStatus:
		t.clearing = e.Status
	case *message.TradeChanged:
		if t.change(e); stamp != t.lastChange { // its later steps have the same
			t.changes, t.lastChange = t.changes+1, stamp
		}
	case *message.InterestDue:
		t.fixInterest(e)
		if today := t.market.dateAt(stamp.Time); e.Replaces.Set && (today > e.To || t.RateIndex == 0 && e.To == t.terms.end) {
			t.corrections = append(t.corrections, correction{e.To, today, e.Interest - e.Replaces.Value})
		}
	case *message.Review:
		t.reviewed = stamp.Time.Date()
	case *message.Reversed:
		t.opposite, t.undoneFor = e.Opposite, text(e.Reason)
	case *message.Void:
		t.void, t.undoneFor = true, unlessZero(e.Reason)
	}
}

func holdingOf(e *message.Confirmation) holding {
	return holding{e.UTI, e.ISIN, e.Nominal, e.DirtyPrice, cmp.Or(e.StartCash, e.Cash, e.LoanValue).Value, cmp.Or(e.EndCash, e.LoanFee)}
}

func (t *trade) noteHouses(e *message.Confirmation) {
	t.houses = [2]message.Clearing{e.Clearing, cmp.Or(e.SellerClearing, e.Clearing)}
}

func (t *trade) confirm(e *message.Confirmation) {
	if !t.isConfirmed() {
		t.begins = cmp.Or(e.Start, e.SettlementDate)
		t.collateral = []collateral{{from: t.begins}}
	}
	t.noteHouses(e)
	t.collateral[0].holdings = append(t.collateral[0].holdings, holdingOf(e))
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
	if moved := cmp.Or(e.Start, e.SettlementDate); moved != 0 {
		t.redate(moved)
	}
	from := t.start()
	if !t.market.tradesBonds() {
		from = max(from, e.Effective)
	} else if e.Payment != 0 && t.isConfirmed() {
		h := t.holdings()[0]
		t.differences = append(t.differences, movement{e.Effective, "adjustment", h.uti, h.isin, e.Quantity - h.nominal, message.Some(e.Payment)})
	}
	if from == t.start() && e.Quoted != t.terms.Quoted {
		t.opening.Quoted = e.Quoted
	}
	if from == t.start() && e.Quantity != t.terms.quantity {
		t.opening.quantity = e.Quantity
	}
	t.terms, t.changedFor = terms{e.Quoted, e.Quantity, e.End}, text(e.Reason)
	if !t.isConfirmed() {
		t.primary.EndCash = e.EndCash // a new primary confirmation may follow
		return
	}
	if holdings := t.holdingsAfter(e); len(e.LaterCollateral) != 0 || !slices.EqualFunc(holdings, t.holdings(), holding.hasSameTerms) {
		t.collateral = slices.DeleteFunc(t.collateral, func(c collateral) bool { return c.from >= from })
		t.collateral = append(t.collateral, collateral{from, holdings})
	}
	if t.RateIndex == 0 {
		t.interest = e.Payments
	}
	t.close(cmp.Or(e.EndCash, e.EndInterest))
}

// redate moves the first delivery, which is then of whatever was agreed for that day.
func (t *trade) redate(to unit.Date) {
	for len(t.collateral) > 1 && t.collateral[1].from <= to {
		t.collateral = t.collateral[1:]
	}
	if t.begins = to; t.isConfirmed() {
		t.collateral[0].from = to
	}
}

// holdingsAfter gives a substitute the trade's first UTI.
func (t *trade) holdingsAfter(e *message.TradeChanged) (holdings []holding) {
	was := t.holdings()
	if len(e.Securities) == 0 {
		return []holding{{uti: was[0].uti, nominal: e.Quantity, cash: e.Cash}}
	}
	for _, s := range e.Securities {
		same := max(slices.IndexFunc(was, func(h holding) bool { return h.isin == s.ISIN }), 0)
		h := holding{uti: was[same].uti, isin: s.ISIN, nominal: s.Nominal, cash: s.Cash}
		if h.hasSameTerms(was[same]) {
			h.dirty = was[same].dirty
		}
		holdings = append(holdings, h)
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
		t.interest = slices.DeleteFunc(slices.Clone(t.interest), func(p message.Payment) bool { return p.Date == e.To }) // if it is restated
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

// isWhollyConfirmed holds from the confirmation of its last security.
func (t *trade) isWhollyConfirmed() bool { return len(t.holdings()) == max(t.allocated, 1) }

// bindsUnallocated holds for a trade that is concluded, and waits only for its collateral.
func (t *trade) bindsUnallocated() bool {
	waitsForMore := t.UnwindUntil != 0 || t.clearing == message.StatusAwaitingApproval
	return t.market.BindsAtMatch.Value && !waitsForMore && t.primary != nil && t.AllocateBy != 0 && t.allocated == 0 && !t.isConfirmed()
}

func (t *trade) houseOf(side message.Side) message.Clearing { return t.houses[side-message.Bid] }

func (t *trade) isLoan() bool { return t.Contract == message.SecuritiesLending }

// start is a bond's settlement date, which is known only once it is confirmed.
func (t *trade) start() unit.Date { return t.begins }

// holdings returns the collateral as last agreed.
func (t *trade) holdings() []holding {
	if !t.isConfirmed() {
		return nil
	}
	return t.collateral[len(t.collateral)-1].holdings
}

func (t *trade) isOver(today unit.Date) bool { return t.void || t.lastDay() < today }

// lastDay never comes for a trade that waits for its collateral, which can come after its end.
func (t *trade) lastDay() unit.Date {
	if !t.isConfirmed() || t.terms.end == 0 && t.OpenEnded {
		return unit.MaxDate
	}
	return max(t.terms.end, t.start(), t.reviewed) + t.keptDays()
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
