package book_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

// The trails outlive the growth of every table, and books that narrow and are used again.
func TestExpectChangesNothingWhileAPoolFillsAndEmpties(t *testing.T) {
	const orders = 100_000
	random := rand.New(rand.NewPCG(1, 2))
	p := book.NewPool()
	books := []*book.Book{p.NewBook(cleared, 0), p.NewBook(cleared, 1)}
	expect := func() {
		visit := book.Visit{Firm: firmA, ID: book.ID(random.IntN(orders)), Takes: random.IntN(8) == 0, Limit: unit.Level(random.Int64())}
		if random.IntN(2) == 0 {
			visit.Book, visit.Side = books[random.IntN(2)], book.Bid+book.Side(random.IntN(2))
		}
		if tag := p.Expect(&visit); int(tag) >= len(books) {
			require.Fail(t, "the guess is no book's tag", "%d", tag)
		}
	}
	for i := range orders {
		expect()
		rest(p, books[i%2], i, unit.Level(i%(1+i%2*500)))
	}
	require.NoError(t, p.Check(books...))
	for i := range orders {
		expect()
		p.Cancel(p.Find(firmA, book.ID(i)))
	}
	p.Release(books[1])
	books[1] = p.NewBook(cleared, 1)
	for range 100 {
		expect()
	}
	require.Zero(t, p.Len())
	require.NoError(t, p.Check(books...))
}
