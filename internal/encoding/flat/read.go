package flat

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Where the first parts of a journaled record lie.
const atLink, atNumber, atCode, atMask = 0, 4, 12, 13

// leastBytes is a cancellation with a name of one letter.
const leastBytes = atMask + 3 + 8

var le = binary.LittleEndian

// Read takes a journaled record, whose bytes the command then shares. It needs no venue.
//
// It leaves two things unchecked: the participant and the book, which are good if they
// are spelt just as good ones are. Any other fault gives the Type None, and so does a
// form that is allowed but rare. Package message must then read the record.
func (c *Command) Read(record []byte) {
	c.Type = None
	if len(record) < leastBytes {
		return
	}
	c.Origin.Link, c.Origin.Number = message.LinkID(le.Uint32(record[atLink:])), message.Number(le.Uint64(record[atNumber:]))
	code, mask := Type(record[atCode]), record[atMask]
	if code == Order {
		c.readOrder(record)
		return
	}
	if code-Amend > Cancel-Amend || mask >= masks {
		return
	}
	l, atID := &layouts[code-Amend][mask], atMask+2+int(record[atMask+1])
	end := atID + int(l.last) + 8
	if end > len(record) || !l.isGood {
		return
	}
	number := func(offset uint8) uint64 {
		return le.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(&record[0]), atID+int(offset)))[:])
	}
	c.Fields, c.Participant, c.ID = l.fields, message.Participant(unsafe.String(&record[atMask+2], atID-atMask-2)), message.ID(number(0))
	c.Level, c.Quantity = unit.Level(number(l.second)&l.ifLevel), unit.Nominal(number(l.last)&l.ifQuantity)
	if c.ID != 0 && isLevel(c.Level) && isNominal(c.Quantity) && (!c.NamesAuthor() && end == len(record) || c.readAuthor(wire.Start(record[end:]))) {
		c.Type = code
	}
}

// layout says where the numbers of an amendment or a cancellation lie, so that they are read
// with no branch on which it has. They are its id, then any level, and then any quantity.
type layout struct {
	ifLevel, ifQuantity uint64 // all ones if it has that
	fields              Fields
	second, last        uint8 // in bytes from the id
	isGood              bool  // package message takes these fields together
}

// masks is how many an amendment can have.
const masks = 1 << 5

// layouts are by code and by mask.
var layouts = func() (all [Cancel - Amend + 1][masks]layout) {
	for mask := range Fields(masks) {
		l := layout{fields: mask&3*Rate | mask>>2&1*Quantity | mask>>3*trader}
		amend := message.Amend{Participant: "any", ID: 1}
		amend.Rate.Set, amend.Price.Set, amend.Quantity.Set = l.fields&Rate != 0, l.fields&Price != 0, l.fields&Quantity != 0
		if amend.IsSet() {
			l.ifLevel, l.second, l.last = math.MaxUint64, 8, 8
		}
		if amend.Quantity.Set {
			l.ifQuantity, l.last = math.MaxUint64, l.last+8
		}
		l.isGood = amend.Check() == nil
		all[0][mask], all[Cancel-Amend][mask] = l, layout{fields: mask * trader, isGood: mask*trader <= ofAuthor}
	}
	return all
}()

func (c *Command) readOrder(record []byte) {
	// A level's bit puts the mask in two bytes at least, and every field that is known fits in three.
	mask := le.Uint32(record[atMask:])
	hasThird := mask >> 15 & 1
	fields := Fields(mask&0x7f | mask>>1&(0x7f<<7) | mask>>2&(0xff<<14)&-hasThird)
	if level := fields & ofLevel; mask&wire.Continues == 0 || fields >= Quantity || level != Rate && level != Price {
		return
	}
	at := wire.Start(record).Skip(atMask + 2 + int(hasThird))
	n, at := at.Uint8()
	name, at := at.Text(n)
	n, at = at.Uint64()
	c.Fields, c.Participant, c.ID = fields, message.Participant(name), message.ID(n)

	c.book, at = at.Text(bookBytes(at, fields))
	n, at = at.Uint16()
	c.Side, c.Kind = message.Side(n), message.Kind(n>>8)
	n, at = at.Uint64()
	c.Level = unit.Level(n)
	n, at = at.Uint64()
	c.Quantity, c.Show, c.MinPart = unit.Nominal(n), 0, 0
	if fields&Show != 0 {
		n, at = at.Uint64()
		c.Show = unit.Nominal(n)
	}
	if fields&minPart != 0 {
		n, at = at.Uint64()
		c.MinPart = unit.Nominal(n)
	}
	isInRange := c.ID != 0 && c.Side-message.Bid <= message.Offer-message.Bid && c.Kind-message.Store <= message.FillOrKill-message.Store &&
		isLevel(c.Level) && isNominal(c.Quantity) && isNominal(c.Show) && isNominal(c.MinPart)
	if isInRange && (fields&ofAuthor == 0 && at.Finished() || c.readAuthor(at)) {
		c.Type = Order
	}
}

// bookBytes measures a good name that has no against. For any other it gives what no such name matches.
func bookBytes(at wire.Cursor, fields Fields) uint64 {
	market, _ := at.Uint8()
	instrument, _ := at.Skip(int(market) + 1).Uint8()
	size := market + instrument + 2 + uint64(fields&start/start+fields&end/end)*4
	if fields&tenor != 0 {
		n, _ := at.Skip(int(size)).Uint8()
		size += n + 1
	}
	if single := contract | rateIndex | extendDays | spread; fields&(single|haircut) != 0 {
		size += uint64(bits.OnesCount32(uint32(fields&single))) + uint64(fields&haircut/haircut)*8
	}
	return size
}

// readAuthor reports whether the rest of the record is a good author.
func (c *Command) readAuthor(at wire.Cursor) bool {
	c.author = message.Author{}
	isGood := true
	read := func() message.Label {
		size, next := at.Uint8()
		var name string
		name, at = next.Text(size)
		isGood = isGood && size <= message.MaxNameBytes && message.Note(name).Check() == nil
		return message.Label(name)
	}
	if c.Has(trader) {
		c.author.Trader = read()
	}
	if c.Has(algorithm) {
		c.author.Algorithm = read()
	}
	return isGood && at.Finished()
}

// isLevel holds for what is in range both as a rate and as a price.
func isLevel(level unit.Level) bool {
	const most = min(unit.Level(unit.MaxRate), unit.Level(unit.MaxPrice))
	return -most <= level && level <= most
}

func isNominal(n unit.Nominal) bool { return 0 <= n && n <= unit.MaxNominal }
