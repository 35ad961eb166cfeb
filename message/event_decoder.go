package message

import (
	"reflect"

	"github.com/tenor/tenor/internal/encoding/wire"
)

// EventDecoder is [DecodeEvent] for a reader that keeps no event, and so allocates only for
// lists. The zero EventDecoder is ready, and is for one goroutine.
type EventDecoder struct {
	byCode [256]Event
}

// Decode reads an event, which is valid only until the next call, and only while data is unchanged.
func (d *EventDecoder) Decode(data []byte) (Event, error) {
	if len(data) != 0 {
		if event := d.empty(data[0]); event != nil && event.readEvent(wire.StartLenient(data[1:])).Err() == nil {
			return event, nil
		}
	}
	return DecodeEvent(data) // for its error
}

// empty returns nil for a code that is no event's.
func (d *EventDecoder) empty(code byte) Event {
	if used := d.byCode[code]; used != nil {
		reflect.ValueOf(used).Elem().SetZero()
	} else {
		d.byCode[code] = newEvent(code)
	}
	return d.byCode[code]
}
