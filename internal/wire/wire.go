// Package wire is the binary form of commands, events and snapshots. The code
// for each record is written by ./gen from the record's Go definition.
//
// A record is a mask with one bit for each optional field, then its fields in
// order, less the optional ones that are absent. Integers are little-endian and
// have their type's width. Masks and the lengths of text and lists are unsigned
// varints. An optional field added at the end leaves old bytes as they were.
package wire

import (
	"encoding/binary"
	"errors"
	"unsafe"
)

// What a Reader can find wrong.
var (
	ErrShort    = errors.New("the record is cut short")
	ErrTrailing = errors.New("the record has bytes after its last field")
	ErrNewer    = errors.New("the record has a field that this version does not know")
)

// AppendText appends text with its length.
func AppendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// Reader reads fields from a buffer. After a fault it returns zeros, so that a
// record needs one check, at its end.
type Reader struct {
	data   []byte
	at     int
	err    error
	copies bool
}

// NewReader reads from data, which the text it returns will share.
func NewReader(data []byte) Reader { return Reader{data: data} }

// NewCopyingReader reads from data, and copies text out of it, so that a few
// names do not keep a large buffer alive.
func NewCopyingReader(data []byte) Reader { return Reader{data: data, copies: true} }

// Fail records a fault, unless there is an earlier one.
func (r *Reader) Fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.at = len(r.data)
}

// Err returns the first fault.
func (r *Reader) Err() error { return r.err }

// Finish returns the first fault, or ErrTrailing if bytes are left.
func (r *Reader) Finish() error {
	if r.err == nil && r.at != len(r.data) {
		return ErrTrailing
	}
	return r.err
}

// Uint8 reads one byte.
func (r *Reader) Uint8() uint8 {
	if r.at >= len(r.data) {
		r.Fail(ErrShort)
		return 0
	}
	r.at++
	return r.data[r.at-1]
}

// Uint16 reads two bytes.
func (r *Reader) Uint16() uint16 {
	rest := r.data[r.at:]
	if len(rest) < 2 {
		r.Fail(ErrShort)
		return 0
	}
	r.at += 2
	return binary.LittleEndian.Uint16(rest)
}

// Uint32 reads four bytes.
func (r *Reader) Uint32() uint32 {
	rest := r.data[r.at:]
	if len(rest) < 4 {
		r.Fail(ErrShort)
		return 0
	}
	r.at += 4
	return binary.LittleEndian.Uint32(rest)
}

// Uint64 reads eight bytes.
func (r *Reader) Uint64() uint64 {
	rest := r.data[r.at:]
	if len(rest) < 8 {
		r.Fail(ErrShort)
		return 0
	}
	r.at += 8
	return binary.LittleEndian.Uint64(rest)
}

// Varint reads a mask or a length.
func (r *Reader) Varint() uint64 {
	if r.at < len(r.data) && r.data[r.at] < 0x80 {
		r.at++
		return uint64(r.data[r.at-1])
	}
	value, size := binary.Uvarint(r.data[r.at:])
	if size <= 0 {
		r.Fail(ErrShort)
		return 0
	}
	r.at += size
	return value
}

// Count reads the length of a list. Every element takes a byte at least, so a
// false length cannot claim more memory than the input warrants.
func (r *Reader) Count() int {
	count := r.Varint()
	if count > uint64(len(r.data)-r.at) {
		r.Fail(ErrShort)
		return 0
	}
	return int(count)
}

// Text reads text. Unless the reader copies, the result is valid only while the
// buffer is unchanged.
func (r *Reader) Text() string {
	size := r.Count()
	if size == 0 {
		return ""
	}
	r.at += size
	if r.copies {
		return string(r.data[r.at-size : r.at])
	}
	return unsafe.String(&r.data[r.at-size], size)
}
