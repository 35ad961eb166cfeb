package orders

import (
	"encoding/binary"
	"math/bits"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/message"
)

// names remembers the book that each name has led to. It is a hash table of its own
// because a map would have the name copied into one key first, which costs more than the
// look-up. A name's hash alone gives a Hint, without a wait for the book's memory.
type names struct {
	slots []slot // a power of two of them, at most half in use
	used  int
	salt  uint64
}

type slot struct {
	hash   uint64
	book   *Book // nil if the slot is free
	orders *book.Book
	tenor  packed // if the name has that in place of dates
}

// packed is a short text's bytes, none of which is zero.
type packed uint64

const maxPackedBytes = 8

func pack[Text ~string](text Text) (word packed) {
	for i := range len(text) {
		word = word<<8 | packed(text[i])
	}
	return word
}

// Hint is a guess at where a name leads. A wrong one, such as the zero Hint, only costs time.
type Hint struct{ slot *slot }

const (
	firstSlots = 64
	// slotsOfBook bounds the table, since a tenor can be spelt in many ways.
	slotsOfBook = 16
)

// hash leaves out what few books differ in, and the middle of a long name.
func (n *names) hash(name *message.Book) uint64 {
	instrument := string(name.ISIN)
	if instrument == "" {
		instrument = string(name.Basket)
	}
	high, low := bits.Mul64(ends(string(name.Market))^n.salt^0x9e3779b97f4a7c15, ends(instrument)^0xd6e8feb86659fd93)
	dates := uint64(name.Start)<<32 | uint64(name.End)<<8 | uint64(name.ExtendDays)
	high, low = bits.Mul64(high^low^dates^uint64(pack(name.Tenor)), uint64(name.Haircut)^n.salt^0xa0761d6478bd642f)
	return high ^ low
}

func ends(text string) uint64 {
	if b := []byte(text); len(b) >= 8 {
		return binary.LittleEndian.Uint64(b)*31 + binary.LittleEndian.Uint64(b[len(b)-8:])
	}
	return uint64(pack(text))
}

func (n *names) at(place uint64) *slot { return &n.slots[place&uint64(len(n.slots)-1)] }

// guess returns the first slot with a name's hash, or else a free one.
func (n *names) guess(name *message.Book) *slot {
	hash := n.hash(name)
	for place := hash; ; place++ {
		if s := n.at(place); s.hash == hash || s.book == nil {
			return s
		}
	}
}

// find returns nil for a name that is new.
func (n *names) find(name *message.Book, hint Hint) *Book {
	if s := hint.slot; s != nil && s.book != nil && s.has(name) {
		return s.book
	}
	hash := n.hash(name)
	for place := hash; ; place++ {
		if s := n.at(place); s.book == nil || s.hash == hash && s.has(name) {
			return s.book
		}
	}
}

func (s *slot) has(name *message.Book) bool {
	kept := &s.book.Name
	if name.Tenor == "" {
		return *name == *kept
	}
	dated := *name
	dated.Start, dated.End, dated.Tenor = kept.Start, kept.End, ""
	return len(name.Tenor) <= maxPackedBytes && pack(name.Tenor) == s.tenor && dated == *kept
}

// learn is for a name that is new, in a venue that has some number of books.
func (n *names) learn(name *message.Book, b *Book, books int) {
	if len(name.Tenor) > maxPackedBytes {
		return
	}
	if 2*(n.used+1) > len(n.slots) {
		if len(n.slots) < slotsOfBook*books {
			n.grow()
		} else {
			n.forget()
		}
	}
	n.put(slot{n.hash(name), b, b.orders, pack(name.Tenor)})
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
	clear(old) // hints may still point there
}

func (n *names) forget() {
	clear(n.slots)
	n.used = 0
}
