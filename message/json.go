package message

import (
	"cmp"
	"fmt"
	"strconv"
	"sync"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/unit"
)

var commandCodes = sync.OnceValue(func() map[string]byte {
	codes := map[string]byte{}
	for _, command := range Commands() {
		codes[command.Type()] = command.code()
	}
	return codes
})

// ParseCommand reads and checks a command in JSON, and its time if it has one.
// A field that is missing, unknown, repeated or inexact is an error.
func ParseCommand(data []byte) (command Command, at Optional[unit.Time], err error) {
	return parseCommand(data, newCommand)
}

// Parse is [ParseCommand], but an Order, Amend or Cancel is valid only until the Decoder's next use.
func (d *Decoder) Parse(data []byte) (Command, Optional[unit.Time], error) {
	return parseCommand(data, d.empty)
}

func (d *Decoder) empty(code byte) Command {
	switch code {
	case commandOrder:
		d.order = Order{}
		return &d.order
	case commandAmend:
		d.amend = Amend{}
		return &d.amend
	case commandCancel:
		d.cancel = Cancel{}
		return &d.cancel
	}
	return newCommand(code)
}

func parseCommand(data []byte, empty func(code byte) Command) (command Command, at Optional[unit.Time], err error) {
	object, err := jsonform.Parse(data)
	if err != nil {
		return nil, at, err
	}
	code, err := commandCode(object)
	if err != nil {
		return nil, at, err
	}
	command = empty(code)
	at.Value, at.Set, err = object.Time("time")
	if err = cmp.Or(object.Read(command, "type", "time"), err); err == nil {
		err = command.Check()
	}
	if err != nil {
		return nil, at, fmt.Errorf("%s: %w", command.Type(), err)
	}
	return command, at, nil
}

// commandCode returns the code of the type that an object names.
func commandCode(object jsonform.Object) (byte, error) {
	name, found, err := object.Text("type")
	if !found || err != nil {
		return 0, cmp.Or(err, missing("type"))
	}
	code, known := commandCodes()[name]
	if !known {
		return 0, fmt.Errorf("unknown command type %.70q", name)
	}
	return code, nil
}

// AppendJSON appends a command or an event as one JSON object, without a stamp.
func AppendJSON(b []byte, m Message) []byte { return jsonform.Finish(openObject(b, m), m) }

// AppendEventJSON appends an event as one JSON object, as "tenor run --json"
// prints it. A refusal gains its wording.
func AppendEventJSON(b []byte, stamp Stamp, event Event) []byte {
	if refusal, ok := event.(*Rejected); ok {
		event = refusal.Explained()
	}
	b = strconv.AppendUint(append(openObject(b, event), `,"seq":`...), uint64(stamp.Seq), 10)
	b = strconv.AppendUint(append(b, `,"index":`...), uint64(stamp.Index), 10)
	b = jsonform.AppendTime(append(b, `,"time":`...), stamp.Time)
	return jsonform.Finish(b, event)
}

func openObject(b []byte, m Message) []byte {
	return jsonform.AppendString(append(b, `{"type":`...), m.Type())
}

func inField(name string, err error) error { return jsonform.InField(name, err) }

func missing(name string) error { return jsonform.Missing(name) }
