package release

import (
	"encoding/binary"
	"io"
)

// These follow docs/protocol.md, and not the venue's own codec, which they are here to check.
const (
	headerBytes     = 5
	typeAt          = 4
	clientHeartbeat = 3
	venueHeartbeat  = 132
)

// ReadFrame returns a whole frame of the native protocol.
func ReadFrame(r io.Reader) ([]byte, error) {
	frame := make([]byte, headerBytes)
	if _, err := io.ReadFull(r, frame); err != nil {
		return nil, err
	}
	frame = append(frame, make([]byte, binary.LittleEndian.Uint32(frame))...)
	_, err := io.ReadFull(r, frame[headerBytes:])
	return frame, err
}

// IsHeartbeat reports whether only the passing of time caused a frame.
func IsHeartbeat(frame []byte) bool {
	return frame[typeAt] == clientHeartbeat || frame[typeAt] == venueHeartbeat
}
