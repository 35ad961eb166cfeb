package fix

import (
	"bytes"
	_ "embed"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Dictionary describes every message and field, in QuickFIX's XML form.
//
//go:embed tenor-fix44.xml
var Dictionary string

var dictionary = sync.OnceValue(func() *datadictionary.DataDictionary {
	parsed, err := datadictionary.ParseSrc(strings.NewReader(Dictionary))
	if err != nil {
		panic(err) // it is part of the program
	}
	return parsed
})

const (
	soh        = '\x01'
	dateLayout = "20060102"
	timeLayout = "20060102-15:04:05.000"
)

// fields is a message's body, or one entry of a repeating group. An empty value is absent.
type fields map[quickfix.Tag]string

func (f fields) with(more fields) fields {
	for tag, value := range more {
		if value != "" {
			f[tag] = value
		}
	}
	return f
}

// body is an application message in a form that can be stored before it has a sequence number.
type body struct {
	Type   msgType
	Fields fields
	Groups map[quickfix.Tag][]fields `json:",omitempty"`
}

func newBody(kind msgType, f fields) body { return body{Type: kind, Fields: f} }

func (b body) group(count quickfix.Tag, entries ...fields) body {
	if b.Groups == nil {
		b.Groups = map[quickfix.Tag][]fields{}
	}
	b.Groups[count] = entries
	return b
}

// membersOf lists a group's tags in order. It is empty for any other field.
func membersOf(kind msgType, count quickfix.Tag) (members []quickfix.Tag) {
	if definition := dictionary().Messages[string(kind)]; definition != nil && definition.Fields[int(count)] != nil {
		for _, member := range definition.Fields[int(count)].Fields {
			members = append(members, quickfix.Tag(member.Tag()))
		}
	}
	return members
}

// build makes the message. quickfixgo garbles the resend of one that ends in a
// group, so each that can be resent has a plain field with a higher tag.
func (b body) build() *quickfix.Message {
	m := quickfix.NewMessage()
	m.Header.SetString(tagMsgType, string(b.Type))
	b.Fields.copyTo(&m.Body.FieldMap)
	for count, entries := range b.Groups {
		var template quickfix.GroupTemplate
		for _, member := range membersOf(b.Type, count) {
			template = append(template, quickfix.GroupElement(member))
		}
		group := quickfix.NewRepeatingGroup(count, template)
		for _, entry := range entries {
			entry.copyTo(&group.Add().FieldMap)
		}
		m.Body.SetGroup(group)
	}
	return m
}

// frame is for a message that the engine does not number.
func (b body) frame(header fields) []byte {
	m := b.build()
	header.with(fields{tagBeginString: quickfix.BeginStringFIX44}).copyTo(&m.Header.FieldMap)
	return m.Bytes()
}

// ageOf is false for text that is not a time.
func ageOf(text string) (time.Duration, bool) {
	var stamp quickfix.FIXUTCTimestamp
	err := stamp.Read([]byte(text))
	return time.Since(stamp.Time), err == nil
}

// copyTo is the one way out for values, so no text can carry a delimiter.
func (f fields) copyTo(m *quickfix.FieldMap) {
	for tag, value := range f {
		if value != "" {
			m.SetString(tag, string(message.NoteOf(value)))
		}
	}
}

// bodyOf reads a well-formed frame. The header's fields are among the result's.
func bodyOf(frame []byte) body {
	b := body{Fields: fields{}}
	var count quickfix.Tag
	var members []quickfix.Tag
	for field := range bytes.SplitSeq(bytes.TrimSuffix(frame, []byte{soh}), []byte{soh}) {
		name, value, _ := strings.Cut(string(field), "=")
		number, _ := strconv.Atoi(name)
		tag := quickfix.Tag(number)
		if !slices.Contains(members, tag) {
			b.Fields[tag] = value
			b.Type = msgType(b.Fields[tagMsgType])
			count, members = tag, membersOf(b.Type, tag)
			continue
		}
		if tag == members[0] || len(b.Groups[count]) == 0 {
			b = b.group(count, append(b.Groups[count], fields{})...)
		}
		b.Groups[count][len(b.Groups[count])-1][tag] = value
	}
	return b
}

func nameOf(tag quickfix.Tag) string {
	return fmt.Sprintf("%s (%d)", dictionary().FieldTypeByTag[int(tag)].Name(), tag)
}

func decimal[T ~int | ~uint32 | ~uint64](n T) string { return strconv.FormatUint(uint64(n), 10) }

func dateText(d unit.Date) string {
	if d == 0 {
		return ""
	}
	return d.Midnight().UTC().Format(dateLayout)
}

func timeText(t unit.Time) string {
	if t == 0 {
		return ""
	}
	return t.UTC().Format(timeLayout)
}

func nominalText(n unit.Nominal) string {
	if n == 0 {
		return ""
	}
	return n.String()
}

func cashText(c message.Optional[unit.Cash]) string {
	if !c.Set {
		return ""
	}
	return c.Value.String()
}

// eventID is the same on every session, so a drop copy can be reconciled.
// It has any epoch, since a lost history may have used the stamp.
func (t *turn) eventID() string {
	id := decimal(t.event.Seq) + "." + decimal(t.event.Index)
	if epoch := t.session.venue.Epoch(); epoch != 0 {
		return decimal(epoch) + "." + id
	}
	return id
}

var sideText = map[message.Side]string{message.Bid: "1", message.Offer: "2"}

func sideOf(text string) message.Side {
	if text == sideText[message.Bid] {
		return message.Bid
	}
	return message.Offer
}

func opposite(side message.Side) message.Side { return message.Bid + message.Offer - side }
