// Package tagvalue reads and writes FIX 4.4 messages, and holds those that it reads to a dictionary.
package tagvalue

import (
	"strconv"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

// SOH ends each field.
const SOH = '\x01'

// Type is the value of MsgType.
type Type string

// The session's own messages.
const (
	Heartbeat     Type = "0"
	TestRequest   Type = "1"
	ResendRequest Type = "2"
	Reject        Type = "3"
	SequenceReset Type = "4"
	Logout        Type = "5"
	Logon         Type = "A"
)

// IsAdmin holds for the session's own messages.
func (t Type) IsAdmin() bool { return len(t) == 1 && (t >= Heartbeat && t <= Logout || t == Logon) }

// Fields is a message's plain fields, or one entry of a repeating group. An empty value is absent.
type Fields map[tag.Tag]string

// With adds to f, and returns it.
func (f Fields) With(more Fields) Fields {
	for t, value := range more {
		if value != "" {
			f[t] = value
		}
	}
	return f
}

// Only returns a copy of some fields, or nil if there is none of them.
func (f Fields) Only(tags ...tag.Tag) (chosen Fields) {
	for _, t := range tags {
		if value := f[t]; value != "" {
			if chosen == nil {
				chosen = Fields{}
			}
			chosen[t] = strings.Clone(value)
		}
	}
	return chosen
}

// Is reports whether a flag is set.
func (f Fields) Is(t tag.Tag) bool { return f[t] == "Y" }

// Number is false for a field that is absent, or is not a whole number from 0 up.
func (f Fields) Number(t tag.Tag) (uint64, bool) {
	if f[t] == "" {
		return 0, false
	}
	n, err := strconv.ParseUint(f[t], 10, 63)
	return n, err == nil
}

// Time is false for a field that is absent, or is not a time.
func (f Fields) Time(t tag.Tag) (time.Time, bool) { return ParseTime(f[t]) }

// Body is a message without its header.
type Body struct {
	Type   Type
	Fields Fields
	Groups map[tag.Tag][]Fields // by the tag of their count
}

// NewBody returns one without groups.
func NewBody(kind Type, f Fields) Body { return Body{Type: kind, Fields: f} }

// Group gives b a repeating group, which may be empty.
func (b Body) Group(count tag.Tag, entries ...Fields) Body {
	if b.Groups == nil {
		b.Groups = map[tag.Tag][]Fields{}
	}
	b.Groups[count] = entries
	return b
}
