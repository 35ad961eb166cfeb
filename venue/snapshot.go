package venue

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/wire"
	"github.com/tenor/tenor/risk"
)

// snapshotVersion is a snapshot's first byte.
const snapshotVersion = 1

// snapshot is all of a venue's state. Timers are not in it, because each follows
// from the thing that it is for.
//
//wire:record
type snapshot struct {
	state   state
	books   []storedBook
	trades  []*trade
	credit  []risk.Line
	quotes  []*quote
	offers  []*offer
	rfqs    []*rfq
	reviews []*review
}

type storedBook struct {
	key    bookKey
	orders []book.Order // in rank and queue order
}

// Snapshot returns the whole state. Equal states give equal bytes.
func (v *Venue) Snapshot() []byte {
	s := snapshot{
		state: v.state, trades: v.trades.all(), credit: v.credit.Lines(),
		quotes: v.quotes.all(), offers: v.offers.all(), rfqs: v.rfqs.all(), reviews: v.reviews.all(),
	}
	for _, b := range v.books.byTag {
		if b == nil || b.orders.Empty() {
			continue
		}
		v.refs = v.pool.AppendBook(v.refs[:0], b.orders)
		stored := storedBook{b.key, make([]book.Order, len(v.refs))}
		for i, ref := range v.refs {
			stored.orders[i] = v.pool.Order(ref)
		}
		s.books = append(s.books, stored)
	}
	slices.SortFunc(s.books, func(a, b storedBook) int { return cmp.Compare(a.orders[0].Number, b.orders[0].Number) })
	room := 64*v.pool.Len() + 160*len(s.trades) + 64<<10
	return encodeSnapshot(append(make([]byte, 0, room), snapshotVersion), &s)
}

// Restore returns the venue that gave a snapshot, or a new one for nil. The
// caller vouches, by a checksum, that the bytes are those that Snapshot returned.
func Restore(data []byte) (*Venue, error) {
	v := New()
	if data == nil {
		return v, nil
	}
	if len(data) == 0 || data[0] != snapshotVersion {
		return nil, errors.New("the snapshot's format is not one that this version reads")
	}
	var s snapshot
	reader := wire.NewCopyingReader(data[1:])
	decodeSnapshot(&reader, &s)
	if err := reader.Finish(); err != nil {
		return nil, fmt.Errorf("reading the snapshot: %w", err)
	}
	v.state = s.state
	v.restoreReferenceData()
	v.restoreBooks(&s)
	v.restoreLedgers(&s)
	v.setTimer(v.staged.lapses, importLapses, 0)
	// No timer is left due after a command, so these have fired.
	for v.timers.Next().Due <= v.now {
		v.timers.Pop()
	}
	return v, nil
}

func (v *Venue) restoreBooks(s *snapshot) {
	orders := 0
	for _, stored := range s.books {
		orders += len(stored.orders)
	}
	v.pool.Reserve(orders)
	for _, stored := range s.books {
		b := v.newBook(v.instrumentOf(&stored.key), stored.key)
		for i := range stored.orders {
			v.pool.Restore(b.orders, &stored.orders[i])
		}
	}
	for _, line := range s.credit {
		v.credit.Restore(line)
	}
	v.indexLastLevels()
}

func (v *Venue) restoreLedgers(s *snapshot) {
	for _, t := range s.trades {
		v.trades.ledger[t.number] = t
		v.indexTrade(t)
	}
	for _, q := range s.quotes {
		v.quotes.keep(q)
	}
	for _, o := range s.offers {
		v.keepOffer(o)
	}
	for _, q := range s.rfqs {
		v.keepRFQ(q)
	}
	for _, r := range s.reviews {
		v.keepReview(r)
	}
}

func (v *Venue) restoreReferenceData() {
	for _, c := range v.calendars {
		c.derive()
		v.names.calendars[c.name] = c
	}
	for _, m := range v.markets {
		v.indexMarket(m)
		v.setTimer(m.nextPhase, phaseChanges(m), uint64(m.id))
	}
	v.indexSegments()
	for _, s := range v.securities {
		s.bond = bondOf(&s.terms, v.names.calendars[s.terms.Calendar])
		s.bond.IndexRatio = s.ratio
		v.names.securities[s.terms.ISIN] = s
	}
	for _, b := range v.baskets {
		v.names.baskets[b.name] = b
	}
	for _, f := range v.firms {
		v.indexSeats(f)
		v.setSuspensionTimers(f)
		v.names.firms[f.name] = f
	}
	for _, u := range v.users {
		v.names.users[u.name] = u
	}
	for _, l := range v.links {
		v.indexLink(l)
		v.setTimer(l.graceEnds, graceEnds, uint64(l.id))
	}
}
