package drill

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	desks = 4
	// window keeps many commands in flight at the fault, and most of the load on either side of it.
	window = 256

	market message.Market = "DRILL"
	bond   message.ISIN   = "DE0001135275"
)

// load has several firms trade with each other. They draw orders from one count,
// and the one that draws the middle order strikes.
type load struct {
	site     *Site
	commands int
	fault    Fault
	desks    []*desk

	drawn    atomic.Int64
	victim   *Node
	struckAt time.Time
	struck   atomic.Bool // set once the fault has been dealt
}

// desk is one firm's client.
type desk struct {
	firm      message.Participant
	client    *client.Client
	told      testimony
	resumedAt time.Time
}

func (l *load) run(ctx context.Context) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	for i := range desks {
		l.desks = append(l.desks, &desk{firm: message.Participant(fmt.Sprint("FIRM", i+1))})
	}
	password := secret.New()
	if err := l.setUp(ctx, password); err != nil {
		return fmt.Errorf("setting up the market: %w", err)
	}
	for _, d := range l.desks {
		if err := d.dial(ctx, l.site.Addresses(), password); err != nil {
			return err
		}
		context.AfterFunc(ctx, func() { _ = d.client.Close() }) // which frees a blocked Send
	}
	var trading sync.WaitGroup
	for _, d := range l.desks {
		trading.Go(func() {
			if err := cmp.Or(l.trade(ctx, d), d.client.Close()); err != nil {
				cancel(fmt.Errorf("%s: %w", d.firm, err))
			}
		})
	}
	trading.Wait()
	return context.Cause(ctx)
}

func (l *load) setUp(ctx context.Context, password string) error {
	operator, err := client.Dial(ctx, client.Config{Address: l.site.Addresses(), User: "operator", Secret: l.site.OperatorSecret})
	if err != nil {
		return err
	}
	defer func() { _ = operator.Close() }()
	for _, command := range l.referenceData(password) {
		events, err := operator.Do(ctx, command)
		if err != nil {
			return err
		}
		for _, e := range events {
			if refusal, ok := e.Event.(*message.Rejected); ok {
				return errors.New(string(refusal.Message))
			}
		}
	}
	return nil
}

func (l *load) referenceData(password string) []message.Command {
	markets := []message.Market{market}
	commands := []message.Command{
		&message.AddMarket{MarketSpec: message.MarketSpec{
			MarketName: message.MarketName{Market: market, Rulebook: "brokertec-bonds-2019", Clearing: "LCH SA", Currency: "EUR", Calendar: "EVERY_DAY"},
			Terms:      message.Terms{Open: message.Some[message.Clock](0), Close: message.Some[message.Clock](24 * 60)},
		}},
		&message.AddSecurity{Security: message.Security{
			ISIN: bond, Markets: markets, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(1970, 1, 4), MaturityDate: unit.DateOf(2099, 1, 4),
		}},
	}
	for _, d := range l.desks {
		account := message.Account{User: message.User(d.firm), Role: message.Trader, Participants: []message.Participant{d.firm}}
		commands = append(commands, &message.AddParticipant{Participant: d.firm, Markets: markets}, &message.SetUser{Account: account, Secret: message.Note(password)})
	}
	return commands
}

func (d *desk) dial(ctx context.Context, addresses, password string) (err error) {
	d.client, err = client.Dial(ctx, client.Config{
		Address: addresses, User: message.User(d.firm), Secret: password, Window: window, CancelOnDisconnect: true,
		OnEvent: func(e client.Event) {
			if f, ok := factOf(e.Stamp, e.Event); ok {
				d.told.facts = append(d.told.facts, f)
			}
		},
	})
	return err
}

// trade returns nil only when all the desk's orders are acknowledged.
func (l *load) trade(ctx context.Context, d *desk) error {
	for id := l.drawn.Add(1); id <= int64(l.commands); id = l.drawn.Add(1) {
		if id == int64(l.commands/2) {
			if err := l.strike(ctx); err != nil {
				return err
			}
		}
		timed := d.resumedAt.IsZero() && l.struck.Load()
		number, err := d.client.Send(d.order(id))
		if err == nil && timed {
			err = d.client.Wait(ctx, number)
			d.resumedAt = time.Now()
		}
		if err != nil {
			return err
		}
		d.told.acknowledged = append(d.told.acknowledged, message.ID(id))
	}
	return d.client.Wait(ctx, d.client.Last())
}

// order gives bids and offers at five prices, so that many trade and some rest.
func (d *desk) order(id int64) *message.Order {
	return &message.Order{
		Participant: d.firm, ID: message.ID(id), Book: message.Book{Market: market, ISIN: bond}, Kind: message.FillAndStore,
		Side: []message.Side{message.Bid, message.Offer}[id%2], Quoted: message.AtPrice(unit.Price(100+id%5) * unit.Scale), Quantity: 1_000_000,
	}
}

func (l *load) strike(ctx context.Context) (err error) {
	l.victim, l.struckAt, err = l.fault.strike(ctx, l.site)
	l.struck.Store(true)
	return err
}

func (l *load) failover() (shortest time.Duration) {
	for _, d := range l.desks {
		if took := d.resumedAt.Sub(l.struckAt); !d.resumedAt.IsZero() && (shortest == 0 || took < shortest) {
			shortest = took
		}
	}
	return shortest
}

func (l *load) testimony() (all testimony) {
	for _, d := range l.desks {
		all.acknowledged, all.facts = append(all.acknowledged, d.told.acknowledged...), append(all.facts, d.told.facts...)
	}
	return all
}
