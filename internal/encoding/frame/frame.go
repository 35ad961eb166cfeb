// Package frame is the codec of the native protocol, which docs/protocol.md
// specifies. It knows the frames' layout, and nothing of their order.
package frame

import (
	"encoding/binary"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/wire"
)

// Version is the protocol that this package speaks.
const Version = 1

// Limits that both ends know. A frame's size is that of its body.
const (
	MaxLoginBytes   = 1 << 10
	MaxCommandBytes = 250 << 10
	MaxClientBytes  = numberBytes + MaxCommandBytes
	MaxServerBytes  = 1 << 20

	MaxLevels        = 100
	MaxSubscriptions = 64

	// SilentBeats is how many heartbeat intervals may pass with nothing heard.
	SilentBeats = 5
)

// HeaderBytes is the size of a body's length and the frame's type.
const HeaderBytes = 5

const numberBytes = 8

// Type says what a frame's body is.
type Type uint8

// A client sends the types below 128, and the server the rest.
const (
	TypeLogin     Type = 1
	TypeCommand   Type = 2
	TypeAlive     Type = 3
	TypeSubscribe Type = 4
	TypeGoodbye   Type = 5
	TypeRecap     Type = 6

	TypeWelcome    Type = 129
	TypeEvent      Type = 130
	TypeAck        Type = 131
	TypeHeartbeat  Type = 132
	TypeLogout     Type = 133
	TypeSubscribed Type = 134
	TypeDepth      Type = 135
	TypeTrade      Type = 136
	TypeRecapped   Type = 137
)

// Frame is a type and a body. Whatever is parsed from it shares the body's
// bytes, except for text.
type Frame struct {
	Type Type
	Body []byte
}

var le = binary.LittleEndian

// AppendEmpty appends a frame that has no body.
func AppendEmpty(b []byte, t Type) []byte { return append(b, 0, 0, 0, 0, byte(t)) }

// Finish writes the length of the frame that begins at start and ends b.
func Finish(b []byte, start int) []byte {
	le.PutUint32(b[start:], uint32(len(b)-start-HeaderBytes))
	return b
}

// Size returns the size, header included, of the frame that begins b.
func Size(b []byte) int { return HeaderBytes + int(le.Uint32(b)) }

// malformed names the frame in which a reader met a fault. Bytes after the last
// known field are no fault, so that a server's frames can grow.
func malformed(name string, r *wire.Reader) error {
	if r.Err() != nil {
		return cutShort(name)
	}
	return nil
}

// exact is malformed for a client's frame, of which the server must understand all.
func exact(name string, r *wire.Reader) error {
	if r.Err() == nil && r.Finish() != nil {
		return fmt.Errorf("the %s frame has bytes after its last field", name)
	}
	return malformed(name, r)
}

func cutShort(name string) error { return fmt.Errorf("the %s frame is cut short", name) }

func flag(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}
