package venue

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/internal/encoding/wire"
)

// Restore returns the venue that gave a snapshot, or a new one for nil. The
// caller vouches, by a checksum, that the bytes are those that Snapshot returned.
func Restore(data []byte) (*Venue, error) {
	v := New()
	if data == nil {
		return v, nil
	}
	if len(data) == 0 || data[0] == 0 {
		return nil, errors.New("the snapshot has no format version")
	}
	if err := format.Check("the snapshot", uint64(data[0]), snapshotVersion); err != nil {
		return nil, err
	}
	if err := v.restore(wire.Start(data[1:])).Finish(); errors.Is(err, wire.ErrNewer) {
		return nil, format.Newer("the snapshot", err)
	} else if err != nil {
		return nil, fmt.Errorf("reading the snapshot: %w", err)
	}
	v.setTimer(v.staged.lapses, importLapses, 0)
	// No timer is left due after a command, so these have fired.
	for v.timers.HasDue(v.now) {
		v.timers.Pop()
	}
	return v, nil
}

// restore stops at the first fault.
func (v *Venue) restore(c wire.Cursor) wire.Cursor {
	var s snapshot
	if c = decodeSnapshot(c, &s); c.Err() != nil {
		return c
	}
	v.state = s.state
	v.restoreReferenceData()
	v.Reserve(int(s.orders + s.orders/4)) // or the next order would wait while all are copied
	for ; s.books > 0 && c.Err() == nil; s.books-- {
		c = v.restoreBook(c)
	}
	for range s.trades {
		t := v.trades.blank()
		if c = decodeTrade(c, t); c.Err() != nil {
			return c
		}
		v.trades.keep(t)
		v.indexTrade(t)
	}
	if c.Err() == nil {
		v.restoreLedgers(&s)
	}
	return c
}

func (v *Venue) restoreBook(c wire.Cursor) wire.Cursor {
	var stored storedBook
	if c = decodeStoredBook(c, &stored); c.Err() != nil {
		return c
	}
	b := v.newBook(v.instrumentOf(&stored.key), stored.key)
	for range stored.orders {
		var o storedOrder
		if c = decodeStoredOrder(c, &o); c.Err() != nil {
			break
		}
		v.pool.Restore(b.orders, &o.Order)
	}
	return c
}

func (v *Venue) restoreLedgers(s *snapshot) {
	for _, line := range s.credit {
		v.credit.Restore(line)
	}
	v.indexLastLevels()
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
		v.indexUser(u)
	}
	for _, l := range v.links {
		v.indexLink(l)
		v.setTimer(l.graceEnds, graceEnds, uint64(l.id))
	}
}
