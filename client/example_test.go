package client_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func Example() {
	address, stop := startVenue()
	defer stop()

	ctx := context.Background()
	c, err := client.Dial(ctx, client.Config{Address: address, User: "desk", Secret: "a long enough secret", CancelOnDisconnect: true})
	if err != nil {
		log.Print(err)
		return
	}
	defer func() { _ = c.Close() }()

	for _, quantity := range []unit.Nominal{25_000_000, 1} {
		events, err := c.Do(ctx, &message.Order{
			Participant: "BANK", ID: message.ID(quantity),
			Book: message.Book{Market: "REPO", ISIN: "DE0001102580", Tenor: "TN"},
			Side: message.Bid, Kind: message.FillAndStore, Quoted: message.AtRate(195 * unit.Scale / 100), Quantity: quantity,
		})
		if err != nil {
			log.Print(err)
			return
		}
		switch e := events[0].Event.(type) {
		case *message.Accepted:
			fmt.Println("accepted:", e.Quantity, "at", e.Rate.Value, "from", e.Start, "to", e.End)
		case *message.Rejected:
			fmt.Println("rejected:", e.Reason)
		}
	}
	// Output:
	// accepted: 25000000 at 1.95 from 2026-03-04 to 2026-03-05
	// rejected: size
}
