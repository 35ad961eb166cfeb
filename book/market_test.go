package book_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

const (
	firmA book.Firm = iota + 1
	firmB
	firmC
)

// lines is credit by pair of firms. A pair that is not listed has no limit.
type lines map[[2]book.Firm]unit.Nominal

func pair(a, b book.Firm) [2]book.Firm { return [2]book.Firm{min(a, b), max(a, b)} }

func (l lines) Left(a, b book.Firm) unit.Nominal {
	if a == b {
		panic("asked for a firm's credit with itself")
	}
	if left, limited := l[pair(a, b)]; limited {
		return left
	}
	return math.MaxInt64
}

// market is one book to tell an example with. Its orders get the ids 1, 2, 3
// and so on, and it checks the invariants after each call.
type market struct {
	t      *testing.T
	pool   *book.Pool
	book   *book.Book
	self   book.SelfMatch
	orders []book.Order // as entered
}

// newMarket has a minimum of 10 and a lot of 1, unless the rules say otherwise.
func newMarket(t *testing.T, rules book.Rules) *market {
	if rules.Minimum == 0 {
		rules.Minimum = 10
	}
	rules.Lot = max(rules.Lot, 1)
	pool := book.NewPool()
	return &market{t: t, pool: pool, book: pool.NewBook(&rules, 0)}
}

type option func(*book.Order)

func show(n unit.Nominal) option    { return func(o *book.Order) { o.Show = n } }
func minPart(n unit.Nominal) option { return func(o *book.Order) { o.MinPart = n } }
func allOrNothing(o *book.Order)    { o.AllOrNothing = true }

func (m *market) bid(firm book.Firm, kind book.Kind, open unit.Nominal, limit unit.Level, options ...option) result {
	return m.submit(book.Order{Firm: firm, Side: book.Bid, Kind: kind, Open: open, Limit: limit}, options)
}

func (m *market) offer(firm book.Firm, kind book.Kind, open unit.Nominal, limit unit.Level, options ...option) result {
	return m.submit(book.Order{Firm: firm, Side: book.Offer, Kind: kind, Open: open, Limit: limit}, options)
}

func (m *market) submit(o book.Order, options []option) result {
	o.ID = book.ID(len(m.orders) + 1)
	for _, apply := range options {
		apply(&o)
	}
	m.orders = append(m.orders, o)
	return m.result(m.pool.Submit(m.book, &o, m.self))
}

func (m *market) amend(id book.ID, open unit.Nominal, limit unit.Level) result {
	return m.result(m.pool.Amend(m.ref(id), limit, open, m.self))
}

func (m *market) ref(id book.ID) book.Ref { return m.pool.Find(m.orders[id-1].Firm, id) }

func (m *market) order(id book.ID) book.Order { return m.pool.Order(m.ref(id)) }

// holds requires the ids of the bids and then the offers, in rank order.
func (m *market) holds(want ...book.ID) {
	m.t.Helper()
	var got []book.ID
	for _, ref := range m.pool.AppendBook(nil, m.book) {
		got = append(got, m.pool.Order(ref).ID)
	}
	require.Equal(m.t, want, got)
}

func (m *market) shows(side book.Side, viewer book.Firm, want ...book.Depth) {
	m.t.Helper()
	require.Equal(m.t, want, m.pool.AppendDepth(nil, m.book, side, viewer, math.MaxInt))
}

func depth(shown unit.Nominal, level unit.Level) book.Depth {
	return book.Depth{Level: level, Shown: unit.VolumeOf(shown)}
}

type result struct {
	t       *testing.T
	effects []book.Effect
	ok      bool
}

func (m *market) result(effects []book.Effect, ok bool) result {
	require.NoError(m.t, m.pool.Check(m.book))
	r := result{t: m.t, ok: ok}
	for _, e := range effects {
		require.Equal(m.t, m.orders[e.ID-1].Firm, e.Firm)
		e.Firm = 0
		r.effects = append(r.effects, e)
	}
	return r
}

func (r result) gives(want ...book.Effect) {
	r.t.Helper()
	require.True(r.t, r.ok, "the order was refused")
	require.Equal(r.t, want, r.effects)
}

func (r result) isRefused() {
	r.t.Helper()
	require.False(r.t, r.ok, "the order was accepted")
	require.Empty(r.t, r.effects)
}

func fill(id book.ID, quantity unit.Nominal, level unit.Level) book.Effect {
	return book.Effect{Outcome: book.Fill, ID: id, Quantity: quantity, Level: level}
}

func cancel(why book.Outcome, id book.ID, open unit.Nominal, limit unit.Level) book.Effect {
	return book.Effect{Outcome: why, ID: id, Quantity: open, Level: limit}
}
