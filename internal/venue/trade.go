package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// trade lives from its match until it is void, or is confirmed and its last day is over.
//
// It has no field for its stage. It is confirmed as soon as isReady holds, which
// is asked again whenever one of the things that it waits for happens: the end of
// its unwind period, its allocation, a clearing agent's approval. Its deadlines are
// fields, and indexTrade sets the timers from them, for a restored trade as for a
// new one. Its memory is reused, so refer to it by number between commands.
//
//wire:record
type trade struct {
	number        message.TradeNumber
	key           bookKey // with the end as it now stands
	buyer, seller FirmID
	via           message.Via
	bid, offer    orderName
	level         unit.Level
	quantity      unit.Nominal
	dirty         unit.Price // of a specific security, at the match
	collateral    []holding  // once it is allocated or changed
	delivery      unit.Date
	matchedAt     unit.Time
	confirmedAt   unit.Time
	unwindUntil   unit.Time // zero if there is no unwind period
	allocateBy    unit.Time // zero if it needs no allocation
	ends, leaves  unit.Time // when its last day begins, and is over
	confirmed     bool
	usesCredit    bool
	inCash        bool // the seller splits its cash, not its nominal
	more          *details
}

// details are what few trades have, kept apart so that the rest stay small.
type details struct {
	legs     []message.TradeNumber // of its spread or package, itself included
	spread   message.Optional[unit.Rate]
	reverses message.TradeNumber
	reversed bool

	approver FirmID // the clearing agent whose word it waits for
	investor FirmID // the Select Invest party
	status   message.Status
	deadline unit.Time // for approval or novation

	proposal      *proposal
	cash          []finance.CashStep // since its first change
	rates         []finance.RateStep
	largest       unit.Nominal // of its past amounts
	payDates      []unit.Date  // of interest, before the end
	paidUntil     unit.Date
	termDays      unit.Date // by which a loan extends
	lastExtension bool
}

func (t *trade) details() *details {
	if t.more == nil {
		t.more = new(details)
	}
	return t.more
}

// orderName has the number too, because a firm may use an id again.
type orderName struct {
	id     message.ID
	number message.OrderNumber
}

// holding is an amount of a security at a dirty price, or with no security, an
// amount of a triparty basket.
type holding struct {
	security securityID
	nominal  unit.Nominal
	dirty    unit.Price
	cash     unit.Cash // set where the cash came first, and the nominal followed
}

// holdings returns a trade's collateral. It has none until a basket is allocated.
func (t *trade) holdings() []holding {
	if t.collateral != nil || t.allocateBy != 0 {
		return t.collateral
	}
	return []holding{t.whole()}
}

func (t *trade) whole() holding {
	return holding{security: t.key.security, nominal: t.quantity, dirty: t.dirty}
}

func (t *trade) sideOf(f *firm) message.Side {
	if t.buyer == f.id {
		return message.Bid
	}
	return message.Offer
}

func (t *trade) firmOn(side message.Side) FirmID {
	if side == message.Bid {
		return t.buyer
	}
	return t.seller
}

func (v *Venue) marketOf(t *trade) *market { return v.markets[t.key.market-1] }

func (v *Venue) partiesOf(t *trade) message.Parties {
	return message.Parties{Buyer: v.firms[t.buyer-1].name, Seller: v.firms[t.seller-1].name}
}

func (v *Venue) toParties(t *trade, flags Flags) Audience {
	if v.marketOf(t).discloses() {
		flags |= Disclosed
	}
	return Audience{First: t.buyer, Second: t.seller, Flags: flags}
}

// tradeOf finds a trade for one of its parties. To anyone else there is none.
func (v *Venue) tradeOf(f *firm, number message.TradeNumber) (*trade, refusal) {
	if t := v.trades.find(number); t != nil && (t.buyer == f.id || t.seller == f.id) {
		v.cites = v.marketOf(t).terms.Text.Value
		return t, v.checkSoftware(v.marketOf(t))
	}
	return nil, refuseNumber(cause.UnknownTrade, number)
}

// trade finds one for the operator.
func (v *Venue) trade(number message.TradeNumber) (*trade, refusal) {
	t := v.trades.find(number)
	if t == nil {
		return nil, refuseNumber(cause.NoSuchTrade, number)
	}
	v.cites = v.marketOf(t).terms.Text.Value
	return t, done
}

// legsOf returns the live trades of a spread or package, or else the one trade.
func (v *Venue) legsOf(t *trade) []*trade {
	if t.more == nil || len(t.more.legs) == 0 {
		return []*trade{t}
	}
	return v.liveTrades(t.more.legs)
}

func (v *Venue) liveTrades(numbers []message.TradeNumber) (trades []*trade) {
	for _, number := range numbers {
		if t := v.trades.find(number); t != nil {
			trades = append(trades, t)
		}
	}
	return trades
}

// eachTrade acts on some trades in order, less any that an earlier action has removed.
func (v *Venue) eachTrade(chosen func(*trade) bool, act func(*trade)) {
	for _, t := range v.trades.inOrder(chosen) {
		if t.number != 0 {
			act(t)
		}
	}
}

// indexTrade sets a new or restored trade's timers, and lists it where it belongs.
func (v *Venue) indexTrade(t *trade) {
	v.setTimer(t.unwindUntil, unwindEnds, uint64(t.number))
	v.setTimer(t.allocateBy, allocationDue, uint64(t.number))
	v.setEndTimers(t)
	if t.key.index != 0 {
		v.variables = append(v.variables, t.number)
	}
	if t.more != nil {
		v.indexClearingConditions(t)
	}
}

func (v *Venue) setEndTimers(t *trade) {
	if t.usesCredit || t.key.openEnded {
		v.setTimer(t.ends, tradeEnds, uint64(t.number))
	}
	v.setTimer(t.leaves, tradeLeaves, uint64(t.number))
	if t.key.extendDays != 0 {
		v.setTimer(v.extendsAt(t), loanExtends, uint64(t.number))
	}
}

// endIfDue frees the credit of a trade whose last day has begun, and ends an open
// repo that has come to its collateral's maturity.
func (v *Venue) endIfDue(t *trade) {
	if v.now < t.ends {
		return
	}
	if today := v.marketOf(t).today(v.now); t.key.openEnded && t.key.end == 0 && t.confirmed {
		v.changeTrade(t, &revision{end: max(v.lastDayOf(t), t.key.start+1), effective: today}, message.ByMaturity)
	}
	v.releaseCredit(t)
}

// retireIfDone lets a trade go once its last day is over. One that waits for its
// collateral or is under review stays: neither lets a party out of it.
func (v *Venue) retireIfDone(t *trade) {
	if v.now < t.leaves || !t.confirmed {
		return
	}
	v.endIfDue(t)
	v.payVariableInterest(t)
	if r := v.reviews[t.number]; r == nil || r.concluded() {
		v.trades.remove(t)
	}
}

// lastDayOf returns a trade's end or settlement date. An open repo that has no
// end yet can run until just before the first of its securities matures.
func (v *Venue) lastDayOf(t *trade) unit.Date {
	if t.key.openEnded && t.key.end == 0 && t.collateral != nil {
		return v.marketOf(t).lastDayBefore(v.firstMaturity(t.collateral))
	}
	return v.instrumentOf(&t.key).lastDay(&t.key, t.delivery)
}

func (v *Venue) firstMaturity(holdings []holding) unit.Date {
	maturity := unit.MaxDate
	for _, h := range holdings {
		if h.security != 0 {
			maturity = min(maturity, v.securities[h.security-1].bond.Maturity)
		}
	}
	return maturity
}
