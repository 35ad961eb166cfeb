package fix

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

const (
	maxDepth   = 20
	maxWatches = 256
)

// Values of SubscriptionRequestType, MDEntryType and MDUpdateAction.
const (
	withUpdates = "1"
	unsubscribe = "2"

	entryBid   = "0"
	entryOffer = "1"
	entryTrade = "2"

	actionNew    = "0"
	actionChange = "1"
	actionDelete = "2"
)

// feed is a connection's market data. None of it outlives the connection.
type feed struct {
	books   map[string]*message.Depth // by symbol
	watches map[string]*watch         // by MDReqID
}

func newFeed() feed { return feed{map[string]*message.Depth{}, map[string]*watch{}} }

// watch is one MarketDataRequest.
type watch struct {
	prefixes    []string
	types       []string // all, if empty
	depth       int
	incremental bool
}

func (w *watch) covers(symbol string) bool {
	return slices.ContainsFunc(w.prefixes, func(prefix string) bool {
		rest, begins := strings.CutPrefix(symbol, prefix)
		isWhole := strings.Count(prefix, "/") > 1
		return begins && (rest == "" || !isWhole && rest[0] == '/')
	})
}

func (w *watch) wants(kind string) bool { return len(w.types) == 0 || slices.Contains(w.types, kind) }

// entries lists what the watch shows of a book, which may be nil.
func (w *watch) entries(d *message.Depth) (entries []fields) {
	if d == nil {
		return nil
	}
	for side, levels := range [][]message.DepthLevel{d.Bids, d.Offers} {
		kind, side := []string{entryBid, entryOffer}[side], []message.Side{message.Bid, message.Offer}[side]
		if !w.wants(kind) {
			continue
		}
		var shown []fields
		for _, q := range d.Quotes {
			if q.Side == side {
				shown = append(shown, fields{tag.MDEntryType: kind, tag.MDEntryPx: q.Rate.String(), tag.MDEntrySize: q.Quantity.String(), tag.QuoteEntryID: shownPrefix + decimal(q.Order)})
			}
		}
		for at := 0; at < len(levels) && len(d.Quotes) == 0; at++ {
			shown = append(shown, fields{tag.MDEntryType: kind, tag.MDEntryPx: levels[at].Level.String(), tag.MDEntrySize: levels[at].Shown.String()})
		}
		entries = append(entries, shown[:min(len(shown), w.depth)]...)
	}
	return entries
}

// watch has the venue decide on the request's markets first. It waits its turn even to
// unsubscribe, so that a connection's requests are carried out in order.
func (t *turn) watch(f *form) message.Command {
	var books []message.Book
	if f.Fields[tag.SubscriptionRequestType] != unsubscribe {
		for _, entry := range f.Groups[tag.NoRelatedSym] {
			books = append(books, f.book(entry))
		}
		t.requireVenue(f)
	}
	if slices.ContainsFunc(books, func(b message.Book) bool { return b.Tenor != "" }) {
		f.refuse(message.ReasonDates, "market data names a book by its dates, not its tenor")
	}
	venue, firm := t.link.client, t.firm
	t.askVenue(f, func(ctx context.Context) (err error) {
		for at := 0; at < len(books) && err == nil; at++ {
			err = venue.Subscribe(ctx, books[at].Market, firm, maxDepth)
		}
		return err
	}, func(t *turn, f *form) { t.startWatch(f, books) })
	return nil
}

func (t *turn) startWatch(f *form, books []message.Book) {
	feed, name := &t.feed, t.request.Name
	depth, _ := strconv.Atoi(f.Fields[tag.MarketDepth])
	switch kind := f.Fields[tag.SubscriptionRequestType]; {
	case kind == unsubscribe && feed.watches[name] != nil:
		delete(feed.watches, name)
	case kind == unsubscribe || feed.watches[name] != nil:
		f.refuse(message.ReasonInvalid, "MDReqID (262) must be new to subscribe, and in use to unsubscribe")
	case depth < 0 || depth > maxDepth || len(books) == 0 || len(feed.watches) == maxWatches:
		f.refuse(message.ReasonInvalid, "a request needs a symbol and a MarketDepth (264) from 0 to %d, and a connection has at most %d", maxDepth, maxWatches)
	case f.Fields[tag.AggregatedBook] == "N":
		f.refuse(message.ReasonNotAvailable, "depth is by level, so AggregatedBook (266) is Y")
	default:
		w := &watch{depth: cmp.Or(depth, maxDepth), incremental: f.Fields[tag.MDUpdateType] == "1"}
		for _, entry := range f.Groups[tag.NoMDEntryTypes] {
			w.types = append(w.types, entry[tag.MDEntryType])
		}
		for _, b := range books {
			t.sendBooks(name, w, &b)
			w.prefixes = append(w.prefixes, symbolOf(&b))
		}
		if kind == withUpdates {
			feed.watches[name] = w
		}
	}
}

// sendBooks sends an empty snapshot if no book that the name covers has orders.
func (t *turn) sendBooks(name string, w *watch, b *message.Book) {
	books, these, before := t.feed.books, watch{prefixes: []string{symbolOf(b)}}, t.progress.Reports
	for _, symbol := range slices.Sorted(maps.Keys(books)) {
		if these.covers(symbol) {
			t.send(snapshot(name, &books[symbol].Book, w.entries(books[symbol])))
		}
	}
	if t.progress.Reports == before {
		t.send(newBody(msgMarketDataSnapshotFullRefresh, fields{tag.MDReqID: name, tag.Symbol: symbolOf(b)}).Group(tag.NoMDEntries))
	}
}

func snapshot(name string, b *message.Book, entries []fields) body {
	return newBody(msgMarketDataSnapshotFullRefresh, bookFields(b).With(fields{tag.MDReqID: name})).Group(tag.NoMDEntries, entries...)
}

func increment(name string, entries ...fields) body {
	return newBody(msgMarketDataIncrementalRefresh, fields{tag.MDReqID: name}).Group(tag.NoMDEntries, entries...)
}

func (c *connection) onMarketData(data client.MarketData) {
	c.take(func(t *turn) {
		t.awaitRoom()
		switch e := data.Event.(type) {
		case *message.Depth:
			t.showDepth(e)
		case *message.Match:
			t.showTrade(symbolOf(&e.Book), fields{tag.MDUpdateAction: actionNew, tag.MDEntryID: decimal(e.Trade), tag.MDEntryPx: e.Level().String(), tag.MDEntrySize: e.Quantity.String()})
		case *message.Void:
			t.showVoid(e)
		}
		if data.Update == client.Stale {
			t.emptyBooks(data.Market)
		}
	})
}

func (t *turn) emptyBooks(market message.Market) {
	for _, d := range t.feed.books {
		if d.Market == market {
			t.showDepth(&message.Depth{Book: d.Book})
		}
	}
}

func (t *turn) showDepth(now *message.Depth) {
	feed, symbol := &t.feed, symbolOf(&now.Book)
	for name, w := range feed.watches {
		if !w.covers(symbol) {
			continue
		}
		switch changes := difference(symbol, w.entries(feed.books[symbol]), w.entries(now)); {
		case len(changes) == 0:
		case w.incremental:
			t.send(increment(name, changes...))
		default:
			t.send(snapshot(name, &now.Book, w.entries(now)))
		}
	}
	if feed.books[symbol] = now; len(now.Bids)+len(now.Offers)+len(now.Quotes) == 0 {
		delete(feed.books, symbol)
	}
}

// difference puts deletions first. An entry is known by its side, its level and any QuoteEntryID.
func difference(symbol string, before, after []fields) (changes []fields) {
	find := func(list []fields, e fields) int {
		return slices.IndexFunc(list, func(other fields) bool {
			return other[tag.MDEntryType] == e[tag.MDEntryType] && other[tag.MDEntryPx] == e[tag.MDEntryPx] && other[tag.QuoteEntryID] == e[tag.QuoteEntryID]
		})
	}
	add := func(action string, e fields) {
		changes = append(changes, fields{tag.MDUpdateAction: action, tag.Symbol: symbol}.With(e))
	}
	for _, e := range before {
		if find(after, e) < 0 {
			add(actionDelete, e)
		}
	}
	for _, e := range after {
		if at := find(before, e); at < 0 {
			add(actionNew, e)
		} else if !maps.Equal(before[at], e) {
			add(actionChange, e)
		}
	}
	return changes
}

func (t *turn) showTrade(symbol string, entry fields) {
	for name, w := range t.feed.watches {
		if w.covers(symbol) && w.wants(entryTrade) {
			t.send(increment(name, entry.With(fields{tag.MDEntryType: entryTrade, tag.Symbol: symbol})))
		}
	}
}

// showVoid tells every watch in the market, since the feed does not give a void's book.
func (t *turn) showVoid(e *message.Void) {
	market := watch{prefixes: []string{symbolOf(&message.Book{Market: e.Market})}}
	for name, w := range t.feed.watches {
		if slices.ContainsFunc(w.prefixes, market.covers) && w.wants(entryTrade) {
			t.send(increment(name, fields{tag.MDUpdateAction: actionDelete, tag.MDEntryType: entryTrade, tag.MDEntryID: decimal(e.Trade)}))
		}
	}
}
