package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// TradeState is a live trade, with both sides' names and ids. Its Match and Legs are
// for package view to redact, as events to that Audience.
type TradeState struct {
	message.Match
	MatchedAt       unit.Time                          `json:"matched_at"`
	State           message.Label                      `json:"state"`
	NeedsAllocation bool                               `json:"needs_allocation,omitempty"`
	Changed         bool                               `json:"changed,omitempty"` // so its legs are no longer those confirmed, and are left out
	Review          message.Stage                      `json:"review,omitempty"`
	Proposal        message.Optional[message.Proposed] `json:"proposal,omitempty"` // that waits for an answer
	Legs            []message.Confirmation             `json:"legs,omitempty"`
	Audience        Audience                           `json:"-"`
}

// maxTradesSearched keeps one page from holding up the loop.
const maxTradesSearched = 50_000

// Trades lists live trades, newest first. A page may be short, or empty, before the last.
func (r Reader) Trades() (page Page[TradeState]) {
	q, newest, oldest := r.query, r.v.lastTrade, message.TradeNumber(1)
	if q.After != 0 {
		newest = min(newest, message.TradeNumber(q.After-1))
	}
	if q.Trade != 0 {
		newest, oldest = min(newest, q.Trade), q.Trade
	}
	chosen := func(t *trade) bool {
		return t != nil && t.number <= newest && t.number >= oldest && r.inMarket(t.key.market) && (r.covers(t.buyer) || r.covers(t.seller))
	}
	add := func(t *trade) bool { return page.add(q, uint64(t.number), func() TradeState { return r.v.stateOf(t) }) }
	if q.Trade == 0 && r.v.trades.live <= maxTradesSearched { // however far apart their numbers are
		for _, t := range slices.Backward(r.v.trades.inOrder(chosen)) {
			if !add(t) {
				break
			}
		}
		return page
	}
	for number := newest; number >= oldest && page.Next == 0; number-- {
		if t := r.v.trades.find(number); newest-number == maxTradesSearched {
			page.Next = uint64(number + 1)
		} else if chosen(t) {
			add(t)
		}
	}
	return page
}

func (v *Venue) stateOf(t *trade) TradeState {
	s := TradeState{
		Match: message.Match{
			Trade: t.number, Parties: v.partiesOf(t), BidID: t.bid.id, OfferID: t.offer.id, Book: v.nameOf(&t.key),
			Quoted: quoted(t.level, v.marketOf(t).isRepo), Quantity: t.quantity, UnwindUntil: t.unwindUntil, AllocateBy: t.allocateBy, Via: t.via,
		},
		MatchedAt: t.matchedAt, State: "pending", NeedsAllocation: t.holdings() == nil, Audience: v.toParties(t, Sided),
	}
	switch {
	case t.confirmed:
		s.State = "confirmed"
	case v.now < t.unwindUntil:
		s.State = "unwind"
	case s.NeedsAllocation:
		s.State = "awaiting_allocation"
	}
	if r := v.reviews[t.number]; r != nil {
		s.Review = r.stage
	}
	if d := t.more; d != nil {
		if s.SpreadLevel, s.Reverses, s.Changed = d.spread, d.reverses, d.cash != nil || d.rates != nil; len(d.legs) != 0 {
			s.Package = d.legs[0]
		}
		if d.proposal != nil {
			s.Proposal = message.Some(*v.proposed(t, d.proposal))
		}
	}
	if !s.Changed {
		for i, h := range t.holdings() {
			leg := *v.confirmationOf(t, h)
			leg.UTI = message.UTI([]byte(v.uti(t, i)))
			s.Legs = append(s.Legs, leg)
		}
	}
	return s
}

// ReviewState is an open review.
type ReviewState struct {
	message.Review
	Lapses unit.Time `json:"lapses"`
}

// Reviews lists the open reviews, by trade.
func (r Reader) Reviews() (page Page[ReviewState]) {
	chosen := func(each *review) bool {
		return uint64(each.trade) > r.query.After && !each.concluded() && (r.covers(each.buyer) || r.covers(each.seller))
	}
	for _, each := range r.v.reviews.inOrder(chosen) {
		page.add(r.query, uint64(each.trade), func() ReviewState {
			return ReviewState{message.Review{Trade: each.trade, Procedure: each.procedure, Stage: each.stage, By: each.by}, each.lapses}
		})
	}
	return page
}

// The directions of a request or an offer, for one of its firms.
const sent, received message.Label = "sent", "received"

// firmsKey orders the copies that firms have of numbered things.
func firmsKey(number uint64, id FirmID) uint64 { return number<<16 | uint64(id) }

// copiesFor returns those of a thing's firms whose copies belong on this page or a later one.
func (r Reader) copiesFor(number uint64, firms ...FirmID) []FirmID {
	firms = slices.DeleteFunc(firms, func(id FirmID) bool { return !r.covers(id) || firmsKey(number, id) <= r.query.After })
	slices.Sort(firms)
	return slices.Compact(firms)
}

// RFQState is one firm's copy of a live request.
type RFQState struct {
	Direction message.Label `json:"direction"`
	message.RFQReceived
}

// RFQs lists live requests, oldest first. An operator without a participant gets every firm's copy.
func (r Reader) RFQs() (page Page[RFQState]) {
	v := r.v
	for _, q := range v.rfqs.inOrder(func(q *rfq) bool { return r.inMarket(v.marketOfLegs(q.legs).id) }) {
		for _, id := range r.copiesFor(uint64(q.number), append([]FirmID{q.from}, q.to...)...) {
			if !page.add(r.query, firmsKey(uint64(q.number), id), func() RFQState { return v.copyOfRFQ(q, id) }) {
				return page
			}
		}
	}
	return page
}

func (v *Venue) copyOfRFQ(q *rfq, id FirmID) RFQState {
	s := RFQState{received, message.RFQReceived{Enquiry: v.enquiry(q, v.firms[id-1])}}
	if id == q.from {
		s.Direction = sent
	} else if v.marketOfLegs(q.legs).discloses() {
		s.From = v.firms[q.from-1].name
	}
	return s
}

// OfferState is one firm's copy of a live offer. Only its maker's has the id.
type OfferState struct {
	Direction message.Label `json:"direction"`
	ID        message.ID    `json:"id,omitempty"`
	message.OfferReceived
}

// Offers lists live offers as RFQs lists requests.
func (r Reader) Offers() (page Page[OfferState]) {
	v := r.v
	chosen := func(o *offer) bool {
		return (r.covers(o.maker) || r.covers(o.first) || r.covers(o.second)) && r.inMarket(v.marketOfLegs(o.legs).id)
	}
	for _, o := range v.offers.inOrder(chosen) {
		for _, id := range r.copiesFor(uint64(o.number), o.maker, o.first, o.second) {
			if !page.add(r.query, firmsKey(uint64(o.number), id), func() OfferState { return v.copyOfOffer(o, id) }) {
				return page
			}
		}
	}
	return page
}

func (v *Venue) copyOfOffer(o *offer, id FirmID) OfferState {
	s, brokered := OfferState{Direction: received}, o.via == message.ViaBroker
	switch {
	case id == o.maker:
		if s.Direction, s.ID, s.Proposition = sent, o.id, v.proposition(o, id, o.first, false); brokered {
			s.Counterparty = ""
		}
	case !brokered:
		s.Proposition = v.proposition(o, id, o.maker, true)
	case id == o.first:
		s.Proposition, s.Broker = v.proposition(o, id, o.second, false), v.firms[o.maker-1].name
	default:
		s.Proposition, s.Broker = v.proposition(o, id, o.first, true), v.firms[o.maker-1].name
	}
	return s
}
