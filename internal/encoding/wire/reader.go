package wire

import "strings"

// Reader is a Cursor that moves by itself, for code that is written by hand.
type Reader struct{ at Cursor }

// NewReader reads from data.
func NewReader(data []byte) Reader { return Reader{Start(data)} }

// Err returns the first fault.
func (r *Reader) Err() error { return r.at.Err() }

// Finish returns the first fault, or ErrTrailing if bytes are left.
func (r *Reader) Finish() error { return r.at.Finish() }

func (r *Reader) pass(value uint64, next Cursor) uint64 {
	r.at = next
	return value
}

// Uint8 reads one byte.
func (r *Reader) Uint8() uint8 { return uint8(r.pass(r.at.Uint8())) }

// Uint16 reads two bytes.
func (r *Reader) Uint16() uint16 { return uint16(r.pass(r.at.Uint16())) }

// Uint32 reads four bytes.
func (r *Reader) Uint32() uint32 { return uint32(r.pass(r.at.Uint32())) }

// Uint64 reads eight bytes.
func (r *Reader) Uint64() uint64 { return r.pass(r.at.Uint64()) }

// Text reads a length and the text. The result does not share the buffer.
func (r *Reader) Text() (text string) {
	size := r.pass(r.at.Count())
	text, r.at = r.at.Text(size)
	return strings.Clone(text)
}
