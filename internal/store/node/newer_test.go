package node

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// unknownCommand has a code that no command has.
var unknownCommand = []byte{0xff}

func TestAFollowerStopsAtALaterReleasesCommandAndStoresNothingOfIt(t *testing.T) {
	config := Config{Dir: "venue", FS: vfs.NewMem()}
	s, err := OpenStore(config)
	require.NoError(t, err)
	digests, le := s.KeepDigests(), binary.LittleEndian
	for i, command := range [][]byte{new(message.Tick).Append(nil), unknownCommand, new(message.Tick).Append(nil)} {
		record := append(message.Origin{}.Append(nil), command...)
		batch := append(le.AppendUint64(le.AppendUint32(make([]byte, 8), uint32(len(record))), 0), record...)
		require.NoError(t, s.Journal().Append(journal.Seq(i+1), 1, batch))
	}
	err = s.CatchUp(t.Context())
	require.ErrorIs(t, err, journal.ErrNewerFormat)
	assert.ErrorContains(t, err, "command 2 was written by a newer Tenor")
	assert.Equal(t, journal.Seq(1), digests.Last(), "its peers would take it for a divergence")
	require.NoError(t, s.Close())

	_, err = OpenStore(config)
	assert.ErrorIs(t, err, journal.ErrNewerFormat, "a snapshot would have hidden the command")
}

func TestAFollowerStopsAtALaterReleasesSnapshot(t *testing.T) {
	s, err := OpenStore(Config{Dir: "venue", FS: vfs.NewMem()})
	require.NoError(t, err)
	require.NoError(t, s.Journal().Install(journal.Point{Index: 5, Term: 1, Last: 9}, []byte{2}, nil))
	assert.ErrorIs(t, s.CatchUp(t.Context()), journal.ErrNewerFormat)
	require.NoError(t, s.Close())
}

func TestNothingThatDoesNotDecodeReachesTheJournal(t *testing.T) {
	fs, told := vfs.NewMem(), new(tape)
	n := open(t, Config{FS: fs}, told)
	sender, origin := n.NewSender(), message.Origin{}.Append(nil)
	require.Error(t, sender.AddRecord(morning, origin[:3]))
	records := [][]byte{nil, unknownCommand, append(new(message.Tick).Append(nil), 0)}
	for _, command := range records {
		require.NoError(t, sender.AddRecord(morning, append(origin, command...)))
	}
	unchecked := []message.Command{
		&message.Order{}, &message.AddParticipant{},
		&message.SetUser{Account: message.Account{User: "desk", Role: message.Trader}, Secret: "hush\n"},
	}
	for _, command := range unchecked {
		require.NoError(t, sender.Add(morning, message.Origin{}, command))
	}
	require.NoError(t, sender.Flush())
	require.NoError(t, n.Close())

	_, events := told.read()
	var causes []message.Cause
	for record := range venue.Records(events) {
		event, err := message.DecodeEvent(record.Event)
		require.NoError(t, err)
		causes = append(causes, event.(*message.Rejected).Cause)
	}
	assert.Equal(t, slices.Repeat([]message.Cause{cause.Unreadable}, len(records)+len(unchecked)), causes)
	assert.False(t, bytes.Contains(events, []byte("hush")))
	assert.EqualValues(t, len(causes), verify(t, fs).Seq)
}
