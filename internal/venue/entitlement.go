package venue

import (
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// toAccept stands for taking what another firm has made, which every firm in a market may do.
const toAccept message.Function = 0

// checkMayTrade holds a firm, and the software of the command in hand, to the
// conditions for using a function in a market.
func (v *Venue) checkMayTrade(f *firm, m *market, function message.Function) refusal {
	return first(v.checkSoftware(m), v.checkFirm(f, m, function))
}

// checkFirm covers entitlement and standing.
func (v *Venue) checkFirm(f *firm, m *market, function message.Function) refusal {
	switch r := v.checkEntitled(f, m, function); {
	case refused(r):
		return r
	case f.killed:
		return first(v.checkNotSuspended(f, m), refuseOf(cause.Killed, f.name))
	}
	return v.checkNotSuspended(f, m)
}

func (v *Venue) checkEntitled(f *firm, m *market, function message.Function) refusal {
	p := &f.profile
	switch {
	case f.seatIn(m) == nil:
		return refuseOf(cause.NotInMarket, m.name)
	case function == message.CanBroker && p.Class != message.Broker:
		return refuseOf(cause.NotABroker, f.name)
	case function == message.CanBroker:
		return done
	case p.Class == message.Broker || p.Class == message.ClearingAgent:
		return refuseOf(cause.NotATrader, f.name)
	}
	onBook := function == message.CanOrderBook || function == message.CanQuote
	return first(v.checkClearing(f, m, onBook), f.checkCredentials(m, onBook), f.checkClass(m, function))
}

// checkClearing asks that a firm can reach the market's clearing house: as a member,
// through one, or by RFQ alone under a sponsor.
func (v *Venue) checkClearing(f *firm, m *market, onBook bool) refusal {
	p, t := &f.profile, &m.terms
	houses := append([]message.Clearing{m.about.Clearing}, t.AlsoClearedBy...)
	throughMember := f.clearer != 0 && holdsOne(v.firms[f.clearer-1].profile.MemberOf, houses)
	switch {
	case m.bilateral, throughMember && !t.DirectMembers.Value, f.isMemberOf(houses):
		return done
	case !t.SponsoredRFQ.Value || !throughMember && !holdsOne(message.Some(p.SponsoredAt), houses):
		return refuseOf(cause.NotClearingMember, m.about.Clearing)
	case onBook:
		return refuseOf(cause.SponsoredRFQOnly, m.about.Clearing)
	}
	return done
}

// isMemberOf takes a firm that names no houses to be in all, unless it names a clearer or a sponsor.
func (f *firm) isMemberOf(houses []message.Clearing) bool {
	p := &f.profile
	return holdsOne(p.MemberOf, houses) && (p.MemberOf.Set || f.clearer == 0 && len(p.SponsoredAt) == 0)
}

// checkCredentials covers the other requirements of BrokerTec's Annex 1.
func (f *firm) checkCredentials(m *market, onBook bool) refusal {
	p, t := &f.profile, &m.terms
	needsAccount := len(t.SettlementFacilities) != 0 && (onBook || t.RFQNeedsAccount.Value)
	if needsAccount && !holdsOne(p.AccountsAt, t.SettlementFacilities) {
		return refuseOf(cause.NoAccount, m.name)
	}
	if t.PrimaryDealers.Value && !holdsOne(p.PrimaryDealerIn, []message.Label{t.Country.Value}) {
		return refuseOf(cause.NotPrimaryDealer, t.Country.Value)
	}
	return done
}

// holdsOne treats a list that is absent as having everything in it.
func holdsOne[T comparable](held message.Optional[[]T], wanted []T) bool {
	return !held.Set || slices.ContainsFunc(wanted, func(one T) bool { return slices.Contains(held.Value, one) })
}

// checkClass covers Eurex's classes of participant, which apply in a market that has a segment.
func (f *firm) checkClass(m *market, function message.Function) refusal {
	p, segment, faces := &f.profile, m.about.Segment, m.terms.Faces.Value
	switch {
	case segment == 0:
		return done
	case p.Class == message.RealEconomy && segment != message.SegmentETriParty && segment != message.SegmentSelectInvest:
		return refuseOf(cause.ClassNotInSegment, segment.String())
	case function == toAccept || function == message.CanPreArrange:
		return done
	case p.Domicile == message.Ontario:
		return refuse(cause.FunctionNotInOntario)
	case function == message.CanQuote && p.Domicile == message.UnitedStates:
		return refuse(cause.NoQuoteBookInUS)
	case function == message.CanQuote && p.NoQuote,
		(function == message.CanQuote || function == message.CanAddress) && faces != message.FacesListed && !p.Qualified():
		return refuseOf(cause.FunctionNotForClass, function.String())
	}
	return done
}

// reviewEntitlements follows a change to firms or to a market, and ends whatever
// the firms, and those that they clear for, could not now enter.
func (v *Venue) reviewEntitlements(firms ...*firm) {
	changed := map[FirmID]bool{}
	for _, f := range firms {
		changed[f.id] = true
	}
	affected := slices.DeleteFunc(slices.Clone(v.firms), func(f *firm) bool { return !changed[f.id] && !changed[f.clearer] })
	v.endWhatIsBarred(message.EndNotEntitled, affected)
}

// endWhatIsBarred ends the orders, quotes, offers and requests of firms that may no longer have them.
func (v *Venue) endWhatIsBarred(reason message.Ending, firms []*firm) {
	refs := v.refs[:0]
	for _, f := range firms {
		v.indexSeats(f)
		refs = v.pool.AppendFirm(refs, book.Firm(f.id))
	}
	v.cancelEach(slices.DeleteFunc(refs, v.mayRest), reason)
	v.endOffers(reason, func(o *offer) bool {
		return slices.ContainsFunc([]FirmID{o.maker, o.first, o.second}, func(id FirmID) bool { return v.isBarred(id, o.legs, o.functionOf(id)) })
	})
	v.endRFQs(reason, func(q *rfq) bool { return v.isBarred(q.from, q.legs, message.CanRFQ) })
}

func (v *Venue) isBarred(id FirmID, legs []leg, function message.Function) bool {
	return id != 0 && refused(v.checkFirm(v.firms[id-1], v.marketOfLegs(legs), function))
}

func (v *Venue) mayRest(ref book.Ref) bool {
	o, function := v.pool.Order(ref), message.CanOrderBook
	if q := v.quotes.ledger[message.OrderNumber(o.Number)]; q != nil {
		function = functionOf[q.via()]
	}
	return !refused(v.checkFirm(v.firmOf(o.Firm), v.bookOf(ref).market, function))
}

// functionOf gives the function that a firm needs to make each kind of offer.
// Answering a request takes that of an addressed offer.
var functionOf = [...]message.Function{
	message.ViaOrderBook: message.CanOrderBook, message.ViaQuote: message.CanQuote, message.ViaOfferToAll: message.CanOfferToAll,
	message.ViaAddressed: message.CanAddress, message.ViaPreArranged: message.CanPreArrange,
	message.ViaRFQ: message.CanAddress, message.ViaIndication: message.CanAddress, message.ViaBroker: message.CanBroker,
}
