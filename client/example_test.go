package client_test

import (
	"context"
	"fmt"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// tomNext is an order for a repo from tomorrow to the day after, at 1.95%.
func tomNext(firm message.Participant, id message.ID, side message.Side, quantity unit.Nominal) *message.Order {
	return &message.Order{
		Participant: firm, ID: id, Book: message.Book{Market: "REPO", ISIN: "DE0001102580", Tenor: "TN"},
		Side: side, Kind: message.FillAndStore, Quoted: message.AtRate(195 * unit.Scale / 100), Quantity: quantity,
	}
}

// A refusal is an event like any other, and no error.
func Example() {
	address, stop := startVenue()
	defer stop()
	ctx := context.Background()

	c, err := client.Dial(ctx, client.Config{Address: address, User: "desk", Secret: "a long enough secret", CancelOnDisconnect: true})
	check(err)
	defer func() { check(c.Close()) }()

	for _, order := range []*message.Order{tomNext("BANK", 1, message.Bid, 25_000_000), tomNext("BANK", 2, message.Bid, 1)} {
		events, err := c.Do(ctx, order)
		check(err)
		for _, e := range events {
			switch event := e.Event.(type) {
			case *message.Accepted:
				fmt.Println("accepted:", event.Quantity, "at", event.Rate.Value, "from", event.Start, "to", event.End)
			case *message.Rejected:
				fmt.Println("rejected:", event.Reason)
			}
		}
	}
	// Output:
	// accepted: 25000000 at 1.95 from 2026-03-04 to 2026-03-05
	// rejected: size
}

// A program leaves an order in the book and stops. When it starts again from its
// stored position, it hears of the trade that it missed and of nothing twice.
func Example_resume() {
	address, stop := startVenue()
	defer stop()
	ctx := context.Background()

	config := client.Config{Address: address, User: "desk", Secret: "a long enough secret"}
	config.OnEvent = func(e client.Event) {
		switch event := e.Event.(type) {
		case *message.Accepted:
			fmt.Println("order", event.ID, "accepted")
		case *message.Confirmation:
			fmt.Println("lent", event.StartCash.Value, "for", event.EndCash.Value)
		case *message.Cancelled:
			fmt.Println("order", event.ID, "cancelled with", event.Quantity, "open")
		}
	}
	bank, err := client.Dial(ctx, config)
	check(err)
	_, err = bank.Do(ctx, tomNext("BANK", 1, message.Bid, 25_000_000))
	check(err)
	check(bank.Close())
	stored := bank.Position()
	fmt.Println("stopped")

	fund, err := client.Dial(ctx, client.Config{Address: address, User: "fund", Secret: "another long secret"})
	check(err)
	_, err = fund.Do(ctx, tomNext("FUND", 1, message.Offer, 10_000_000))
	check(err)
	check(fund.Close())

	config.From = stored
	bank, err = client.Dial(ctx, config)
	check(err)
	_, err = bank.Do(ctx, &message.Cancel{Participant: "BANK", ID: 1}) // its events follow the missed ones
	check(err)
	check(bank.Close())
	// Output:
	// order 1 accepted
	// stopped
	// lent 9000000.00 for 9000487.50
	// order 1 cancelled with 15000000 open
}

// Send does not wait, so many commands can share one sync of the venue's disk.
func ExampleClient_Send() {
	address, stop := startVenue()
	defer stop()
	ctx := context.Background()

	c, err := client.Dial(ctx, client.Config{Address: address, User: "desk", Secret: "a long enough secret"})
	check(err)
	defer func() { check(c.Close()) }()

	var last message.Number
	for id := message.ID(1); id <= 100; id++ {
		last, err = c.Send(tomNext("BANK", id, message.Bid, 25_000_000))
		check(err)
	}
	check(c.Wait(ctx, last))
	fmt.Println(last, "commands are durable")
	// Output: 100 commands are durable
}

func ExampleClient_Subscribe() {
	address, stop := startVenue()
	defer stop()
	ctx := context.Background()

	books := make(chan *message.Depth, 16)
	c, err := client.Dial(ctx, client.Config{
		Address: address, User: "desk", Secret: "a long enough secret",
		OnMarketData: func(data client.MarketData) {
			if depth, ok := data.Event.(*message.Depth); ok {
				books <- depth
			}
		},
	})
	check(err)
	defer func() { check(c.Close()) }()

	check(c.Subscribe(ctx, "REPO", "", 5))
	_, err = c.Do(ctx, tomNext("BANK", 1, message.Bid, 25_000_000))
	check(err)
	depth := <-books
	fmt.Println(depth.ISIN, "bid for", depth.Bids[0].Shown, "at", depth.Bids[0].Level)
	// Output: DE0001102580 bid for 25000000 at 1.95
}
