// Package activity counts orders, trades and refusals by market, from the events that a venue publishes.
package activity

import (
	"reflect"
	"sync"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

// NoMarket counts the refusals of commands that name no market, or none that the venue has.
const NoMarket message.Market = ""

// Counts are one market's.
type Counts struct{ Orders, Trades, Refusals uint64 }

// Counter keeps Counts only for the venue's own markets, so no client can make it grow.
// Events and Commands belong to one goroutine.
type Counter struct {
	mutex    sync.Mutex
	markets  map[message.Market]*Counts
	noMarket Counts

	refused []sequencer.Seq // in the batch in hand
	decoder message.Decoder
}

// Add starts to count markets, unless it does already.
func (c *Counter) Add(markets ...message.Market) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, market := range markets {
		c.add(market)
	}
}

func (c *Counter) add(market message.Market) {
	if c.markets == nil {
		c.markets = map[message.Market]*Counts{}
	}
	if c.markets[market] == nil {
		c.markets[market] = new(Counts)
	}
}

func (c *Counter) of(market message.Market) *Counts {
	if counts := c.markets[market]; counts != nil {
		return counts
	}
	return &c.noMarket
}

// Read returns a copy of the counts, with NoMarket's.
func (c *Counter) Read() map[message.Market]Counts {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	all := map[message.Market]Counts{NoMarket: c.noMarket}
	for market, counts := range c.markets {
		all[market] = *counts
	}
	return all
}

var (
	acceptedCode    = new(message.Accepted).Append(nil)[0]
	matchCode       = new(message.Match).Append(nil)[0]
	rejectedCode    = new(message.Rejected).Append(nil)[0]
	marketAddedCode = new(message.MarketAdded).Append(nil)[0]
)

// Events is a listener. A refusal's event names no market, so that waits for Commands.
func (c *Counter) Events(_ message.Seq, events []byte) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.refused = c.refused[:0]
	for record := range venue.Records(events) {
		switch record.Event[0] {
		case acceptedCode:
			c.of(marketOfAccepted(record.Event)).Orders++
		case matchCode:
			c.of(marketOfMatch(record.Event)).Trades++
		case rejectedCode:
			if seq := sequencer.Seq(record.Seq); len(c.refused) == 0 || c.refused[len(c.refused)-1] != seq {
				c.refused = append(c.refused, seq)
			}
		case marketAddedCode:
			event, err := message.DecodeEvent(record.Event)
			if err != nil {
				return err
			}
			c.add(event.(*message.MarketAdded).Market)
		}
	}
	return nil
}

// Commands takes the batch whose events came last.
func (c *Counter) Commands(batch sequencer.Batch) {
	refused := c.refused
	if c.refused = c.refused[:0]; len(refused) == 0 {
		return
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for record := range batch.Records() {
		if record.Seq != refused[0] {
			continue
		}
		c.of(c.marketNamedBy(record.Command)).Refusals++
		if refused = refused[1:]; len(refused) == 0 {
			return
		}
	}
}

// marketNamedBy allocates only for a command for which the venue has had to.
func (c *Counter) marketNamedBy(record []byte) message.Market {
	_, encoded, _ := message.SplitOrigin(record) // a fault leaves nothing to decode
	command, _ := c.decoder.Decode(encoded)
	switch command := command.(type) {
	case *message.Order:
		return command.Market
	case nil, *message.Amend, *message.Cancel:
		return NoMarket
	}
	if field := reflect.ValueOf(command).Elem().FieldByName("Market"); field.Kind() == reflect.String {
		return message.Market(field.String())
	}
	return NoMarket
}

// The next two read an event only as far as its market, in its released layout. The result shares the event.

func marketOfAccepted(event []byte) message.Market {
	_, at := readMask(event)
	_, at = readText(at) // the participant
	_, at = at.Uint64()  // its id for the order
	_, at = at.Uint64()  // the venue's
	return readMarket(at)
}

func marketOfMatch(event []byte) message.Market {
	const buyer, seller, bidID, offerID = 1, 2, 4, 8
	mask, at := readMask(event)
	_, at = at.Uint64() // the trade
	for _, name := range [...]uint64{buyer, seller} {
		if mask&name != 0 {
			_, at = readText(at)
		}
	}
	for _, id := range [...]uint64{bidID, offerID} {
		if mask&id != 0 {
			_, at = at.Uint64()
		}
	}
	return readMarket(at)
}

func readMask(event []byte) (uint64, wire.Cursor) {
	first, at := wire.Start(event[1:]).Uint8()
	return at.Varint(first)
}

func readText(at wire.Cursor) (string, wire.Cursor) {
	size, at := at.Count()
	return at.Text(size)
}

func readMarket(at wire.Cursor) message.Market {
	name, _ := readText(at)
	return message.Market(name)
}
