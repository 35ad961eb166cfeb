package wire

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

// AppendText appends text with its length.
func AppendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

// Counted puts the size of what b holds from start on in front of it.
func Counted(b []byte, start int) []byte {
	var size [binary.MaxVarintLen64]byte
	return slices.Insert(b, start, size[:binary.PutUvarint(size[:], uint64(len(b)-start))]...)
}

// Writer is a place in a buffer, at which the next field goes. It checks no
// bounds, so that a run of fields costs one check, in Reserve. The generator adds
// up the room that each run can need. Only its code and package flat use a Writer.
type Writer struct{ at unsafe.Pointer }

// Reserve makes room for up to size bytes after b, and returns where they start.
func Reserve(b []byte, size int) ([]byte, Writer) {
	// One more keeps a Writer that has used them all from pointing past the buffer.
	if cap(b)-len(b) <= size {
		b = slices.Grow(b, size+1)
	}
	return b, Writer{unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), len(b))}
}

// Extend returns the buffer from Reserve with all that has been written since.
func (w Writer) Extend(b []byte) []byte { return b[:w.Offset(b)] }

// Offset returns how far into its buffer the Writer is.
func (w Writer) Offset(b []byte) uintptr {
	return uintptr(w.at) - uintptr(unsafe.Pointer(unsafe.SliceData(b)))
}

// After returns the place some bytes after b, for a caller that has made room itself.
func After(b []byte, gap int) Writer {
	return Writer{unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), len(b)+gap)}
}

func (w Writer) skip(size int) Writer { return Writer{unsafe.Add(w.at, size)} }

// Bool writes one byte.
func (w Writer) Bool(value bool) Writer {
	if value {
		return w.Uint8(1)
	}
	return w.Uint8(0)
}

// Uint8 writes one byte.
func (w Writer) Uint8(value uint8) Writer {
	*(*byte)(w.at) = value
	return w.skip(1)
}

// Uint16 writes two bytes.
func (w Writer) Uint16(value uint16) Writer {
	binary.LittleEndian.PutUint16((*[2]byte)(w.at)[:], value)
	return w.skip(2)
}

// Uint32 writes four bytes.
func (w Writer) Uint32(value uint32) Writer {
	binary.LittleEndian.PutUint32((*[4]byte)(w.at)[:], value)
	return w.skip(4)
}

// Uint64 writes eight bytes.
func (w Writer) Uint64(value uint64) Writer {
	binary.LittleEndian.PutUint64((*[8]byte)(w.at)[:], value)
	return w.skip(8)
}

// Varint writes a mask or a length, in up to binary.MaxVarintLen64 bytes.
func (w Writer) Varint(value uint64) Writer {
	for ; value >= 0x80; value >>= 7 {
		w = w.Uint8(byte(value) | 0x80)
	}
	return w.Uint8(byte(value))
}

// Text writes a length and the text. Most text is a short name, which two moves
// that overlap copy quicker than a call can.
func (w Writer) Text(text string) Writer {
	size, from := len(text), unsafe.Pointer(unsafe.StringData(text))
	switch {
	case uint(size-8) <= 8:
		w = w.Uint8(uint8(size))
		move[[8]byte](w.at, from, 0)
		move[[8]byte](w.at, from, size-8)
	case uint(size-4) < 4:
		w = w.Uint8(uint8(size))
		move[[4]byte](w.at, from, 0)
		move[[4]byte](w.at, from, size-4)
	default:
		w = w.Varint(uint64(size))
		at := 0
		for ; at+8 <= size; at += 8 {
			move[[8]byte](w.at, from, at)
		}
		for ; at < size; at++ {
			move[byte](w.at, from, at)
		}
	}
	return w.skip(size)
}

func move[Bytes byte | [4]byte | [8]byte](to, from unsafe.Pointer, at int) {
	*(*Bytes)(unsafe.Add(to, at)) = *(*Bytes)(unsafe.Add(from, at))
}
