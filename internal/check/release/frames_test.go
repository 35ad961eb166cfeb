package release

import (
	"encoding/hex"
	"io"
	"maps"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

// From docs/protocol.md.
const (
	typeEvent, typeLogout, typeDepth = 130, 133, 135
	eventAt, logoutTextAt            = headerBytes + 28, headerBytes + 2
)

func TestAPinnedClientGetsThePinnedAnswers(t *testing.T) {
	eachSet(t, func(t *testing.T, s set) {
		venue, err := OpenStill(s.path(Journal))
		require.NoError(t, err)
		defer func() { assert.NoError(t, venue.Close()) }()
		seen := map[byte]bool{}
		for _, connection := range strings.Split(s.read(t, Frames), "\n\n")[1:] {
			socket, err := net.Dial("tcp", venue.Gateway.Addr().String())
			require.NoError(t, err)
			require.NoError(t, socket.SetDeadline(time.Now().Add(time.Minute)))
			converse(t, socket, connection, seen)
			require.NoError(t, socket.Close())
		}
		assert.ElementsMatch(t, []byte{1, 2, 4, 5, 129, 130, 131, 133, 134, 135, 136}, slices.Collect(maps.Keys(seen)), "every type but the heartbeats")
	})
}

// converse sends each frame once the answers before it have come. Those of one
// type must be in order, but depth may overtake an ack.
func converse(t *testing.T, socket io.ReadWriter, script string, seen map[byte]bool) {
	received := map[byte][][]byte{}
	for line := range strings.Lines(script) {
		pinned, err := hex.DecodeString(strings.TrimSpace(line[1:]))
		require.NoError(t, err)
		kind := pinned[typeAt]
		if seen[kind] = true; line[0] == '>' {
			_, err := socket.Write(pinned)
			require.NoError(t, err)
			continue
		}
		for len(received[kind]) == 0 {
			frame, err := ReadFrame(socket)
			require.NoError(t, err, "waiting for %s", line)
			if !IsHeartbeat(frame) {
				received[frame[typeAt]] = append(received[frame[typeAt]], frame)
			}
		}
		require.Equal(t, withoutWording(t, pinned), withoutWording(t, received[kind][0]))
		received[kind] = received[kind][1:]
	}
	delete(received, typeDepth) // the round after a cancel on disconnect may beat the logout
	for _, unasked := range received {
		assert.Empty(t, unasked)
	}
	_, err := ReadFrame(socket)
	assert.ErrorIs(t, err, io.EOF)
}

func withoutWording(t *testing.T, frame []byte) []byte {
	switch frame[typeAt] {
	case typeLogout:
		return frame[typeAt:logoutTextAt]
	case typeEvent:
		event, err := message.DecodeEvent(frame[eventAt:])
		require.NoError(t, err)
		if rejected, ok := event.(*message.Rejected); ok {
			rejected.Message, rejected.Subject = "", ""
			return rejected.Append(slices.Clone(frame[typeAt:eventAt]))
		}
	}
	return frame
}
