package flat

import (
	"encoding/binary"
	"math/bits"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Where the first parts of a journaled record lie.
const atLink, atNumber, atCode, atMask = 0, 4, 12, 13

// Read takes a journaled record, whose bytes the command then shares. It needs no venue.
//
// It leaves two things unchecked: the participant and the book, which are good if they
// are spelt just as good ones are. Any other fault gives the Type None, and so does a
// form that is allowed but rare. Package message must then read the record.
func (c *Command) Read(record []byte) {
	c.Type = None
	if len(record) <= atMask {
		return
	}
	c.Origin.Link, c.Origin.Number = message.LinkID(binary.LittleEndian.Uint32(record[atLink:])), message.Number(binary.LittleEndian.Uint64(record[atNumber:]))
	at, mask, code := wire.Start(record).Skip(atMask+1), uint64(record[atMask]), Type(record[atCode])
	if code == Order {
		c.readOrder(at, mask)
		return
	}
	n, at := at.Uint8()
	name, at := at.Text(n)
	n, at = at.Uint64()
	c.Participant, c.ID = message.Participant(name), message.ID(n)

	var fields Fields
	switch {
	case code == Cancel && mask < 1<<2:
		fields = Fields(mask) * trader
	case code == Amend && mask < 1<<5:
		var level, quantity uint64
		if fields = fieldsOfAmend[mask]; fields&ofLevel != 0 {
			level, at = at.Uint64()
		}
		if fields&Quantity != 0 {
			quantity, at = at.Uint64()
		}
		c.Level, c.Quantity = unit.Level(level), unit.Nominal(quantity)
		if fields == 0 || !isLevel(c.Level) || !isNominal(c.Quantity) {
			return
		}
	default:
		return
	}
	c.Fields = fields
	if n != 0 && (fields&ofAuthor == 0 && at.Finished() || c.readAuthor(at)) {
		c.Type = code
	}
}

// fieldsOfAmend goes by an amendment's mask. It has none for one that package message refuses.
var fieldsOfAmend = func() (byMask [1 << 5]Fields) {
	for mask := range Fields(len(byMask)) {
		fields := mask&3*Rate | mask>>2&1*Quantity | mask>>3*trader
		amend := message.Amend{Participant: "any", ID: 1}
		amend.Rate.Set, amend.Price.Set, amend.Quantity.Set = fields&Rate != 0, fields&Price != 0, fields&Quantity != 0
		byMask[mask] = when(amend.Check() == nil, fields)
	}
	return byMask
}()

func (c *Command) readOrder(at wire.Cursor, mask uint64) {
	mask, at = at.Varint(mask)
	fields := Fields(mask)
	if level := fields & ofLevel; mask >= uint64(Quantity) || level != Rate && level != Price {
		return
	}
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
