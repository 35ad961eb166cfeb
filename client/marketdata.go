package client

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// Update says what a MarketData holds. Later releases may add kinds.
type Update uint8

// The kinds of update.
const (
	// Depth has a *message.Depth, which replaces the last for its book. One with
	// no levels says that the book is empty or gone.
	Depth Update = iota + 1
	// Trade has a *message.Match or a *message.Void, without names.
	Trade
	// Current says that the depth of every book that has orders has been delivered.
	Current
	// Stale says that the connection has ended: forget the subscription's depth.
	// After reconnecting it all comes again, and then Current. Trades made in
	// between are not on the feed.
	Stale
)

// MarketData is news of a subscription.
type MarketData struct {
	Update Update
	// Stamp is whole for a Trade. Depth and Current have only the Seq as of which they hold.
	message.Stamp
	Market message.Market
	// Participant is the subscription's. A Trade has none, and comes once however
	// many subscriptions its market has.
	Participant message.Participant
	Event       message.Event
}

type subscription struct {
	request  frame.Subscribe
	answered chan struct{}
	refusal  error // of the first answer
}

// Subscribe asks for a market's trades, and the best levels of each of its books,
// from 1 to 100 a side. With a participant, depth leaves out the firms with which that
// participant has no credit. It returns once OnMarketData has had the whole picture. The
// subscription lasts as long as the client, even if ctx ends first.
func (c *Client) Subscribe(ctx context.Context, market message.Market, participant message.Participant, levels int) error {
	s, err := c.subscribe(frame.Topic{Market: market, Participant: participant}, levels)
	if err == nil {
		err = c.await(ctx, s.answered)
	}
	if err == nil {
		err = s.refusal
	}
	if err != nil {
		return fmt.Errorf("subscribing to %.64q: %w", market, err)
	}
	return nil
}

func (c *Client) subscribe(topic frame.Topic, levels int) (*subscription, error) {
	switch {
	case levels < 1 || levels > frame.MaxLevels:
		return nil, fmt.Errorf("%d levels is out of range (1 to %d)", levels, frame.MaxLevels)
	case len(topic.Market) > message.MaxNameBytes || len(topic.Participant) > message.MaxNameBytes:
		return nil, fmt.Errorf("a name is at most %d bytes long", message.MaxNameBytes)
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if err := c.refusesWork(); err != nil {
		return nil, err
	}
	if s := c.subscriptions[topic]; s != nil {
		if int(s.request.Levels) != levels {
			return nil, fmt.Errorf("already subscribed with %d levels", s.request.Levels)
		}
		return s, nil
	}
	s := &subscription{request: frame.Subscribe{Levels: uint16(levels), Topic: topic}, answered: make(chan struct{})}
	c.subscriptions[topic] = s
	if c.connection != nil {
		c.connection.queue(s.request.Append(nil))
	}
	return s, nil
}

// onSubscribed drops a subscription that is refused. If the user lost the right
// to it between two connections, it therefore stays Stale.
func (c *Client) onSubscribed(body []byte) error {
	answer, err := frame.ParseSubscribed(body)
	if err != nil {
		return err
	}
	if answer.Refusal == "" {
		c.publish(MarketData{Update: Current, Stamp: message.Stamp{Seq: answer.Seq}, Market: answer.Market, Participant: answer.Participant})
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	s := c.subscriptions[answer.Topic]
	if s == nil {
		return errors.New("it answered a subscription that was not made")
	}
	var refusal error
	if answer.Refusal != "" {
		refusal = errors.New(string(answer.Refusal))
		delete(c.subscriptions, answer.Topic)
	}
	select {
	case <-s.answered:
	default:
		s.refusal = refusal
		close(s.answered)
	}
	return nil
}

func (c *Client) onDepth(body []byte) error {
	f, err := frame.ParseDepth(body)
	if err != nil {
		return err
	}
	event, err := decode(f.Event)
	if depth, ok := event.(*message.Depth); ok {
		c.publish(MarketData{Depth, message.Stamp{Seq: f.Seq}, depth.Market, f.Participant, depth})
	}
	return err
}

func (c *Client) onTrade(body []byte) error {
	f, err := frame.ParseEvent(body)
	if err != nil {
		return err
	}
	event, err := decode(f.Event)
	switch e := event.(type) {
	case *message.Match:
		c.publish(MarketData{Update: Trade, Stamp: f.Stamp, Market: e.Market, Event: e})
	case *message.Void:
		c.publish(MarketData{Update: Trade, Stamp: f.Stamp, Market: e.Market, Event: e})
	}
	return err
}

func (c *Client) markStale() {
	c.mutex.Lock()
	topics := slices.Collect(maps.Keys(c.subscriptions))
	c.mutex.Unlock()
	for _, topic := range topics {
		c.publish(MarketData{Update: Stale, Market: topic.Market, Participant: topic.Participant})
	}
}

func (c *Client) publish(data MarketData) {
	if c.config.OnMarketData != nil {
		c.config.OnMarketData(data)
	}
}
