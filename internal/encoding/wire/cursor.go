package wire

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Cursor is a place in a buffer, at which the next field lies. After a fault it
// gives zeros, so that a record needs one check, at its end.
//
// It is four words, passed by value, and its methods are small, so a generated
// decoder keeps it in registers and makes no call. A fault is therefore a position
// and not an error: at is beyond end, and end is negative if the cause is ErrNewer.
type Cursor struct {
	data    unsafe.Pointer
	at, end int
	lenient bool
}

// Start returns the first place in data.
func Start(data []byte) Cursor {
	return Cursor{data: unsafe.Pointer(unsafe.SliceData(data)), end: len(data)}
}

// StartLenient is Start for a reader that passes over the fields of later versions.
func StartLenient(data []byte) Cursor {
	c := Start(data)
	c.lenient = true
	return c
}

// Err returns the first fault.
func (c Cursor) Err() error {
	switch {
	case c.end < 0:
		return ErrNewer
	case c.at > c.end:
		return ErrShort
	}
	return nil
}

// Finished reports whether all is read, without a fault.
func (c Cursor) Finished() bool { return c.at == c.end }

// Finish returns the first fault, or ErrTrailing if bytes are left.
func (c Cursor) Finish() error {
	if c.at < c.end {
		return ErrTrailing
	}
	return c.Err()
}

func (c Cursor) cutShort() Cursor {
	c.at = max(c.at, c.end+1)
	return c
}

// EndRecord takes the bits of a record's mask that stand for no known field.
func (c Cursor) EndRecord(unknown uint64) Cursor {
	if unknown != 0 {
		c = c.meetUnknown(unknown)
	}
	return c
}

func (c Cursor) meetUnknown(fields uint64) Cursor {
	if !c.lenient && c.at <= c.end {
		c.end = -1
	}
	for range bits.OnesCount64(fields) {
		var size uint64
		size, c = c.Count()
		c.at += int(size)
	}
	return c
}

// Skip passes over some bytes.
func (c Cursor) Skip(size int) Cursor {
	c.at += size
	return c
}

// Uint8 reads one byte.
func (c Cursor) Uint8() (value uint64, next Cursor) {
	if c.at++; c.at <= c.end {
		value = uint64(*(*byte)(unsafe.Add(c.data, c.at-1)))
	}
	return value, c
}

// Uint16 reads two bytes.
func (c Cursor) Uint16() (value uint64, next Cursor) {
	if c.at += 2; c.at <= c.end {
		value = uint64(binary.LittleEndian.Uint16((*[2]byte)(unsafe.Add(c.data, c.at-2))[:]))
	}
	return value, c
}

// Uint32 reads four bytes.
func (c Cursor) Uint32() (value uint64, next Cursor) {
	if c.at += 4; c.at <= c.end {
		value = uint64(binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(c.data, c.at-4))[:]))
	}
	return value, c
}

// Uint64 reads eight bytes.
func (c Cursor) Uint64() (value uint64, next Cursor) {
	if c.at += 8; c.at <= c.end {
		value = binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(c.data, c.at-8))[:])
	}
	return value, c
}

// Continues is the bit by which a varint's byte says that another follows.
const Continues = 0x80

// Varint finishes a mask or a length of up to 63 bits, given its first byte.
func (c Cursor) Varint(first uint64) (value uint64, next Cursor) {
	value = first &^ Continues
	for shift, last := 7, first; last >= Continues; shift += 7 {
		if shift == 63 {
			return 0, c.cutShort()
		}
		last, c = c.Uint8()
		value |= (last &^ Continues) << (shift % 64)
	}
	return value, c
}

// Count reads the length of a list. Every element takes a byte at least, so a
// false length cannot claim more memory than the input warrants.
func (c Cursor) Count() (count uint64, next Cursor) {
	count, c = c.Uint8()
	if count, c = c.Varint(count); int(count) > c.end-c.at {
		return 0, c.cutShort()
	}
	return count, c
}

// Text reads text whose length has been read. It is valid only while the buffer
// is unchanged.
func (c Cursor) Text(size uint64) (text string, next Cursor) {
	if int(size) > c.end-c.at {
		c.at = max(c.at, c.end+1)
	} else if size != 0 {
		text = unsafe.String((*byte)(unsafe.Add(c.data, c.at)), size)
		c.at += int(size)
	}
	return text, c
}
