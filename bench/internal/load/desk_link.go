package load

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/message"
)

// patience is how long a venue may leave the desk without an answer. A client itself would wait for ever.
const patience = 30 * time.Second

// trade logs in and has pace send the desk's commands, then waits for the answers
// and checks them. The first refusal stops it. However it ends, the venue cancels what is left.
func (d *desk) trade(ctx context.Context, venue reached, window int, pace func(ctx context.Context, send func(request int) error) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var trading atomic.Bool
	link, err := venue.dial(0, client.Config{Window: window, CancelOnDisconnect: true, OnEvent: func(e client.Event) {
		if !trading.Load() {
			return
		}
		if d.observe(e); d.refusal != nil {
			stop(d.refusal)
		}
	}})
	if err != nil {
		return err
	}
	// Only closing the client frees a Send that waits for a venue which has stopped.
	defer context.AfterFunc(ctx, func() { _ = link.Close() })()
	go d.watch(ctx, stop)
	if err = checkBookIsEmpty(ctx, link); err == nil {
		trading.Store(true)
		err = pace(ctx, func(request int) error {
			_, err := link.Send(d.command(request))
			return err
		})
	}
	if err == nil {
		err = link.Wait(ctx, link.Last())
	}
	if err := cmp.Or(context.Cause(ctx), err, link.Close()); err != nil {
		return err
	}
	return d.check()
}

func (d *desk) watch(ctx context.Context, stop context.CancelCauseFunc) {
	for before := int64(0); measure.Pause(ctx, patience) == nil; {
		now := d.acknowledged.Load()
		if now == before {
			stop(fmt.Errorf("the venue has answered nothing for %s", patience))
		}
		before = now
	}
}

// checkBookIsEmpty keeps the desk from trading with anyone but itself.
func checkBookIsEmpty(ctx context.Context, link *client.Client) error {
	events, err := link.Do(ctx, &message.GetDepth{Book: market.Book(), Participant: market.Maker})
	if err != nil {
		return err
	}
	for _, e := range events {
		switch event := e.Event.(type) {
		case *message.Rejected:
			return fmt.Errorf("%s: the venue needs the commands that tenor bench setup prints, and the user must be a trader for %s and %s",
				event.Explained().Message, market.Maker, market.Taker)
		case *message.Depth:
			if len(event.Bids)+len(event.Offers) > 0 {
				return fmt.Errorf("the book in market %s already has orders: end any other run, or cancel them", market.Name)
			}
			return nil
		}
	}
	return fmt.Errorf("the venue did not show the book in market %s", market.Name)
}
