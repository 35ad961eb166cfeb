package venue

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/orders"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// snapshotVersion is a snapshot's first byte.
const snapshotVersion = 1

// snapshot starts a venue's stored state. The books follow, and then the trades.
//
// It has each part's Stored, in the layout of the first release. Here and in all that
// it holds, a field is known by its place. So a new one is tagged wire:"added=N", as in
// a message, and is zero under the rules before N, whose snapshots older releases read.
//
//wire:record
type snapshot struct {
	state       state
	credit      []risk.Line
	quotes      []*orders.Quote
	offers      []*negotiation.Offer
	rfqs        []*negotiation.RFQ
	reviews     []*trades.Review
	ended       []*trades.Accrual `wire:"added=2"`
	untold      []orders.Untold   `wire:"added=2"`
	untoldUntil unit.Time         `wire:"added=2"`

	clientIDs []orders.ClientID `wire:"added=2"`

	books, orders, trades int64
}

type state struct {
	kernel.Stored
	lastOrder       message.OrderNumber
	lastTrade       message.TradeNumber
	calendars       []*reference.Calendar
	markets         []*reference.Market
	securities      []*reference.Security
	baskets         []*reference.Basket
	firms           []*members.Firm
	users           []*members.User
	links           []*members.Link
	software        []members.Software
	lastRFQ         message.RFQNumber
	lastProposal    message.ProposalNumber
	lastLevels      []orders.LastLevel
	estr, sonia     []finance.RateStep
	misuseThreshold message.Count
	staged          stagedImport
}

// assemble builds the parts from what they stored, from the bottom up.
func assemble(stored *snapshot) *Venue {
	s := &stored.state
	v := &Venue{k: kernel.New(s.Stored), staged: s.staged}
	v.ref = reference.New(v.k, reference.Stored{Calendars: s.calendars, Markets: s.markets, Securities: s.securities, Baskets: s.baskets, ESTR: s.estr, SONIA: s.sonia})
	v.members = members.New(v.k, v.ref,
		members.Stored{Firms: s.firms, Users: s.users, Links: s.links, Software: s.software, MisuseThreshold: s.misuseThreshold}, stored.credit)
	v.trades = trades.New(v.k, v.ref, v.members, trades.Stored{Last: s.lastTrade, LastProposal: s.lastProposal, Reviews: stored.reviews, Ended: stored.ended})
	v.orders = orders.New(v.k, v.ref, v.members, v.trades, orders.Stored{
		Last: s.lastOrder, LastLevels: s.lastLevels, Quotes: stored.quotes, Untold: stored.untold, UntoldUntil: stored.untoldUntil,
	})
	v.negotiation = negotiation.New(v.k, v.ref, v.members, v.trades, v.orders, negotiation.Stored{LastRFQ: s.lastRFQ, Offers: stored.offers, RFQs: stored.rfqs})
	v.View = query.New(v.k, v.ref, v.members, v.trades, v.orders, v.negotiation)
	v.routes = indexRoutes(v.everyRoute())
	v.k.SetTimer(v.staged.lapses, kernel.ImportLapses, 0)
	return v
}

// referenceData returns the state of the kernel, the reference data and the firms.
func (v *Venue) referenceData() state {
	ref := &v.ref.Stored
	return state{
		Stored: v.k.Stored, firms: v.members.Firms,
		calendars: ref.Calendars, markets: ref.Markets, securities: ref.Securities, baskets: ref.Baskets, estr: ref.ESTR, sonia: ref.SONIA,
	}
}

// Snapshot returns the whole state. Equal states give equal bytes.
func (v *Venue) Snapshot() []byte {
	m, t, o, n := &v.members.Stored, v.trades.Stored(), v.orders.Stored(), v.negotiation.Stored()
	stored := snapshot{
		state: v.referenceData(), credit: v.members.CreditLines(), quotes: o.Quotes, offers: n.Offers, rfqs: n.RFQs, reviews: t.Reviews, ended: t.Ended,
		untold: o.Untold, untoldUntil: o.UntoldUntil, clientIDs: v.orders.ClientIDs(), trades: int64(v.trades.Live()),
	}
	stored.books, stored.orders = v.orders.Counts()
	s := &stored.state
	s.users, s.links, s.software, s.misuseThreshold = m.Users, m.Links, m.Software, m.MisuseThreshold
	s.lastTrade, s.lastProposal, s.lastOrder, s.lastLevels, s.lastRFQ, s.staged = t.Last, t.LastProposal, o.Last, o.LastLevels, n.LastRFQ, v.staged

	room := 72*(stored.orders+int64(len(stored.untold))) + 160*stored.trades + 64*int64(len(stored.credit)) + 64<<10
	data := encodeSnapshot(append(make([]byte, 0, room), snapshotVersion), &stored)
	return v.trades.AppendTrades(v.orders.AppendBooks(data))
}

// Restore returns the venue that gave a snapshot, or a new one for nil. The
// caller vouches, by a checksum, that the bytes are those that Snapshot returned.
func Restore(data []byte) (*Venue, error) {
	if data == nil {
		return New(), nil
	}
	if len(data) == 0 || data[0] == 0 {
		return nil, errors.New("the snapshot has no format version")
	}
	if err := format.Check("the snapshot", uint64(data[0]), snapshotVersion); err != nil {
		return nil, err
	}
	var stored snapshot
	c := decodeSnapshot(wire.Start(data[1:]), &stored)
	if c.Err() != nil {
		return nil, unreadableSnapshot(c.Err())
	}
	if err := checkKnown(stored.state.LaterRules); err != nil {
		return nil, format.Newer("the snapshot", err)
	}
	v := assemble(&stored)
	c = v.orders.RestoreBooks(c, stored.books, stored.orders)
	if err := v.trades.RestoreTrades(c, stored.trades).Finish(); err != nil {
		return nil, unreadableSnapshot(err)
	}
	v.orders.RestoreClientIDs(stored.clientIDs)
	v.k.DropFiredTimers()
	return v, nil
}

func unreadableSnapshot(err error) error {
	if errors.Is(err, wire.ErrNewer) {
		return format.Newer("the snapshot", err)
	}
	return fmt.Errorf("reading the snapshot: %w", err)
}
