package orders

import (
	"math"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/message"
)

// names remembers the book that each spelling of a name has led to. It is a hash table of
// its own, so that a spelling's slot can be prefetched.
type names struct {
	slots     []slot // a power of two of them, at most half in use
	used      int
	salt      uint64
	spellings []byte
	speller   flat.Speller
}

type slot struct {
	hash    uint32
	fields  flat.Fields
	at, end uint32 // in spellings
	book    *Book  // nil if the slot is free
	orders  *book.Book
}

// Hint is the hash of a name, worked out ahead. A wrong one, such as the zero Hint, only costs time.
type Hint struct{ hash uint32 }

const (
	firstSlots = 64
	// slotsOfBook bounds the table, since a tenor can be spelt in many ways.
	slotsOfBook = 16
)

func (n *names) hash(name flat.Spelling) uint32 {
	return uint32(xxh3.HashStringSeed(name.Bytes, n.salt+uint64(name.Fields)))
}

func (n *names) at(place uint32) *slot { return &n.slots[place&uint32(len(n.slots)-1)] }

// guess returns the first slot with a hash, or else a free one.
func (n *names) guess(hint Hint) *slot {
	for place := hint.hash; ; place++ {
		if s := n.at(place); s.hash == hint.hash || s.book == nil {
			return s
		}
	}
}

// named returns nil for a name that is new.
func (n *names) named(name *message.Book) *Book { return n.find(n.speller.Spell(name), Hint{}) }

// find returns nil for a spelling that is new.
func (n *names) find(name flat.Spelling, hint Hint) *Book {
	if s := n.guess(hint); s.book != nil && n.has(s, name) {
		return s.book
	}
	hash := n.hash(name)
	for place := hash; ; place++ {
		if s := n.at(place); s.book == nil || s.hash == hash && n.has(s, name) {
			return s.book
		}
	}
}

func (n *names) has(s *slot, name flat.Spelling) bool {
	return s.fields == name.Fields && string(n.spellings[s.at:s.end]) == name.Bytes
}

// learn is for a name that is new, in a venue that has some number of books.
func (n *names) learn(name *message.Book, b *Book, books int) {
	if 2*(n.used+1) > len(n.slots) {
		if len(n.slots) < slotsOfBook*books {
			n.grow()
		} else {
			n.forget()
		}
	}
	spelling, at := n.speller.Spell(name), len(n.spellings)
	if at+len(spelling.Bytes) > math.MaxInt32 {
		return
	}
	n.spellings = append(n.spellings, spelling.Bytes...)
	n.put(slot{n.hash(spelling), spelling.Fields, uint32(at), uint32(len(n.spellings)), b, b.orders})
}

func (n *names) put(s slot) {
	place := s.hash
	for n.at(place).book != nil {
		place++
	}
	*n.at(place) = s
	n.used++
}

func (n *names) grow() {
	old := n.slots
	n.slots, n.used = make([]slot, 2*len(old)), 0
	for _, s := range old {
		if s.book != nil {
			n.put(s)
		}
	}
}

func (n *names) forget() {
	clear(n.slots)
	n.used, n.spellings = 0, n.spellings[:0]
}
