package message

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/wire"
)

// ErrUnknownType reports a code that this version does not know. A client
// should skip such an event.
var ErrUnknownType = errors.New("unknown message type")

// DecodeCommand reads and checks a command. The result does not share data.
func DecodeCommand(data []byte) (Command, error) {
	return new(Decoder).Decode(bytes.Clone(data))
}

// Decoder reads commands, and allocates nothing for the frequent ones.
type Decoder struct {
	reader wire.Reader
	order  Order
	amend  Amend
	cancel Cancel
}

// Decode reads and checks a command. An Order, Amend or Cancel is valid only
// until the next call, and only while data is unchanged. Any other is the
// caller's to keep.
func (d *Decoder) Decode(data []byte) (Command, error) {
	if len(data) == 0 {
		return nil, wire.ErrShort
	}
	var command Command
	switch data[0] {
	case commandOrder:
		d.order, command = Order{}, &d.order
	case commandAmend:
		d.amend, command = Amend{}, &d.amend
	case commandCancel:
		d.cancel, command = Cancel{}, &d.cancel
	default:
		if command = newCommand(data[0]); command == nil {
			return nil, fmt.Errorf("%w: command %d", ErrUnknownType, data[0])
		}
		data = bytes.Clone(data)
	}
	d.reader = wire.NewReader(data[1:])
	command.readCommand(&d.reader)
	err := d.reader.Finish()
	if err == nil {
		err = command.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", command.Type(), err)
	}
	return command, nil
}

// DecodeEvent reads an event, less any fields that a later version added. The
// result does not share data.
func DecodeEvent(data []byte) (Event, error) {
	if len(data) == 0 {
		return nil, wire.ErrShort
	}
	event := newEvent(data[0])
	if event == nil {
		return nil, fmt.Errorf("%w: event %d", ErrUnknownType, data[0])
	}
	reader := wire.NewCopyingReader(data[1:])
	event.readEvent(&reader)
	if err := reader.Finish(); err != nil && !errors.Is(err, wire.ErrNewer) {
		return nil, fmt.Errorf("%s: %w", event.Type(), err)
	}
	return event, nil
}

func inField(name string, err error) error { return fmt.Errorf("field %q: %w", name, err) }

func missing(name string) error { return fmt.Errorf("missing field %q", name) }
