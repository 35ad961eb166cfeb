package book_test

import (
	"math/rand/v2"
	"testing"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

func perItem(b *testing.B, items int, name string) {
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*items), "ns/"+name)
}

// benchmarkRestAndCancel enters and then cancels an order for each number.
func benchmarkRestAndCancel(b *testing.B, numbers []int, idStride int, step unit.Level) {
	p := book.NewPool()
	round := func() {
		bk := p.NewBook(cleared, 0)
		for _, i := range numbers {
			rest(p, bk, i*idStride, unit.Level(i)*step)
		}
		for _, i := range numbers {
			p.Cancel(p.Find(firmA, book.ID(i*idStride)))
		}
		p.Release(bk)
	}
	round() // to warm the pool
	for b.Loop() {
		round()
	}
	perItem(b, 2*len(numbers), "command")
}

func BenchmarkManyRates(b *testing.B) {
	orders := arrangements(many)
	for _, name := range []string{"rising", "falling", "inward", "random"} {
		b.Run(name, func(b *testing.B) { benchmarkRestAndCancel(b, orders[name], 1, tick) })
	}
}

func BenchmarkOneRate(b *testing.B) {
	orders := arrangements(many)
	b.Run("consecutive ids", func(b *testing.B) { benchmarkRestAndCancel(b, orders["rising"], 1, 0) })
	b.Run("strided ids", func(b *testing.B) { benchmarkRestAndCancel(b, orders["rising"], 1<<12, 0) })
	b.Run("shuffled ids", func(b *testing.B) { benchmarkRestAndCancel(b, orders["random"], 1, 0) })
}

// BenchmarkMove moves orders among rates. Where these are too many for the
// idle levels to cover, every move adds a level to the tree and removes one.
func BenchmarkMove(b *testing.B) {
	for _, shape := range []struct {
		name                 string
		books, orders, rates int
	}{
		{"750 rates", 1, 1_000, 750},
		{"a million rates", 1, 1_000, 1_000_000},
		{"5000 books", 5_000, 10_000, 20},
	} {
		b.Run(shape.name, func(b *testing.B) {
			p, random := book.NewPool(), rand.New(rand.NewPCG(1, 2))
			books := make([]*book.Book, shape.books)
			for i := range books {
				books[i] = p.NewBook(cleared, 0)
			}
			for i := range shape.orders {
				rest(p, books[i%shape.books], i, 0)
			}
			for b.Loop() {
				p.Amend(p.Find(firmA, book.ID(random.IntN(shape.orders))), unit.Level(random.IntN(shape.rates))*tick, 10, book.AllowSelfMatch)
			}
		})
	}
}

func BenchmarkCrowdedBook(b *testing.B) {
	p := book.NewPool()
	bk := p.NewBook(cleared, 0)
	for i := range many {
		rest(p, bk, i, unit.Level(i%10)*tick)
	}
	b.Run("depth", func(b *testing.B) {
		var levels []book.Depth
		for b.Loop() {
			levels = p.AppendDepth(levels[:0], bk, book.Bid, 0, 5)
		}
	})
	b.Run("fill or kill that falls short", func(b *testing.B) {
		o := book.Order{Firm: firmB, Side: book.Offer, Kind: fok, Limit: 10 * tick, Open: unit.MaxNominal}
		for b.Loop() {
			p.Submit(bk, &o, book.AllowSelfMatch)
		}
		perItem(b, many, "order")
	})
}

func BenchmarkFillAtTheFrontOfALongQueue(b *testing.B) {
	for name, hidden := range map[string]book.HiddenPriority{"by order": book.HiddenByOrder, "by level": book.HiddenByLevel} {
		b.Run(name, func(b *testing.B) {
			p := book.NewPool()
			bk := p.NewBook(&book.Rules{Hidden: hidden, Minimum: 1, Lot: 1}, 0)
			for i := range many {
				rest(p, bk, i, 0)
			}
			taker := book.Order{Firm: firmB, Side: book.Offer, Kind: fak, Open: 10}
			for id := many; b.Loop(); id++ {
				p.Submit(bk, &taker, book.AllowSelfMatch)
				rest(p, bk, id, 0)
			}
		})
	}
}
