package members

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// ToAccept stands for taking what another firm has made, which every firm in a market may do.
const ToAccept message.Function = 0

var functionOf = [...]message.Function{
	message.ViaOrderBook: message.CanOrderBook, message.ViaQuote: message.CanQuote, message.ViaOfferToAll: message.CanOfferToAll,
	message.ViaAddressed: message.CanAddress, message.ViaPreArranged: message.CanPreArrange,
	message.ViaRFQ: message.CanAddress, message.ViaIndication: message.CanAddress, message.ViaBroker: message.CanBroker,
}

// FunctionOf gives the function that a firm needs to make each kind of offer.
// Answering a request takes that of an addressed offer.
func FunctionOf(via message.Via) message.Function { return functionOf[via] }

// CheckMayEnter is the first check of an order, a quote, an offer or a request: that
// the firm may use a function in the instrument, and that its market takes entries.
func (p *Part) CheckMayEnter(f *Firm, in *reference.Instrument, name *message.Book, function message.Function) (r refuse.Refusal) {
	m := in.Market
	if s := f.SeatIn(m); s == nil || function != message.CanOrderBook || m.Terms.RegisteredSoftware.Value || !p.admitted(f, s, m).mayOrder {
		r = p.CheckMayTrade(f, m, function)
	}
	if in.IsOwnPool() && function != message.CanRFQ {
		r = refuse.First(r, refuse.Name(cause.NotOwnPool, in.Basket.Name))
	}
	if name.Against != "" {
		r = refuse.First(r, p.ref.CheckAgainst(name))
	}
	if !m.TakesEntries() {
		r = r.Or(m.CheckTakesEntries(p.k.Now))
	}
	if len(m.Stopped) != 0 {
		r = r.Or(in.CheckNotHalted())
	}
	return r
}

// CheckMayTrade holds a firm, and the software of the command in hand, to the
// conditions for using a function in a market.
func (p *Part) CheckMayTrade(f *Firm, m *reference.Market, function message.Function) refuse.Refusal {
	return refuse.First(p.CheckSoftware(m), p.CheckFirm(f, m, function))
}

// CheckFirm covers entitlement and standing.
func (p *Part) CheckFirm(f *Firm, m *reference.Market, function message.Function) refuse.Refusal {
	if r := p.CheckEntitled(f, m, function); r.Refused() {
		return r
	}
	return p.CheckNotStopped(f, m)
}

// CheckNotStopped covers suspension and the kill switch.
func (p *Part) CheckNotStopped(f *Firm, m *reference.Market) refuse.Refusal {
	if f.Killed {
		return refuse.First(p.CheckNotSuspended(f, m), refuse.Name(cause.Killed, f.Name))
	}
	return p.CheckNotSuspended(f, m)
}

// CheckEntitled covers what a firm is and has, whatever its standing.
func (p *Part) CheckEntitled(f *Firm, m *reference.Market, function message.Function) refuse.Refusal {
	switch class := f.Profile.Class; {
	case !f.IsIn(m):
		return f.CheckSeated(m)
	case function == message.CanBroker && class != message.Broker:
		return refuse.Name(cause.NotABroker, f.Name)
	case function == message.CanBroker:
		return refuse.None
	case class == message.Broker || class == message.ClearingAgent:
		return refuse.Name(cause.NotATrader, f.Name)
	}
	onBook := function == message.CanOrderBook || function == message.CanQuote
	return refuse.First(p.checkClearing(f, m, onBook), f.checkCredentials(m, onBook), f.CheckClass(m, function), p.checkNotWaived(f, m, function))
}

// checkClearing asks that a firm can reach the market's clearing house: as a member,
// through one, or by RFQ alone under a sponsor.
func (p *Part) checkClearing(f *Firm, m *reference.Market, onBook bool) refuse.Refusal {
	t := &m.Terms
	throughMember := f.Clearer != 0 && !p.Firm(f.Clearer).Left && p.clearsForOthers(p.Firm(f.Clearer), m)
	switch {
	case m.Bilateral, throughMember && !t.DirectMembers.Value, f.isClearingMemberIn(m):
		return refuse.None
	case !t.SponsoredRFQ.Value || !throughMember && !hasHouseOf(message.Some(f.Profile.SponsoredAt), m):
		return refuse.Name(cause.NotClearingMember, m.About.Clearing)
	case onBook:
		return refuse.Name(cause.SponsoredRFQOnly, m.About.Clearing)
	}
	return refuse.None
}

// clearsForOthers holds for a member. The first rules took a firm that names only a sponsor for one.
func (p *Part) clearsForOthers(f *Firm, m *reference.Market) bool {
	return f.isClearingMemberIn(m) || hasHouseOf(f.Profile.MemberOf, m) && !p.k.Has(rules.StandingHoldsAtEachStep)
}

func hasHouseOf(houses message.Optional[[]message.Clearing], m *reference.Market) bool {
	return slices.Contains(houses.Value, m.About.Clearing) || holdsOne(houses, m.Terms.AlsoClearedBy)
}

// isClearingMemberIn takes a firm that names no houses to be in all, unless it names a clearer or a sponsor.
func (f *Firm) isClearingMemberIn(m *reference.Market) bool {
	profile := &f.Profile
	return hasHouseOf(profile.MemberOf, m) && (profile.MemberOf.Set || f.Clearer == 0 && len(profile.SponsoredAt) == 0)
}

// checkCredentials covers the other requirements of BrokerTec's Annex 1.
func (f *Firm) checkCredentials(m *reference.Market, onBook bool) refuse.Refusal {
	profile, t := &f.Profile, &m.Terms
	needsAccount := len(t.SettlementFacilities) != 0 && (onBook || t.RFQNeedsAccount.Value)
	if needsAccount && !holdsOne(profile.AccountsAt, t.SettlementFacilities) {
		return refuse.Name(cause.NoAccount, m.Name)
	}
	if t.PrimaryDealers.Value && !holdsOne(profile.PrimaryDealerIn, []message.Label{t.Country.Value}) {
		return refuse.Name(cause.NotPrimaryDealer, t.Country.Value)
	}
	return refuse.None
}

// holdsOne treats a list that is absent as having everything in it.
func holdsOne[T comparable](held message.Optional[[]T], wanted []T) bool {
	return !held.Set || slices.ContainsFunc(wanted, func(one T) bool { return slices.Contains(held.Value, one) })
}

// CheckClass covers Eurex's classes of participant, which apply in a market that has a segment.
func (f *Firm) CheckClass(m *reference.Market, function message.Function) refuse.Refusal {
	profile, segment, faces := &f.Profile, m.About.Segment, m.Terms.Faces.Value
	switch {
	case segment == 0:
		return refuse.None
	case profile.Class == message.RealEconomy && segment != message.SegmentETriParty && segment != message.SegmentSelectInvest:
		return refuse.Name(cause.ClassNotInSegment, segment.String())
	case function == ToAccept || function == message.CanPreArrange:
		return refuse.None
	case profile.Domicile == message.Ontario:
		return refuse.For(cause.FunctionNotInOntario)
	case function == message.CanQuote && profile.Domicile == message.UnitedStates:
		return refuse.For(cause.NoQuoteBookInUS)
	case (function == message.CanQuote || function == message.CanAddress) && faces != message.FacesListed && !profile.Qualified():
		return refuse.Name(cause.FunctionNotForClass, function.String())
	}
	return refuse.None
}
