package book_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/check/plainbook"
	"github.com/tenor/tenor/unit"
)

func TestTheBookAgreesWithThePlainReference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		playTrial(t, map[string]int{}, func(label string) uint64 { return rapid.Uint64().Draw(t, label) })
	})
}

// Fixed seeds make this the same trials every time, so it can demand that they
// reach every situation.
func TestSeededTrialsAgreeAndReachEverySituation(t *testing.T) {
	reached := map[string]int{}
	var seed uint64
	defer func() { t.Log("last seed", seed, "reached", reached) }()
	for seed = range 1_000 {
		random := rand.New(rand.NewPCG(seed, 0))
		playTrial(t, reached, func(string) uint64 { return random.Uint64() })
	}
	situations := []string{
		"store refused", "amendment refused", "amendment in place", "amendment trades", "amended order gone",
		"fill or kill filled", "fill or kill undone", "rests through the other side", "credit line used up",
		"filled in both passes", "shows afresh", "passed over", "all or nothing filled", "fills its own firm",
		"depth screened", "restored", "book released", "widened", "narrowed", "index moving",
	}
	for _, outcome := range []book.Outcome{book.Unfilled, book.BelowMinimum, book.Crossed, book.SelfMatched} {
		situations = append(situations, fmt.Sprint("incoming ", outcome))
	}
	for _, outcome := range []book.Outcome{book.Fill, book.BelowMinimum, book.SelfMatched} {
		situations = append(situations, fmt.Sprint("resting ", outcome))
	}
	for _, situation := range situations {
		assert.GreaterOrEqual(t, reached[situation], 10, situation)
	}
}

const trialFirms = 4

// trial gives the same random commands to two books of one pool and to their
// references, and compares everything after each.
type trial struct {
	require.TestingT
	random  func(label string) uint64
	pool    *book.Pool
	twins   []*twin
	number  book.Number
	reached map[string]int
}

type twin struct {
	fast   *book.Book
	plain  *plainbook.Book
	rules  *book.Rules
	credit lines
	tag    book.Tag
	tick   unit.Level
	width  int64 // limits are up to this many ticks from zero
}

func playTrial(tester require.TestingT, reached map[string]int, random func(label string) uint64) {
	t := &trial{TestingT: tester, random: random, reached: reached}
	t.newPool()
	t.twins = []*twin{t.newTwin(1), t.newTwin(2)}
	for range 150 {
		w := t.twins[t.below(5, "book")/4]
		wasThin := w.fast.IsThin(book.Bid)
		switch n := t.below(100, "command"); {
		case n < 64:
			t.submit(w)
		case n < 84:
			t.amend(w)
		case n < 91:
			t.cancel(w)
		case n < 98:
			w.credit[pair(t.firm(), t.firm())] = unit.Nominal(t.below(16, "credit")) * w.rules.Lot * 3 / 2
		case n < 99:
			t.restore()
		default:
			t.replace(w)
		}
		t.compare()
		t.note("widened", wasThin && !w.fast.IsThin(book.Bid))
		t.note("narrowed", !wasThin && w.fast.IsThin(book.Bid) && w.fast.Len(book.Bid) > 0)
		t.note("index moving", t.pool.IsMovingIndex())
	}
}

// below draws evenly, where rapid's ranges favour their ends.
func (t *trial) below(n int, label string) int {
	return int(t.random(label) * 0x9e3779b97f4a7c15 >> 32 % uint64(n))
}

func oneOf[T any](t *trial, label string, choices ...T) T {
	return choices[t.below(len(choices), label)]
}

func (t *trial) firm() book.Firm { return book.Firm(1 + t.below(trialFirms, "firm")) }

func (t *trial) self() book.SelfMatch {
	return oneOf(t, "self", book.CancelIncoming, book.CancelResting, book.AllowSelfMatch)
}

func (t *trial) newPool() {
	t.pool = book.NewPool()
	t.pool.Salt(t.random("salt"))
	t.pool.Cramp(oneOf(t, "places", 1, 3, 8, 64), oneOf(t, "gap", 0, 1, 32), oneOf(t, "rungs", 1, 4, 8, 16))
}

func (t *trial) newTwin(tag book.Tag) *twin {
	w := &twin{tag: tag, credit: lines{}, width: oneOf[int64](t, "width", 1, 3, 25)}
	w.tick = oneOf(t, "tick", 1, 10_000_000, unit.Level(unit.MaxRate)/unit.Level(w.width))
	w.rules = &book.Rules{
		Ranking:            oneOf(t, "ranking", book.ByRate, book.ByPrice),
		Hidden:             oneOf(t, "hidden", book.HiddenByOrder, book.HiddenByLevel),
		Minimum:            oneOf[unit.Nominal](t, "minimum", 1, 3, 5, 6),
		Lot:                oneOf[unit.Nominal](t, "lot", 1, 1, 2, 3),
		Credit:             oneOf[book.Credit](t, "credit", nil, w.credit, w.credit),
		CreditExcusesCross: oneOf(t, "excuses", false, true, true),
		MayCross:           oneOf(t, "may cross", false, false, false, false, true),
	}
	w.fast, w.plain = t.pool.NewBook(w.rules, tag), plainbook.New(w.rules)
	return w
}

func (t *trial) limit(w *twin) unit.Level {
	return unit.Level(int64(t.below(int(2*w.width+1), "limit"))-w.width) * w.tick
}

// size is a multiple of the lot, from the minimum up.
func (t *trial) size(w *twin) unit.Nominal {
	fewest := (w.rules.Minimum + w.rules.Lot - 1) / w.rules.Lot
	return (fewest + unit.Nominal(t.below(16, "lots"))) * w.rules.Lot
}

func (t *trial) newOrder(w *twin) book.Order {
	t.number++
	o := book.Order{
		ID: book.ID(t.below(20, "id")) << oneOf(t, "stride", 0, 32), Number: t.number, Firm: t.firm(), Owner: book.Owner(3 * t.number),
		Side: oneOf(t, "side", book.Bid, book.Offer), Kind: oneOf(t, "kind", store, store, store, fas, fas, fas, fak, fok),
		Limit: t.limit(w), Open: t.size(w),
	}
	switch extra := t.below(8, "extra"); {
	case extra < 3 && (o.Kind == store || o.Kind == fas):
		o.Show = min(t.size(w), t.size(w), o.Open)
	case extra == 3 && o.Kind == store:
		o.AllOrNothing = true
	}
	if t.below(5, "has min part") == 0 {
		o.MinPart = 1 + unit.Nominal(t.below(int(o.Open), "min part"))
	}
	return o
}

func (t *trial) submit(w *twin) {
	o, self := t.newOrder(w), t.self()
	for _, other := range t.twins {
		if slices.ContainsFunc(other.plain.Orders(), sameName(o)) {
			return
		}
	}
	require.Zero(t, t.pool.Find(o.Firm, o.ID))
	if t.below(4, "cache miss") == 0 {
		t.pool.ClearCache(w.fast, o.Side, o.Limit)
	}
	before, given := w.plain.Orders(), o
	want, wantOK := w.plain.Submit(o, self)
	got, ok := t.pool.Submit(w.fast, &o, self)
	require.Equal(t, given, o)
	t.agree(want, got, wantOK, ok)
	t.note("store refused", !ok)
	t.noteWalk(w, o, before, want)
	t.draw(w, o.Firm, want)
}

func (t *trial) amend(w *twin) {
	before := w.plain.Orders()
	if len(before) == 0 {
		return
	}
	o := oneOf(t, "order", before...)
	limit, open, self := oneOf(t, "moves", o.Limit, t.limit(w)), oneOf(t, "resizes", o.Open, t.size(w), t.size(w)), t.self()
	ref := t.pool.Find(o.Firm, o.ID)
	want, wantOK := w.plain.Amend(o.Firm, o.ID, limit, open, self)
	got, ok := t.pool.Amend(ref, limit, open, self)
	t.agree(want, got, wantOK, ok)
	rests := slices.ContainsFunc(w.plain.Orders(), sameName(o))
	if !rests {
		ref = 0
	}
	require.Equal(t, ref, t.pool.Find(o.Firm, o.ID))
	t.note("amendment refused", !ok)
	t.note("amendment in place", limit == o.Limit && open < o.Open)
	t.note("amendment trades", len(want) > 0 && want[0].Outcome == book.Fill)
	t.note("amended order gone", !rests)
	t.draw(w, o.Firm, want)
}

func (t *trial) cancel(w *twin) {
	if orders := w.plain.Orders(); len(orders) > 0 {
		o := oneOf(t, "order", orders...)
		require.Equal(t, w.plain.Cancel(o.Firm, o.ID), t.pool.Cancel(t.pool.Find(o.Firm, o.ID)))
	}
}

// restore moves to a new pool, as a restart from a snapshot does.
func (t *trial) restore() {
	old := t.pool
	t.newPool()
	for _, w := range t.twins {
		refs := old.AppendBook(nil, w.fast)
		w.fast = t.pool.NewBook(w.rules, w.tag)
		for _, ref := range refs {
			o := old.Order(ref)
			t.pool.Restore(w.fast, &o)
		}
	}
	t.note("restored", old.Len() > 0)
}

// replace empties and releases a book, and makes one with other rules.
func (t *trial) replace(w *twin) {
	for _, ref := range t.pool.AppendBook(nil, w.fast) {
		t.pool.Cancel(ref)
	}
	t.pool.Release(w.fast)
	*w = *t.newTwin(w.tag + 2)
	t.note("book released", true)
}

// draw uses up credit by the fills, as the venue does.
func (t *trial) draw(w *twin, firm book.Firm, effects []book.Effect) {
	for _, e := range effects {
		line := pair(firm, e.Firm)
		if _, limited := w.credit[line]; limited && e.Outcome == book.Fill && e.Firm != firm && w.rules.Credit != nil {
			w.credit[line] -= e.Quantity
			require.GreaterOrEqual(t, w.credit[line], unit.Nominal(0), "a fill went over the credit line")
			t.note("credit line used up", w.credit[line] < w.rules.Minimum)
		}
	}
}

func sameName(o book.Order) func(book.Order) bool {
	return func(other book.Order) bool { return other.Firm == o.Firm && other.ID == o.ID }
}
