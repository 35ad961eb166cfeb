package frame

import (
	"fmt"
	"io"
)

// The buffer starts small, for a peer that has not logged in, and doubles
// whenever a read fills it, up to readBytes or the frame in hand.
const (
	firstReadBytes = 2 << 10
	readBytes      = 64 << 10
)

// Reader splits a stream into frames. Next never blocks and Fill reads once, so
// the caller knows when it is about to wait, and can flush first.
type Reader struct {
	// MaxBytes bounds a body. A longer one is refused by its header alone.
	MaxBytes int

	source     io.Reader
	buffer     []byte
	start, end int
}

// NewReader reads frames from source.
func NewReader(source io.Reader, maxBytes int) *Reader {
	return &Reader{MaxBytes: maxBytes, source: source, buffer: make([]byte, firstReadBytes)}
}

// Next returns a frame if a whole one has arrived. It is valid until Fill.
func (r *Reader) Next() (f Frame, ok bool, err error) {
	data := r.buffer[r.start:r.end]
	if len(data) < HeaderBytes {
		return Frame{}, false, nil
	}
	if length := le.Uint32(data); uint64(length) > uint64(r.MaxBytes) {
		return Frame{}, false, fmt.Errorf("a frame of %d bytes is over the limit of %d", length, r.MaxBytes)
	}
	size := Size(data)
	if len(data) < size {
		return Frame{}, false, nil
	}
	r.start += size
	return Frame{Type(data[HeaderBytes-1]), data[HeaderBytes:size:size]}, true, nil
}

// Fill waits for more bytes. Call it only when Next has found no frame.
func (r *Reader) Fill() error {
	rest := r.buffer[r.start:r.end]
	if size := len(r.buffer); r.end == size && (size < readBytes || len(rest) == size) {
		r.buffer = make([]byte, 2*size)
	}
	r.start, r.end = 0, copy(r.buffer, rest)
	n, err := r.source.Read(r.buffer[r.end:])
	if r.end += n; n > 0 {
		return nil
	}
	return err
}
