package client

import (
	"context"
	"errors"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// Subject is what a recap is of.
type Subject uint8

// The subjects, each with the events that restate it.
const (
	// OfMarkets has RulesUpgraded, and for each market MarketPhase and the InstrumentPhase of what is halted.
	OfMarkets = Subject(frame.OfMarkets)
	// OfSecurities has SecurityAdded, with today's terms and markets.
	OfSecurities = Subject(frame.OfSecurities)
	// OfBaskets has BasketAdded, with its markets and without its securities.
	OfBaskets = Subject(frame.OfBaskets)
	// OfOrders has Accepted for each resting order and quote, and then Amended with what is open if some has been filled.
	OfOrders = Subject(frame.OfOrders)
	// OfOffers has OfferMade and OfferReceived.
	OfOffers = Subject(frame.OfOffers)
	// OfRequests has RFQSent and RFQReceived.
	OfRequests = Subject(frame.OfRequests)
	// OfTrades has Match for each live trade, newest first, then its confirmations and any Proposed.
	OfTrades = Subject(frame.OfTrades)
)

// Recap asks how things stand, for a program that has no position to resume from.
type Recap struct {
	Of Subject
	// After is the Next of the page before, or 0.
	After uint64
	// Participant is one of the user's firms, or else all are meant.
	Participant message.Participant
	// Link keeps to the orders, and the offers made, that came on one of the user's links.
	Link message.Label
	// ISIN keeps OfSecurities to one.
	ISIN message.ISIN
}

// Page is part of a recap. It takes in every command up to Seq, and none after.
type Page struct {
	Seq    message.Seq
	Events []message.Event
	// Next is 0 on the last page.
	Next uint64
}

type recapAnswer struct {
	page Page
	err  error
}

var errNoConnection = errors.New("the connection to the venue is down")

// Recap returns one page. It journals nothing, and fails if the connection is or goes
// down. A venue of the first release does not know it, and ends the client with CodeProtocol.
func (c *Client) Recap(ctx context.Context, request Recap) (Page, error) {
	asked := frame.Recap{Of: frame.Subject(request.Of), After: request.After, Participant: request.Participant, Link: request.Link, ISIN: request.ISIN}
	if err := asked.Check(); err != nil {
		return Page{}, err
	}
	answered := make(chan recapAnswer, 1)
	c.mutex.Lock()
	if err := c.refusesWork(); err != nil {
		answered <- recapAnswer{err: err}
	} else if c.connection == nil {
		answered <- recapAnswer{err: errNoConnection}
	} else {
		c.recaps = append(c.recaps, answered)
		c.connection.queue(asked.Append(nil))
	}
	c.mutex.Unlock()
	select {
	case answer := <-answered:
		return answer.page, answer.err
	case <-ctx.Done():
		return Page{}, ctx.Err()
	}
}

func (c *Client) onRecapped(body []byte) error {
	f, err := frame.ParseRecapped(body)
	if err != nil {
		return err
	}
	answer := recapAnswer{page: Page{Seq: f.Seq, Next: f.Next}}
	if f.Refusal != "" {
		answer.err = errors.New(string(f.Refusal))
	}
	for _, data := range f.Events {
		if event, err := decode([]byte(data)); err != nil {
			return err
		} else if event != nil {
			answer.page.Events = append(answer.page.Events, event)
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if len(c.recaps) == 0 {
		return errors.New("it answered a recap that was not asked for")
	}
	c.recaps[0] <- answer
	c.recaps = c.recaps[1:]
	return nil
}
