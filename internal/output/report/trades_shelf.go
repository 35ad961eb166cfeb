package report

import (
	"cmp"
	"encoding/binary"
	"errors"
	"maps"

	"github.com/tenor/tenor/internal/output/spool"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// shelvingBlotter is a blotter that does not wait for a trade to end.
//
// Most trades hear nothing after their confirmation. So it writes the row then, and puts the trade's
// story on a shelf, out of memory. If another event does come, the story makes the trade
// again, and its next row replaces the last.
type shelvingBlotter struct {
	blotter
	shelf   spool.Shelf
	shelved map[message.TradeNumber]shelved // none of which is in the ledger
	err     error
}

// shelved is what a trade's story does not say.
type shelved struct {
	story                   spool.Place
	matchedAt               unit.Time
	lastDay                 unit.Date
	showsBuyer, showsSeller bool // by the market's terms at the match
}

// story is a trade's events from its match, each after its size.
type story []byte

const storySizeBytes, usualStoryBytes = 4, 512

func (s story) with(event message.Event) story {
	from := len(s) + storySizeBytes
	s = event.Append(append(s, make([]byte, storySizeBytes)...))
	binary.LittleEndian.PutUint32(s[from-storySizeBytes:], uint32(len(s)-from))
	return s
}

var errGarbledStory = errors.New("a trade was altered in its temporary file")

func (s story) next() (event message.Event, rest story, err error) {
	if len(s) < storySizeBytes {
		return nil, nil, errGarbledStory
	}
	size, rest := int(binary.LittleEndian.Uint32(s)), s[storySizeBytes:]
	if size > len(rest) {
		return nil, nil, errGarbledStory
	}
	event, err = message.DecodeEvent(rest[:size])
	return event, rest[size:], err
}

func (b *shelvingBlotter) observe(stamp message.Stamp, event message.Event) {
	if today := stamp.Time.Date(); today != b.swept {
		maps.DeleteFunc(b.shelved, func(_ message.TradeNumber, s shelved) bool { return s.lastDay < today })
	}
	number := followedUp(event)
	if s, found := b.shelved[number]; found {
		delete(b.shelved, number)
		b.err = cmp.Or(b.err, b.recall(s))
	}
	b.ledger.observe(stamp, event)
	if e, ok := event.(*message.Match); ok && b.live[e.Trade] != nil {
		b.live[e.Trade].story = make(story, 0, usualStoryBytes).with(e)
	} else if t := b.live[number]; t != nil && t.story != nil {
		b.extendStory(t, event)
	}
}

// extendStory takes only the steps to a confirmation and its clearing, which depend on no stamp
// and no other trade. After any other step a trade stays in the ledger.
func (b *shelvingBlotter) extendStory(t *trade, event message.Event) {
	switch event.(type) {
	case *message.PrimaryConfirmation, *message.Allocated, *message.Confirmation, *message.ClearingStatus:
		t.story = t.story.with(event)
		if t.isWhollyConfirmed() {
			b.shelve(t)
		}
	default:
		t.story = nil
	}
}

func (b *shelvingBlotter) shelve(t *trade) {
	b.write(t)
	b.shelved[t.Trade] = shelved{b.shelf.Put(t.story), t.matchedAt, t.lastDay(), t.shown.Buyer != "", t.shown.Seller != ""}
	delete(b.live, t.Trade)
}

// recall puts a trade back in the ledger.
func (b *shelvingBlotter) recall(s shelved) error {
	whole, err := b.shelf.Get(s.story)
	if err != nil {
		return err
	}
	event, rest, err := story(whole).next()
	match, ok := event.(*message.Match)
	if !ok || b.known.markets[match.Market] == nil {
		return cmp.Or(err, errGarbledStory)
	}
	t := newTrade(match, s.matchedAt, b.known.markets[match.Market], b.scope)
	t.story, t.shown = whole, message.Parties{}
	if s.showsBuyer {
		t.shown.Buyer = t.Buyer
	}
	if s.showsSeller {
		t.shown.Seller = t.Seller
	}
	for len(rest) != 0 {
		if event, rest, err = rest.next(); err != nil {
			return err
		}
		t.follow(message.Stamp{}, event)
	}
	b.live[t.Trade] = t
	return nil
}

func (b *shelvingBlotter) table() (*Table, error) {
	_ = b.shelf.Close() // nothing is lost with it
	if b.err != nil {
		return nil, errors.Join(b.err, b.out.Close())
	}
	return b.blotter.table()
}
