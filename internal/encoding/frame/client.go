package frame

import (
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
)

// Login is a connection's first frame.
type Login struct {
	message.Connect
	// Applied is the highest number that the client has been told was applied.
	Applied message.Number
	From    Position
	Secret  string
}

const (
	flagResume             = 1
	flagCancelOnDisconnect = 2
	flagSoftware           = 4
)

// ErrVersion is wrapped by the error for a login in another version of the protocol.
var ErrVersion = errors.New("unsupported protocol version")

// Append appends the frame.
func (l Login) Append(b []byte) []byte {
	start := len(b)
	b = le.AppendUint16(AppendEmpty(b, TypeLogin), Version)
	b = append(b, flag(l.Resume, flagResume)|flag(l.CancelOnDisconnect, flagCancelOnDisconnect)|flag(l.Software != "", flagSoftware))
	b = le.AppendUint64(le.AppendUint64(b, l.Token), uint64(l.Applied))
	b = le.AppendUint32(le.AppendUint64(b, uint64(l.From.Seq)), l.From.Index)
	b = wire.AppendText(wire.AppendText(b, string(l.User)), string(l.Link))
	b = wire.AppendText(b, l.Secret)
	if l.Software != "" {
		b = wire.AppendText(b, string(l.Software))
	}
	return Finish(b, start)
}

// ParseLogin reads a body.
func ParseLogin(body []byte) (l Login, err error) {
	r := wire.NewReader(body)
	if version := r.Uint16(); r.Err() == nil && version != Version {
		return l, fmt.Errorf("%w %d: this venue speaks version %d", ErrVersion, version, Version)
	}
	flags := r.Uint8()
	if flags&^(flagResume|flagCancelOnDisconnect|flagSoftware) != 0 {
		return l, fmt.Errorf("the login frame has unknown flags (%#02x)", flags)
	}
	l.Resume, l.CancelOnDisconnect = flags&flagResume != 0, flags&flagCancelOnDisconnect != 0
	l.Token, l.Applied = r.Uint64(), message.Number(r.Uint64())
	l.From = Position{message.Seq(r.Uint64()), r.Uint32()}
	l.User, l.Link, l.Secret = message.User(r.Text()), message.Label(r.Text()), r.Text()
	if flags&flagSoftware != 0 {
		if l.Software = message.Label(r.Text()); l.Software == "" && r.Err() == nil {
			return l, errors.New("the login frame names no software, though its flag is set")
		}
	}
	return l, exact("login", &r)
}

// AppendCommand appends a command's frame.
func AppendCommand(b []byte, number message.Number, command message.Command) []byte {
	return Finish(command.Append(le.AppendUint64(AppendEmpty(b, TypeCommand), uint64(number))), len(b))
}

// ParseCommand splits a body into a number and a command in binary.
func ParseCommand(body []byte) (message.Number, []byte, error) {
	if len(body) < numberBytes {
		return 0, nil, cutShort("command")
	}
	return message.Number(le.Uint64(body)), body[numberBytes:], nil
}

// Topic names a subscription: a market, screened for a participant if one is given.
type Topic struct {
	Market      message.Market
	Participant message.Participant
}

func (t Topic) append(b []byte) []byte {
	return wire.AppendText(wire.AppendText(b, string(t.Market)), string(t.Participant))
}

func readTopic(r *wire.Reader) Topic {
	return Topic{message.Market(r.Text()), message.Participant(r.Text())}
}

// Subscribe asks for a market's depth and trades.
type Subscribe struct {
	Levels uint16
	Topic
}

// Append appends the frame.
func (s Subscribe) Append(b []byte) []byte {
	return Finish(s.append(le.AppendUint16(AppendEmpty(b, TypeSubscribe), s.Levels)), len(b))
}

// ParseSubscribe reads a body.
func ParseSubscribe(body []byte) (Subscribe, error) {
	r := wire.NewReader(body)
	s := Subscribe{r.Uint16(), readTopic(&r)}
	if len(s.Market) > message.MaxNameBytes || len(s.Participant) > message.MaxNameBytes {
		return s, fmt.Errorf("the subscribe frame has a name of more than %d bytes", message.MaxNameBytes)
	}
	return s, exact("subscribe", &r)
}
