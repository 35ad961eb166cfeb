package book_test

import (
	"fmt"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

// A bid for 40 takes the cheaper offer, and then part of the other.
func Example() {
	pool := book.NewPool()
	bond := pool.NewBook(&book.Rules{Ranking: book.ByPrice}, 0)
	pool.Submit(bond, &book.Order{Firm: 1, ID: 1, Side: book.Offer, Kind: book.Store, Limit: 101 * unit.Scale, Open: 50}, book.CancelIncoming)
	pool.Submit(bond, &book.Order{Firm: 2, ID: 1, Side: book.Offer, Kind: book.Store, Limit: 100 * unit.Scale, Open: 30}, book.CancelIncoming)

	effects, _ := pool.Submit(bond, &book.Order{Firm: 3, ID: 1, Side: book.Bid, Kind: book.FillAndKill, Limit: 101 * unit.Scale, Open: 40}, book.CancelIncoming)
	for _, e := range effects {
		if e.Outcome == book.Fill {
			fmt.Println("firm", e.Firm, "sells", e.Quantity, "at", e.Level)
		}
	}
	for _, level := range pool.AppendDepth(nil, bond, book.Offer, 0, 10) {
		fmt.Println(level.Shown, "offered at", level.Level)
	}
	fmt.Println(pool.Cancel(pool.Find(1, 1)).Open, "cancelled")
	// Output:
	// firm 2 sells 30 at 100
	// firm 1 sells 10 at 101
	// 40 offered at 101
	// 40 cancelled
}

// noMoreThan lets any two firms trade up to an amount.
type noMoreThan unit.Nominal

func (n noMoreThan) Left(_, _ book.Firm) unit.Nominal { return unit.Nominal(n) }

// Credit caps a fill, and the walk goes on to the next firm. The best repo offer
// has the highest rate.
func ExampleCredit() {
	pool := book.NewPool()
	repo := pool.NewBook(&book.Rules{Ranking: book.ByRate, Credit: noMoreThan(25)}, 0)
	pool.Submit(repo, &book.Order{Firm: 1, ID: 1, Side: book.Offer, Kind: book.Store, Limit: 2 * unit.Scale, Open: 50}, book.CancelIncoming)
	pool.Submit(repo, &book.Order{Firm: 2, ID: 1, Side: book.Offer, Kind: book.Store, Limit: 3 * unit.Scale, Open: 50}, book.CancelIncoming)

	effects, _ := pool.Submit(repo, &book.Order{Firm: 3, ID: 1, Side: book.Bid, Kind: book.FillOrKill, Limit: 2 * unit.Scale, Open: 40}, book.CancelIncoming)
	for _, e := range effects {
		fmt.Println(e.Quantity, "with firm", e.Firm, "at", e.Level)
	}
	// Output:
	// 25 with firm 2 at 3
	// 15 with firm 1 at 2
}
