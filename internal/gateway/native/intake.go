package native

import (
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var errGoodbye = frame.Logoutf(frame.CodeGoodbye, "goodbye")

// intake reads a logged-in connection's frames, and puts its commands on the
// input ring. Every number goes there exactly once and in order, as the command or
// as the reason why it could not be read.
type intake struct {
	*connection
	sender   *node.Sender
	decoder  message.Decoder
	throttle throttle
	last     message.Number
	received unit.Time // when the frames in hand were read
	record   []byte
	topics   map[frame.Topic]bool
	// mayBeSlow says that a command in hand could keep the loop busy, while a kill switch waits unread.
	mayBeSlow bool

	share      *share // nil for an operator
	hasTurn    bool   // in its share
	hasStopped bool   // it has sent a kill switch
}

func newIntake(c *connection) *intake {
	s := c.server
	return &intake{
		connection: c, sender: s.node.NewSender(), throttle: s.hub.limits.throttleFor(c.account),
		last: c.link.Last, received: s.node.Now(), topics: map[frame.Topic]bool{}, share: s.hub.shares.of(c),
	}
}

// run returns why it stopped, once all that it read is flushed.
func (in *intake) run() error {
	cause := in.read()
	if err := in.flush(); err != nil {
		return err
	}
	if errors.Is(cause, errGoodbye) {
		in.awaitLive() // or a short visit could end before its commands were answered
	}
	return cause
}

func (in *intake) read() error {
	for {
		f, ok, err := in.frames.Next()
		switch {
		case err != nil:
			return protocolError(err)
		case ok:
			err = in.handle(f)
		default:
			err = in.awaitInput()
		}
		if err != nil {
			return err
		}
	}
}

func (in *intake) awaitInput() error {
	if err := in.carry(); err != nil {
		return err
	}
	err := in.fill(time.Now(), in.server.silence())
	in.received = in.server.node.Now()
	return err
}

func (in *intake) flush() error {
	defer in.flushed()
	if in.sender.Flush() != nil {
		return errStopping
	}
	return nil
}

// carry is flush for when there is nothing more to read. If the venue is idle, this goroutine
// then journals and applies the commands and writes their answers, and wakes no other.
func (in *intake) carry() error {
	if in.mayBeSlow {
		return in.flush()
	}
	if in.sender.Carry(in.flushed) != nil {
		return errStopping
	}
	return nil
}

// flushed is for when the commands in hand have their place in the order.
func (in *intake) flushed() {
	in.mayBeSlow = false
	if in.hasTurn {
		in.hasTurn = false
		in.share.flushed(in.server.node.Mark())
	}
}

func (in *intake) handle(f frame.Frame) error {
	switch f.Type {
	case frame.TypeCommand:
		return in.onCommand(f.Body)
	case frame.TypeAlive:
		return nil
	case frame.TypeSubscribe:
		return in.onSubscribe(f.Body)
	case frame.TypeRecap:
		return in.onRecap(f.Body)
	case frame.TypeGoodbye:
		return errGoodbye
	default:
		return frame.Logoutf(frame.CodeProtocol, "a frame of type %d is not expected after a login", f.Type)
	}
}

func (in *intake) onCommand(body []byte) error {
	number, encoded, err := frame.ParseCommand(body)
	switch {
	case err != nil:
		return protocolError(err)
	case number == 0 || number > in.last+1:
		return frame.Logoutf(frame.CodeProtocol, "got command %d where the link's next is %d", number, in.last+1)
	case number <= in.last:
		return nil
	}
	command, fault := in.decoder.Decode(encoded)
	if err := in.pace(command); err != nil {
		return err
	}
	if err := in.awaitShare(command); err != nil {
		return err
	}
	in.record = message.Origin{Link: in.link.ID, Number: number}.Append(in.record[:0])
	switch command.(type) {
	case *message.Order, *message.Amend, *message.Cancel:
		in.record = append(in.record, encoded...)
		in.mayBeSlow = in.mayBeSlow || in.share == nil || in.share.unflushed > quickLoad
	case nil:
		in.record = node.Unreadable(encoded, fault).Append(in.record)
	default:
		in.mayBeSlow = true
		in.record = in.appendPrepared(in.record, command)
		if in.mayCrossPromotion(command) {
			return in.addAlone()
		}
	}
	return in.add()
}

// add takes the record of the link's next command.
func (in *intake) add() error {
	if in.renewLogin() != nil || in.sender.AddRecord(in.received, in.record) != nil {
		return errStopping
	}
	in.last++
	return nil
}

// pace waits for as long as a message limit demands. command may be nil.
func (in *intake) pace(command message.Command) error {
	delay := in.throttle.charge(command)
	if delay == 0 {
		return nil
	}
	if err := in.flush(); err != nil {
		return err
	}
	err := wait.Sleep(in.life, delay)
	in.received = in.server.node.Now()
	return err
}

// appendPrepared spends nothing on a user other than an operator, whose commands
// either need no preparing or will be refused.
func (in *intake) appendPrepared(b []byte, command message.Command) []byte {
	if in.account.Role == message.Operator {
		if err := in.server.node.Prepare(command); err != nil {
			return appendUnreadable(b, err)
		}
	} else if user, ok := command.(*message.SetUser); ok {
		user.Secret, user.SecretHash = "", ""
	}
	record := command.Append(b)
	if size := len(record) - len(b); size > node.MaxCommandBytes {
		return appendUnreadable(b, fmt.Errorf("%s: written out, the command is %d bytes long (at most %d)", command.Type(), size, node.MaxCommandBytes))
	}
	return record
}

func appendUnreadable(b []byte, cause error) []byte {
	return (&message.Unreadable{Cause: message.NoteOf(cause.Error())}).Append(b)
}
