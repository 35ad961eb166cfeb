package message

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/encoding/wire"
)

// ErrUnknownType reports a code that this version does not know. A client
// should skip such an event.
var ErrUnknownType = errors.New("unknown message type")

// DecodeCommand reads and checks what a command's Append wrote. A type or field
// from a later version is an error. The result does not share data.
func DecodeCommand(data []byte) (Command, error) {
	if len(data) == 0 {
		return nil, wire.ErrShort
	}
	command := newCommand(data[0])
	if command == nil {
		return nil, fmt.Errorf("%w: command %d", ErrUnknownType, data[0])
	}
	end := command.readCommand(wire.Start(bytes.Clone(data[1:])))
	err := end.Finish()
	if err == nil {
		err = command.Check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", command.Type(), err)
	}
	return command, nil
}

// Decoder is [DecodeCommand] without allocation for the frequent commands. The zero
// Decoder is ready, and is for one goroutine.
type Decoder struct {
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
	switch fields := wire.Start(data[1:]); data[0] {
	case commandOrder:
		d.order = Order{}
		if decodeOrder(fields, &d.order).Finished() && checkOrder(&d.order) == nil {
			return &d.order, nil
		}
	case commandAmend:
		d.amend = Amend{}
		if decodeAmend(fields, &d.amend).Finished() && checkAmend(&d.amend) == nil {
			return &d.amend, nil
		}
	case commandCancel:
		d.cancel = Cancel{}
		if decodeCancel(fields, &d.cancel).Finished() && checkCancel(&d.cancel) == nil {
			return &d.cancel, nil
		}
	}
	return DecodeCommand(data)
}

// DecodeEvent reads what an event's Append wrote. Of what a later version added, it
// passes over fields, keeps the numbers of choices, and gives [ErrUnknownType] for a
// type. The result does not share data.
func DecodeEvent(data []byte) (Event, error) {
	if len(data) == 0 {
		return nil, wire.ErrShort
	}
	event := newEvent(data[0])
	if event == nil {
		return nil, fmt.Errorf("%w: event %d", ErrUnknownType, data[0])
	}
	end := event.readEvent(wire.StartLenient(bytes.Clone(data[1:])))
	if err := end.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", event.Type(), err)
	}
	return event, nil
}
