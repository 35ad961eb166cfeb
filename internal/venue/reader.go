package venue

import (
	"errors"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Query narrows a list, and picks a page of it. A list ignores the fields that it has no use for.
type Query struct {
	Participant message.Participant
	Market      message.Market
	ISIN        message.ISIN
	Basket      message.Basket
	Trade       message.TradeNumber
	Levels      int
	After       uint64 // the Next of the page before
	Limit       int    // at least 1
}

// Page is part of a list. Next is zero at the list's end.
type Page[Item any] struct {
	Items []Item
	Next  uint64

	last uint64
}

// add reports whether there was room. Keys are above zero, and come in the list's order.
func (p *Page[Item]) add(q *Query, key uint64, item func() Item) bool {
	if len(p.Items) == q.Limit {
		p.Next = p.last
		return false
	}
	p.Items, p.last = append(p.Items, item()), key
	return true
}

// pageOf pages a list whose entries keep their places.
func pageOf[Entry, Item any](q *Query, all []Entry, chosen func(Entry) bool, item func(Entry) Item) (p Page[Item]) {
	for at := q.After; at < uint64(len(all)); at++ {
		if chosen(all[at]) && !p.add(q, at+1, func() Item { return item(all[at]) }) {
			break
		}
	}
	return p
}

// Reader answers one user's query between two commands. It tells nothing that the
// user's events and the commands depth and usage would not, and changes nothing.
type Reader struct {
	v      *Venue
	user   *user
	query  *Query
	firm   *firm   // nil unless the query names one
	market *market // likewise
}

// These are a Reader's refusals. A firm's users get one answer for a stranger and for no firm at all.
var (
	ErrNoUser      = errors.New("the user has been removed")
	ErrNotEntitled = errors.New("the participant is unknown or not the user's, or is not in the market")
	ErrNoMarket    = errors.New("there is no such market")
)

// Read returns a Reader, which is good until the next command.
func (v *Venue) Read(name message.User, q Query) (Reader, error) {
	r := Reader{v, v.names.users[name], &q, v.names.firms[q.Participant], v.names.markets[q.Market]}
	switch {
	case r.user == nil || r.user.role == 0:
		return r, ErrNoUser
	case q.Participant != "" && (r.firm == nil || !r.user.actsFor(r.firm, toRead)):
		return r, ErrNotEntitled
	case q.Market != "" && r.market == nil:
		return r, ErrNoMarket
	}
	return r, nil
}

// covers reports whether a firm's affairs are asked for, and are the user's to see.
func (r Reader) covers(id FirmID) bool {
	return id != 0 && (r.firm == nil || r.firm.id == id) && r.user.actsFor(r.v.firms[id-1], toRead)
}

func (r Reader) inMarket(id marketID) bool { return r.market == nil || r.market.id == id }

func (r Reader) listedIn(set marketSet) bool { return r.market == nil || set.has(r.market) }

// MarketState is a market as it stands. Member says that the user may see its books.
type MarketState struct {
	message.MarketName
	Product message.Product `json:"product"`
	Phase   message.Phase   `json:"phase"`
	Halted  bool            `json:"halted"`
	Member  bool            `json:"member"`
	Stopped []message.Label `json:"halted_instruments,omitempty"`
	Terms   message.Terms   `json:"terms"`
}

// Markets lists the markets.
func (r Reader) Markets() Page[MarketState] {
	return pageOf(r.query, r.v.markets, func(m *market) bool { return r.inMarket(m.id) }, func(m *market) MarketState {
		state := MarketState{MarketName: m.about, Product: m.terms.Product.Value, Phase: m.phase, Halted: m.halted, Member: r.v.maySee(r.user, m), Terms: m.terms}
		for _, id := range m.stopped {
			state.Stopped = append(state.Stopped, r.v.instrumentIn(m, id).label())
		}
		return state
	})
}

// SecurityState is a security and its latest price.
type SecurityState struct {
	message.Security
	CleanPrice unit.Price  `json:"clean_price,omitempty"`
	IndexRatio unit.Factor `json:"index_ratio,omitempty"`
}

// Securities lists the securities.
func (r Reader) Securities() Page[SecurityState] {
	chosen := func(s *security) bool { return r.listedIn(s.markets) && unsetOr(r.query.ISIN, s.terms.ISIN) }
	return pageOf(r.query, r.v.securities, chosen, func(s *security) SecurityState {
		state := SecurityState{s.terms, s.clean, s.ratio}
		state.Markets = r.v.namesIn(s.markets)
		return state
	})
}

// Baskets lists the baskets. A pool that awaits admission is its owner's secret.
func (r Reader) Baskets() Page[message.AddBasket] {
	chosen := func(b *basket) bool {
		return r.listedIn(b.markets) && unsetOr(r.query.Basket, b.name) && (b.proposedIn == 0 || r.covers(b.owner))
	}
	return pageOf(r.query, r.v.baskets, chosen, r.v.describeBasket)
}

// FirmState is a participant and its standing.
type FirmState struct {
	Participant       message.Participant `json:"participant"`
	Markets           []message.Market    `json:"markets"`
	Killed            bool                `json:"killed"`
	Suspended         bool                `json:"suspended"`
	Suspensions       []Suspension        `json:"suspensions,omitempty"`
	LiveOrders        message.Count       `json:"live_orders"`
	MessagesPerSecond uint32              `json:"messages_per_second,omitempty"`
	message.Profile
}

// Suspension has no segment if it is from every market, and no end if it lasts until reinstatement.
type Suspension struct {
	Segment message.Segment `json:"segment,omitempty"`
	Until   unit.Time       `json:"until,omitempty"`
}

// Participants lists the user's firms, or for an operator all.
func (r Reader) Participants() Page[FirmState] {
	return pageOf(r.query, r.v.firms, func(f *firm) bool { return r.covers(f.id) }, func(f *firm) FirmState {
		state := FirmState{
			Participant: f.name, Killed: f.killed, Suspended: len(f.suspensions) != 0, Profile: f.profile,
			LiveOrders: message.Count(r.v.pool.Live(book.Firm(f.id))), MessagesPerSecond: f.messagesPerSecond,
		}
		for _, s := range f.seats {
			state.Markets = append(state.Markets, r.v.markets[s.market-1].name)
		}
		for _, s := range f.suspensions {
			state.Suspensions = append(state.Suspensions, Suspension{s.segment, s.until})
		}
		return state
	})
}

// Users lists the users, to an operator.
func (r Reader) Users() Page[message.Account] {
	return pageOf(r.query, r.v.users, func(u *user) bool { return u.role != 0 && r.user.role == message.Operator }, r.v.accountOf)
}
