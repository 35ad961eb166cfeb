package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"
	_ "time/tzdata" // so that a report needs no zone database on its machine

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// directory is the venue's markets and firms as they stand.
type directory struct {
	identifiers
	markets map[message.Market]*market
	firms   map[message.Participant]message.Profile
	now     unit.Time       // of the last event
	applied history.Applied // the command in hand
}

type market struct {
	message.MarketSpec
	zone *time.Location
}

func newDirectory() *directory {
	return &directory{identifiers: newIdentifiers(), markets: map[message.Market]*market{}, firms: map[message.Participant]message.Profile{}}
}

func (d *directory) observe(stamp message.Stamp, event message.Event) error {
	d.now = stamp.Time
	d.identifiers.observe(event)
	switch e := event.(type) {
	case *message.MarketAdded:
		zone, err := time.LoadLocation(string(e.TimeZone.Value))
		if err != nil {
			return fmt.Errorf("market %s: %w", e.Market, err)
		}
		d.markets[e.Market] = &market{e.MarketSpec, zone}
	case *message.MarketChanged:
		d.markets[e.Market].MarketSpec = e.MarketSpec
	case *message.ParticipantAdded:
		d.firms[e.Participant] = e.Profile
	case *message.ParticipantSet:
		d.firms[e.Participant] = e.Profile
	}
	return nil
}

// authorOf completes the labels of the command in hand, as its events would have them.
func (d *directory) authorOf(labels message.Author) message.Author {
	labels.Trader = cmp.Or(labels.Trader, message.Label(d.applied.Sender))
	return labels
}

func (d *directory) today(name message.Market) unit.Date { return d.markets[name].dateAt(d.now) }

func (m *market) dateAt(at unit.Time) unit.Date { return dateIn(m.zone, at) }

func dateIn(zone *time.Location, at unit.Time) unit.Date {
	return unit.DateOf(at.UTC().In(zone).Date())
}

func (m *market) tradesBonds() bool { return m.Product.Value == message.Bond }

func (m *market) discloses() bool {
	return reference.Discloses(&m.Terms, m.Clearing == message.Bilateral)
}

func (m *market) onlyTriparty() bool { return !slices.Contains(m.Collateral, message.InSecurity) }

// route gives the cells that say who is told to settle a trade.
func (m *market) route(triparty bool) row {
	switch {
	case m.Clearing != message.Bilateral:
		return row{"route": "ccp", "ccp": text(m.Clearing)}
	case m.Segment == message.SegmentHQLAx:
		return row{"route": "hqlax"}
	case triparty:
		return row{"route": "triparty"}
	}
	return row{"route": "bilateral"}
}

// side is one party to a match.
type side struct {
	side        message.Side
	firm, other message.Participant
	order       message.ID
}

// takes reports whether a side traded on another firm's quote or offer, with no order of its own.
func (s side) takes(e *message.Match) bool {
	return s.order == 0 && e.Via != message.ViaOrderBook && e.Via != message.ViaReversal
}

func sidesOf(e *message.Match) [2]side {
	return [2]side{{message.Bid, e.Buyer, e.Seller, e.BidID}, {message.Offer, e.Seller, e.Buyer, e.OfferID}}
}
