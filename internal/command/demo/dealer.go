package demo

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// trade has the simulated firms act once every pause, until ctx ends.
func (v *sample) trade(ctx context.Context, address string, pause time.Duration) error {
	group, running := errgroup.WithContext(ctx)
	for i, firm := range v.firms {
		d := &dealer{sample: v, firm: firm, random: rand.New(rand.NewPCG(uint64(i), 0))}
		group.Go(func() error {
			err := d.run(running, address, pause)
			if _, shutOut := errors.AsType[*client.Logout](err); shutOut { // by a visitor, as the operator. The others trade on.
				<-running.Done()
				return nil
			}
			return err
		})
	}
	err := group.Wait()
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

var author = message.Author{Algorithm: "demo-dealer"}

// dealer keeps a bid and an offer in every book, and now and then takes one, and answers whoever asks it.
type dealer struct {
	*sample
	firm   message.Participant
	random *rand.Rand
	client *client.Client
	asked  chan client.Event // what may need an answer
}

func (d *dealer) run(ctx context.Context, address string, pause time.Duration) (err error) {
	d.asked = make(chan client.Event, 1024)
	d.client, err = client.Dial(ctx, client.Config{
		Address: address, User: userOf(d.firm), Secret: d.secrets[userOf(d.firm)], OnEvent: d.notice,
		From: client.Position{Seq: 1}, // a visitor may have asked before the dealer logs in
	})
	if err != nil {
		return err
	}
	defer func() { _ = d.client.Close() }() // nobody needs a simulated firm's last answers
	ticker := time.NewTicker(pause)
	defer ticker.Stop()
	for err == nil {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-d.client.Done():
			return d.client.Err()
		case e := <-d.asked:
			err = d.answer(ctx, e)
		case <-ticker.C:
			err = d.act(ctx, d.random.IntN(2*len(d.books)))
		}
	}
	return err
}

// quoteAll quotes in the books that agree with each field that is set.
func (d *dealer) quoteAll(ctx context.Context, in message.Instrument) (err error) {
	for slot := 0; slot < 2*len(d.books) && err == nil; slot++ {
		b := d.books[slot/2]
		if cmp.Or(in.Market, b.Market) == b.Market && cmp.Or(in.ISIN, b.ISIN) == b.ISIN && cmp.Or(in.Basket, b.Basket) == b.Basket {
			err = d.quote(ctx, slot)
		}
	}
	return err
}

func (d *dealer) act(ctx context.Context, slot int) error {
	if d.random.IntN(12) > 0 {
		return d.quote(ctx, slot)
	}
	take := d.order(slot, -3)
	take.ID, take.Kind = message.ID(2*len(d.books)+1), message.FillAndKill
	_, err := d.client.Send(take)
	return err
}

// quote moves the order in a slot, or enters it if it has gone.
func (d *dealer) quote(ctx context.Context, slot int) error {
	order := d.order(slot, unit.Level(1+d.random.IntN(4)))
	gone, err := d.refused(ctx, &message.Amend{Participant: d.firm, ID: order.ID, Quoted: order.Quoted, Author: order.Author})
	if gone {
		order.Show = message.Some(order.Quantity)
		order.Quantity *= unit.Nominal(1 + d.random.IntN(3))
		_, err = d.client.Send(order)
	}
	return err
}

// refused sends a command, and reports whether the venue refused it.
func (d *dealer) refused(ctx context.Context, command message.Command) (bool, error) {
	events, err := d.client.Do(ctx, command)
	if err != nil || len(events) == 0 {
		return false, err
	}
	_, refused := events[0].Event.(*message.Rejected)
	return refused, nil
}

// order is for one side of one book, some half basis points away from its fair level.
func (d *dealer) order(slot int, away unit.Level) *message.Order {
	book := d.books[slot/2]
	o := &message.Order{
		Participant: d.firm, ID: message.ID(slot + 1), Book: book.Book, Side: message.Bid, Kind: message.FillAndStore,
		Quantity: 5_000_000 * unit.Nominal(1+d.random.IntN(4)), Author: author,
	}
	if slot%2 == 1 {
		o.Side, away = message.Offer, -away
	}
	if book.Basket != "" {
		o.Quantity *= 5
	}
	// A repo bid wants a high rate, and a bond bid a low price.
	if book.Tenor != "" {
		o.Quoted = message.AtRate(unit.Rate(book.fair + away*basisPoint/2))
	} else {
		o.Quoted = message.AtPrice(unit.Price(book.fair - away*basisPoint/2))
	}
	return o
}
