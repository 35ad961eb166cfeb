package native

import (
	"bytes"
	"encoding/binary"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

func rawFrame(t frame.Type, body ...byte) []byte {
	return frame.Finish(append(frame.AppendEmpty(nil, t), body...), 0)
}

func rawCommand(number uint64, command ...byte) []byte {
	return rawFrame(frame.TypeCommand, append(binary.LittleEndian.AppendUint64(nil, number), command...)...)
}

func header(length uint32, t frame.Type) []byte {
	return append(binary.LittleEndian.AppendUint32(nil, length), byte(t))
}

func TestBadLogins(t *testing.T) {
	r := newRig(t, Config{})
	body := login("ann").Append(nil)[frame.HeaderBytes:]
	for cause, bad := range map[string][]byte{
		"expects a login":     []byte("GET / HTTP/1.1\r\n\r\n"),
		"limit of 1024":       header(1025, frame.TypeLogin),
		"must be a login":     frame.AppendEmpty(nil, frame.TypeAlive),
		"cut short":           rawFrame(frame.TypeLogin, body[:len(body)-1]...),
		"after its last":      rawFrame(frame.TypeLogin, append(bytes.Clone(body), 0)...),
		"unknown flags":       rawFrame(frame.TypeLogin, 1, 0, 8),
		"a control character": login("ann\n").Append(nil),
	} {
		p := r.peer()
		p.write(bad)
		logout := p.requireLogout(frame.CodeProtocol)
		assert.Contains(t, logout.Text, cause)
		assert.False(t, logout.Retry)
	}
}

func TestALoginInANewerVersionIsToldBothVersions(t *testing.T) {
	p := newRig(t, Config{}).peer()
	p.write(rawFrame(frame.TypeLogin, 2, 0, 0xff, 0xff)) // whatever follows the version
	logout := p.requireLogout(frame.CodeVersion)
	assert.EqualValues(t, "unsupported protocol version 2: this venue speaks version 1", logout.Text)
	assert.False(t, logout.Retry)
}

func TestBadFramesEndTheConnectionButLoseNothing(t *testing.T) {
	r := newRig(t, Config{})
	var last message.Number
	for cause, bad := range map[string][]byte{
		"over the limit":         header(frame.MaxClientBytes+1, frame.TypeCommand),
		"4294967295 bytes":       header(1<<32-1, frame.TypeCommand),
		"type 99":                rawFrame(99),
		"type 1 ":                login("ann").Append(nil),
		"command frame is cut":   rawFrame(frame.TypeCommand, 1, 2, 3),
		"subscribe frame is cut": rawFrame(frame.TypeSubscribe, 1, 0, 5, 'C'),
		"got command 0":          rawCommand(0, 5, 0),
		"got command 100":        rawCommand(100, 5, 0),
	} {
		last++
		p := r.loggedIn(login("ann"))
		p.write(append(frame.AppendCommand(nil, last, order("CCP", "A", int(last), message.Bid, 300)), bad...))
		number, event := p.event()
		assert.Equal(t, last, number)
		assert.IsType(t, &message.Accepted{}, event)
		assert.Contains(t, p.requireLogout(frame.CodeProtocol).Text, cause)
		assert.Equal(t, last, r.standing("ann").link.Last)
	}
}

func TestAnUnreadableCommandIsAnsweredAndARepeatIsNot(t *testing.T) {
	r := newRig(t, Config{})
	p := r.loggedIn(login("ann"))
	good := order("CCP", "A", 1, message.Bid, 300).Append(nil)
	for i, c := range []struct {
		cause   string
		command []byte
	}{
		{"cut short", nil},
		{"cut short", good[:len(good)-1]},
		{"unknown message type", []byte{255}},
		{`"id": must be positive`, order("CCP", "A", 0, message.Bid, 300).Append(nil)},
		{"after its last field", append(bytes.Clone(good), make([]byte, frame.MaxCommandBytes-len(good))...)},
	} {
		p.write(rawCommand(uint64(i+1), c.command...))
		p.write(rawCommand(uint64(i+1), good...))
		number, event := p.event()
		require.EqualValues(t, i+1, number)
		assert.Equal(t, message.ReasonUnreadable, event.(*message.Rejected).Reason)
		assert.Contains(t, event.(*message.Rejected).Message, c.cause)
	}
	for _, b := range rawCommand(6, good...) {
		p.write([]byte{b})
	}
	_, event := p.event()
	assert.IsType(t, &message.Accepted{}, event)
	assert.LessOrEqual(t, frame.MaxCommandBytes, node.MaxCommandBytes)
}

func TestNoSecretReachesTheJournal(t *testing.T) {
	r := newRig(t, Config{})
	const mark = "hush"
	account := message.Account{User: "new", Role: message.ReadOnly}
	commands := []*message.SetUser{
		{Account: account, Secret: mark + " is long enough"},
		{Account: account, Secret: mark},
		{Account: account, Secret: mark + " has a\ttab in it"},
		{Account: account, SecretHash: mark + " is in the wrong field"},
	}
	for _, name := range []message.User{"ann", "op"} {
		p := r.loggedIn(login(name))
		for i, command := range commands {
			p.write(frame.AppendCommand(nil, message.Number(i+1), command))
			p.await(frame.TypeAck)
		}
		require.NoError(t, p.Close())
	}
	_, err := r.dial("bob").Send(commands[2])
	require.ErrorContains(t, err, "printable")
	assert.NotContains(t, err.Error(), mark)

	r.stop()
	j, err := journal.Open("venue", tuning.OnFS(r.disk, journal.Options{ReadOnly: true}))
	require.NoError(t, err)
	var all strings.Builder
	for batch, err := range j.Batches(1) {
		require.NoError(t, err)
		all.Write(batch.Data)
	}
	require.NoError(t, j.Close())
	assert.Contains(t, all.String(), "pbkdf2-sha256$100000$")
	assert.False(t, strings.Contains(all.String(), mark))
}

func TestSendRefusesWhatTheVenueCouldNotRead(t *testing.T) {
	ann := newRig(t, Config{}).dial("ann")
	_, err := ann.Send(order("CCP", "A", 0, message.Bid, 300))
	assert.ErrorContains(t, err, `order: field "id"`)
	huge := &message.Admit{Market: "CCP"}
	for range 20_000 {
		huge.ISINs = append(huge.ISINs, bund)
	}
	_, err = ann.Send(huge)
	assert.ErrorContains(t, err, "over the limit")
	assert.EqualValues(t, 1, ann.do(order("CCP", "A", 1, message.Bid, 300))[0].Number)
}
