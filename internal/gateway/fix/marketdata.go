package fix

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cockroachdb/pebble/v2"

	"github.com/tenor/tenor/client"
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
				shown = append(shown, fields{tagMDEntryType: kind, tagMDEntryPx: q.Rate.String(), tagMDEntrySize: q.Quantity.String(), tagQuoteEntryID: shownPrefix + decimal(q.Order)})
			}
		}
		for at := 0; at < len(levels) && len(d.Quotes) == 0; at++ {
			shown = append(shown, fields{tagMDEntryType: kind, tagMDEntryPx: levels[at].Level.String(), tagMDEntrySize: levels[at].Shown.String()})
		}
		entries = append(entries, shown[:min(len(shown), w.depth)]...)
	}
	return entries
}

// subscribe has the venue decide on the request's markets. It waits, so it is outside any turn.
func (s *session) subscribe(f *form) {
	if f.fault != nil || f.Fields[tagSubscriptionRequestType] == unsubscribe {
		return
	}
	ctx, cancel := context.WithTimeout(s.life, defaultPatience)
	defer cancel()
	for _, entry := range f.Groups[tagNoRelatedSym] {
		if b := f.book(entry); b.Tenor != "" {
			f.refuse(message.ReasonDates, "market data names a book by its dates, not its tenor")
		} else if f.fault == nil {
			if err := s.venue.Subscribe(ctx, b.Market, s.firm, maxDepth); err != nil {
				f.refuse(message.ReasonNotAvailable, "%v", err)
			}
		}
	}
}

func (t *turn) watch(f *form) message.Command {
	feed, name := &t.session.feed, t.request.Name
	depth, _ := strconv.Atoi(f.Fields[tagMarketDepth])
	switch kind := f.Fields[tagSubscriptionRequestType]; {
	case kind == unsubscribe && feed.watches[name] != nil:
		delete(feed.watches, name)
	case kind == unsubscribe || feed.watches[name] != nil:
		f.refuse(message.ReasonInvalid, "MDReqID (262) must be new to subscribe, and in use to unsubscribe")
	case depth < 0 || depth > maxDepth || len(f.Groups[tagNoRelatedSym]) == 0 || len(feed.watches) == maxWatches:
		f.refuse(message.ReasonInvalid, "a request needs a symbol and a MarketDepth (264) from 0 to %d, and a connection has at most %d", maxDepth, maxWatches)
	default:
		w := &watch{depth: cmp.Or(depth, maxDepth), incremental: f.Fields[tagMDUpdateType] == "1"}
		for _, entry := range f.Groups[tagNoMDEntryTypes] {
			w.types = append(w.types, entry[tagMDEntryType])
		}
		for _, entry := range f.Groups[tagNoRelatedSym] {
			b := f.book(entry)
			t.sendBooks(name, w, &b)
			w.prefixes = append(w.prefixes, symbolOf(&b))
		}
		if kind == withUpdates {
			feed.watches[name] = w
		}
	}
	return nil
}

// sendBooks sends an empty snapshot if no book that the name covers has orders.
func (t *turn) sendBooks(name string, w *watch, b *message.Book) {
	books, these, before := t.session.feed.books, watch{prefixes: []string{symbolOf(b)}}, len(t.reports)
	for _, symbol := range slices.Sorted(maps.Keys(books)) {
		if these.covers(symbol) {
			t.send(snapshot(name, &books[symbol].Book, w.entries(books[symbol])))
		}
	}
	if len(t.reports) == before {
		t.send(newBody(msgMarketDataSnapshotFullRefresh, fields{tagMDReqID: name, tagSymbol: symbolOf(b)}).group(tagNoMDEntries))
	}
}

func snapshot(name string, b *message.Book, entries []fields) body {
	return newBody(msgMarketDataSnapshotFullRefresh, bookFields(b).with(fields{tagMDReqID: name})).group(tagNoMDEntries, entries...)
}

func increment(name string, entries ...fields) body {
	return newBody(msgMarketDataIncrementalRefresh, fields{tagMDReqID: name}).group(tagNoMDEntries, entries...)
}

func (s *session) onMarketData(data client.MarketData) {
	s.take(pebble.NoSync, func(t *turn) {
		switch e := data.Event.(type) {
		case *message.Depth:
			t.showDepth(e)
		case *message.Match:
			t.showTrade(symbolOf(&e.Book), fields{tagMDUpdateAction: actionNew, tagMDEntryID: decimal(e.Trade), tagMDEntryPx: e.Level().String(), tagMDEntrySize: e.Quantity.String()})
		case *message.Void:
			t.showVoid(e)
		}
		if data.Update == client.Stale {
			t.emptyBooks(data.Market)
		}
	})
}

func (t *turn) emptyBooks(market message.Market) {
	for _, d := range t.session.feed.books {
		if d.Market == market {
			t.showDepth(&message.Depth{Book: d.Book})
		}
	}
}

func (t *turn) showDepth(now *message.Depth) {
	feed, symbol := &t.session.feed, symbolOf(&now.Book)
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
			return other[tagMDEntryType] == e[tagMDEntryType] && other[tagMDEntryPx] == e[tagMDEntryPx] && other[tagQuoteEntryID] == e[tagQuoteEntryID]
		})
	}
	add := func(action string, e fields) {
		changes = append(changes, fields{tagMDUpdateAction: action, tagSymbol: symbol}.with(e))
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
	for name, w := range t.session.feed.watches {
		if w.covers(symbol) && w.wants(entryTrade) {
			t.send(increment(name, entry.with(fields{tagMDEntryType: entryTrade, tagSymbol: symbol})))
		}
	}
}

// showVoid tells every watch in the market, since the feed does not give a void's book.
func (t *turn) showVoid(e *message.Void) {
	market := watch{prefixes: []string{symbolOf(&message.Book{Market: e.Market})}}
	for name, w := range t.session.feed.watches {
		if slices.ContainsFunc(w.prefixes, market.covers) && w.wants(entryTrade) {
			t.send(increment(name, fields{tagMDUpdateAction: actionDelete, tagMDEntryType: entryTrade, tagMDEntryID: decimal(e.Trade)}))
		}
	}
}
