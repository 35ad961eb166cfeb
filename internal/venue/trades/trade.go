package trades

import (
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Stage is how far a trade has come.
//
//	Matched ─▶ Confirmed ⇄ Reversed
//	   └───────────┴──────────┴─────▶ Gone
type Stage uint8

const (
	// Gone is void, or past its last day. Its memory waits for another trade.
	Gone Stage = iota
	// Matched waits for any of: the end of its unwind period, its allocation, a
	// clearing agent's approval, and its other legs.
	Matched
	// Confirmed binds both parties.
	Confirmed
	// Reversed is confirmed, and an opposite trade undoes it. Voiding that one confirms it again.
	Reversed
)

// Trade is one match between two firms. Its memory is reused, so refer to it by
// number between commands.
type Trade struct {
	Number        message.TradeNumber
	Key           reference.Key // with the end as it now stands
	Buyer, Seller kernel.FirmID
	Stage         Stage
	via           message.Via
	usesCredit    bool
	inCash        bool // the seller splits its cash, not its nominal
	atFullValue   bool // as its book was
	delivery      unit.Date
	bid, offer    orderName
	level         unit.Level // the last that is agreed, like Quantity
	Quantity      unit.Nominal
	dirty         unit.Price // of a specific security, at the match
	fixed                    // likewise
	collateral    []holding  // once it is allocated or changed: the last that is agreed

	matchedAt    unit.Time
	confirmedAt  unit.Time
	unwindUntil  unit.Time // zero if there is no unwind period
	allocateBy   unit.Time // zero if it needs no allocation
	ends, leaves unit.Time // when its last day begins, and is over

	// Most trades have none of these.
	reverses   message.TradeNumber
	group      *group
	clearing   *clearing
	history    *history
	proposal   *proposal
	houses     *houses
	allocation *allocation
}

// group is the trades that were made together: a spread or a package.
type group struct {
	legs   []message.TradeNumber // all of them
	spread message.Optional[unit.Rate]
}

// clearing is a trade's way into a clearing house, where that takes steps.
type clearing struct {
	approver kernel.FirmID // the clearing agent whose word it waits for
	investor kernel.FirmID // the Select Invest party
	status   message.Status
	deadline unit.Time // for approval or novation
}

// history is what has happened, or is set to happen, between a repo's start and its end.
type history struct {
	cash          []finance.CashStep // since its first change
	rates         []finance.RateStep
	positions     []position                      `wire:"added=2"` // since its collateral first changed
	utiPrefix     message.Optional[message.Label] `wire:"added=2"` // once its market has another
	largest       unit.Nominal                    // of its past amounts
	payDates      []unit.Date                     // of interest, before the end
	paidUntil     unit.Date
	termDays      unit.Date // by which a loan extends
	lastExtension bool
	made          message.Optional[unit.Level] `wire:"added=2"` // the level that a survey tests, once the trade has changed
	operatorsEnd  unit.Date                    `wire:"added=2"` // of an open repo, which no notice can move
	standing      *standing                    `wire:"added=2"` // while it is reversed
	cameLate      bool                         `wire:"added=2"` // its first delivery was moved after it had been paid for
}

// read returns a copy of one of a trade's optional parts, which is zero if it has none.
func read[T any](part *T) (copied T) {
	if part != nil {
		return *part
	}
	return copied
}

// write returns one of a trade's optional parts to change, and makes it if need be.
func write[T any](part **T) *T {
	if *part == nil {
		*part = new(T)
	}
	return *part
}

// orderName has the number too, because a firm may use an id again.
type orderName struct {
	id     message.ID
	number message.OrderNumber
}

// holding is an amount of a security at a dirty price, or with no security, an
// amount of a triparty basket.
type holding struct {
	security reference.SecurityID
	nominal  unit.Nominal
	dirty    unit.Price
	cash     unit.Cash // set where it does not follow from one price
	fixed
}

// fixed is what a holding's cash takes from reference data, beside its price, as it was when the holding was agreed.
type fixed struct {
	ratio   unit.Factor                 `wire:"added=2"` // an inflation bond's
	edition reference.Edition           `wire:"added=2"` // once the security is corrected
	coupons message.Optional[unit.Cash] `wire:"added=2"` // what a buy/sell-back's confirmation takes off the end cash
	indexed *indexedCoupons             `wire:"added=2"`
}

// indexedCoupons is the coupons of a buy/sell-back whose own days had an index ratio. It is never changed, so holdings can share it.
type indexedCoupons struct {
	ratios []finance.CouponRatio
}

// position is the collateral that a trade has from a day on.
type position struct {
	from      unit.Date
	quantity  unit.Nominal
	holdings  []holding
	isResized bool // only the quantity differs from the one before
}

// IsConfirmed holds for a reversed trade too.
func (t *Trade) IsConfirmed() bool { return t.Stage >= Confirmed }

// isInReversal holds for a trade and its opposite, which must go on cancelling out.
func (t *Trade) isInReversal() bool { return t.Stage == Reversed || t.reverses != 0 }

func (t *Trade) isSpreadLeg() bool { return read(t.group).spread.Set }

// isChanged holds once the confirmations no longer give a trade's terms.
func (t *Trade) isChanged() bool { return read(t.history).cash != nil }

// holdings returns a trade's collateral. It has none until a basket is allocated.
func (t *Trade) holdings() []holding {
	if t.collateral != nil || t.allocateBy != 0 {
		return t.collateral
	}
	return []holding{t.whole()}
}

func (t *Trade) whole() holding {
	return holding{security: t.Key.Security, nominal: t.Quantity, dirty: t.dirty, fixed: t.fixed}
}

// firstLeg names a trade's spread or package, and is zero if it is in none.
func (t *Trade) firstLeg() message.TradeNumber {
	if t.group == nil {
		return 0
	}
	return t.group.legs[0]
}

func (t *Trade) sideOf(f *members.Firm) message.Side {
	if t.Buyer == f.ID {
		return message.Bid
	}
	return message.Offer
}

func (t *Trade) firmOn(side message.Side) kernel.FirmID {
	if side == message.Bid {
		return t.Buyer
	}
	return t.Seller
}

func (p *Part) marketOf(t *Trade) *reference.Market { return p.ref.Market(t.Key.Market) }

func (p *Part) firmsOf(t *Trade) [2]*members.Firm {
	return [...]*members.Firm{p.members.Firm(t.Buyer), p.members.Firm(t.Seller)}
}

func (p *Part) partiesOf(t *Trade) message.Parties {
	return message.Parties{Buyer: p.members.Firm(t.Buyer).Name, Seller: p.members.Firm(t.Seller).Name}
}

func (p *Part) toParties(t *Trade, flags kernel.Flags) kernel.Audience {
	return toBoth(p.marketOf(t), t.Buyer, t.Seller, flags)
}

func toBoth(m *reference.Market, buyer, seller kernel.FirmID, flags kernel.Flags) kernel.Audience {
	if m.Discloses() {
		flags |= kernel.Disclosed
	}
	return kernel.Audience{First: buyer, Second: seller, Flags: flags}
}

func (p *Part) tellParties(t *Trade, event message.Event) { p.k.Emit(p.toParties(t, 0), event) }

// legsOf returns the live trades of a spread or package, or else the one trade.
func (p *Part) legsOf(t *Trade) []*Trade {
	if t.group == nil {
		return []*Trade{t}
	}
	return p.stillLive(t.group.legs)
}
