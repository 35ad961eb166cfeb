package book_test

import (
	"fmt"
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/check/plainbook"
)

func (t *trial) agree(want, got []book.Effect, wantOK, ok bool) {
	require.Equal(t, wantOK, ok)
	requireSame(t, want, got)
}

// requireSame is quick when it passes, and takes nil for empty.
func requireSame[T comparable](t *trial, want, got []T) {
	if !slices.Equal(want, got) {
		require.Equal(t, want, got)
	}
}

func (t *trial) compare() {
	require.NoError(t, t.pool.Check(t.twins[0].fast, t.twins[1].fast))
	byFirm := map[book.Firm][]book.Ref{}
	for _, w := range t.twins {
		var got []book.Order
		for _, ref := range t.pool.AppendBook(nil, w.fast) {
			o := t.pool.Order(ref)
			got, byFirm[o.Firm] = append(got, o), append(byFirm[o.Firm], ref)
			side, limit, open, filled := t.pool.Terms(ref)
			require.True(t, side == o.Side && limit == o.Limit && open == o.Open && filled == o.Filled, "Terms")
			require.True(t, t.pool.Tag(ref) == w.tag && t.pool.Number(ref) == o.Number, "Tag and Number")
		}
		requireSame(t, w.plain.Orders(), got)
		require.Equal(t, len(got) == 0, w.fast.Empty())
		t.compareDepth(w)
	}
	for firm := range book.Firm(trialFirms + 2) {
		requireSame(t, slices.Sorted(slices.Values(byFirm[firm])), slices.Sorted(slices.Values(t.pool.AppendFirm(nil, firm))))
		require.Equal(t, len(byFirm[firm]), t.pool.Live(firm))
	}
}

func (t *trial) compareDepth(w *twin) {
	side, levels := oneOf(t, "depth side", book.Bid, book.Offer), oneOf(t, "levels", 0, 1, 2, 100, 100)
	viewer := book.Firm(t.below(trialFirms+2, "viewer")) // also nobody, and a firm without orders
	want := w.plain.Depth(side, viewer, levels)
	requireSame(t, want, t.pool.AppendDepth(nil, w.fast, side, viewer, levels))
	t.note("depth screened", !slices.Equal(want, w.plain.Depth(side, 0, levels)))
}

func (t *trial) note(situation string, happened bool) {
	if happened {
		t.reached[situation]++
	}
}

// noteWalk records the situations that a new order met.
func (t *trial) noteWalk(w *twin, in book.Order, before []book.Order, effects []book.Effect) {
	after := w.plain.Orders()
	fills := map[book.Number]int{}
	for _, e := range effects {
		t.note(fmt.Sprint("incoming ", e.Outcome), e.Number == in.Number)
		t.note(fmt.Sprint("resting ", e.Outcome), e.Number != in.Number)
		if e.Outcome != book.Fill {
			continue
		}
		fills[e.Number]++
		named := sameName(book.Order{Firm: e.Firm, ID: e.ID})
		i := slices.IndexFunc(before, named)
		t.note("filled in both passes", fills[e.Number] == 2)
		t.note("all or nothing filled", before[i].AllOrNothing)
		t.note("fills its own firm", e.Firm == in.Firm)
		t.note("shows afresh", e.Quantity >= before[i].Shown && slices.ContainsFunc(after, named))
		t.note("passed over", i > 0 && before[i-1].Side != in.Side && slices.Contains(after, before[i-1]))
	}
	if in.Kind == fok {
		t.note("fill or kill filled", len(fills) > 1)
		t.note("fill or kill undone", len(fills) == 0 && wouldTrade(w, in))
	}
	rests := slices.ContainsFunc(after, sameName(in))
	t.note("rests through the other side", rests && slices.ContainsFunc(after, func(o book.Order) bool {
		lowerReaches := (w.rules.Ranking == book.ByRate) == (in.Side == book.Bid)
		return o.Side != in.Side && o.Limit != in.Limit && lowerReaches == (in.Limit < o.Limit)
	}))
}

// wouldTrade reports whether an order would get a fill as a fill and kill.
func wouldTrade(w *twin, o book.Order) bool {
	scratch := plainbook.New(w.rules)
	for _, resting := range w.plain.Orders() {
		scratch.Restore(resting)
	}
	o.Kind = fak
	effects, _ := scratch.Submit(o, book.CancelIncoming)
	return effects[0].Outcome == book.Fill
}
