package tagvalue

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

// Message is what a whole frame holds. Its Fields include the header's, and its
// Groups leave out those within groups.
type Message struct {
	Body
	BeginString string
	Size        int
	// Fault is the first way in which it breaks FIX 4.4.
	Fault *Fault
	// These are within the standard, so they are for the application to answer. Each is the first of its kind.
	Unlisted tag.Tag // a field that the dictionary does not have in this message
	Unserved tag.Tag // a field whose value it does not list

	isKept bool
}

// Keep says that a message will be read after the next has been parsed.
func (m *Message) Keep() { m.isKept = true }

func garbled(why string) error { return fmt.Errorf("%w: %s", ErrGarbled, why) }

// field has a tag only if its name is a number.
type field struct {
	tag     tag.Tag
	isNamed bool
	value   string
}

func cutField(text string, previous field) (f field, rest string) {
	pair, rest, _ := strings.Cut(text, "\x01")
	name, value, hasSign := strings.Cut(pair, "=")
	number, err := strconv.ParseInt(name, 10, 32)
	if f.value = value; !hasSign || err != nil || name[0] == '+' {
		return f, rest
	}
	f.tag, f.isNamed = tag.Tag(number), true
	if counter := lengthOf(f.tag); counter != 0 && counter == previous.tag {
		data := text[len(name)+1:]
		if size, err := strconv.Atoi(previous.value); err == nil && size >= 0 && size < len(data) && data[size] == SOH {
			f.value, rest = data[:size], data[size+1:]
		}
	}
	return f, rest
}

// Parse reads a frame, and keeps none of its bytes. Its only errors wrap ErrGarbled.
func (d *Dictionary) Parse(frame []byte) (*Message, error) { return d.ParseNext(frame, nil) }

// ParseNext is Parse, in the memory of the message before unless that is kept.
func (d *Dictionary) ParseNext(frame []byte, m *Message) (*Message, error) {
	body, end, err := unseal(frame)
	if err != nil {
		return nil, err
	}
	text := string(frame[:end])
	if m == nil || m.isKept || len(m.Fields) > usualFields {
		m = &Message{Body: Body{Fields: make(Fields, min(strings.Count(text[body:], "\x01"), usualFields))}}
	}
	clear(m.Fields)
	*m = Message{Body: Body{Fields: m.Fields}, BeginString: text[len("8="):strings.IndexByte(text, SOH)], Size: len(frame)}
	first, _ := cutField(text[body:], field{})
	m.Type = Type(first.value)
	top := cmp.Or(d.messages[m.Type], d.bare)
	var room [3]scope
	p := parser{dictionary: d, message: m, scopes: append(room[:0], scope{layout: top, entry: m.Fields})}
	if !m.Type.isStandard() {
		m.Fault = FaultOf(InvalidType)
	} else if end-body > MaxBodyBytes {
		m.Fault = &Fault{Reason: OtherReason, Text: fmt.Sprintf("BodyLength (9) must be at most %d", MaxBodyBytes)}
	}
	allNamed := true
	for f, rest := (field{}), text[body:]; rest != ""; {
		if f, rest = cutField(rest, f); f.isNamed {
			p.take(f)
		} else {
			allNamed = false
		}
	}
	switch {
	case allNamed:
	case m.Fields.Is(tag.PossDupFlag): // it was sent that way, and to ask again would never end
		m.Fault = FaultOf(InvalidTag)
	default:
		return nil, garbled("one of its fields is not tag=value")
	}
	p.finish()
	return m, nil
}

const usualFields = 48

type parser struct {
	dictionary *Dictionary
	message    *Message
	scopes     []scope // the message, and then each group that is open
	reached    part
}

type scope struct {
	layout  *layout
	count   tag.Tag
	stated  uint64
	entries []Fields
	entry   Fields
}

func (p *parser) fault(t tag.Tag, reason Reason) {
	if p.message.Fault == nil {
		p.message.Fault = FaultIn(t, reason)
	}
}

// misshapen is fault, unless a field that is not listed may have begun a group whose shape is unknown.
func (p *parser) misshapen(t tag.Tag, reason Reason) {
	if p.message.Unlisted == 0 {
		p.fault(t, reason)
	}
}

func (p *parser) take(f field) {
	depth := len(p.scopes) - 1
	m := p.scopes[depth].layout.members[f.tag]
	for m == nil && depth > 0 {
		depth--
		m = p.scopes[depth].layout.members[f.tag]
	}
	if m == nil {
		p.takeUnlisted(f)
		return
	}
	p.closeGroups(depth)
	if m.part < p.reached {
		p.fault(f.tag, TagOutOfOrder)
	}
	p.reached = max(p.reached, m.part)
	p.check(m, f)
	in := &p.scopes[depth]
	if depth > 0 && (f.tag == in.layout.order[0] || in.entry == nil) {
		if f.tag != in.layout.order[0] {
			p.misshapen(in.count, GroupOutOfOrder)
		}
		in.entry = Fields{}
		in.entries = append(in.entries, in.entry)
	}
	if _, repeated := in.entry[f.tag]; repeated || isFraming(f.tag) {
		p.misshapen(f.tag, RepeatedTag)
		return
	}
	in.entry[f.tag] = f.value
	if m.group != nil {
		stated, _ := in.entry.Number(f.tag)
		p.scopes = append(p.scopes, scope{layout: m.group, count: f.tag, stated: stated})
	}
}

func (p *parser) takeUnlisted(f field) {
	m := p.message
	p.reached = max(p.reached, inBody)
	switch {
	case !IsStandard(f.tag) && p.dictionary.names[f.tag] == "" && p.scopes[0].layout != p.dictionary.bare:
		p.fault(f.tag, InvalidTag)
	case m.Type.IsAdmin():
		p.fault(f.tag, TagNotInMessage)
	case f.value == "":
		p.fault(f.tag, NoValue)
	default:
		m.Unlisted = cmp.Or(m.Unlisted, f.tag)
		if f.tag == tag.ClOrdID { // so that any answer can name it
			m.Fields[f.tag] = cmp.Or(m.Fields[f.tag], f.value)
		}
	}
}

func (p *parser) check(m *member, f field) {
	switch {
	case f.value == "":
		p.fault(f.tag, NoValue)
	case m.hasFormat != nil && !m.hasFormat(f.value):
		p.fault(f.tag, WrongFormat)
	case m.serves(f.value):
	case p.message.Type.IsAdmin() || !mayBeStandard(f.tag, f.value):
		p.fault(f.tag, WrongValue)
	default:
		p.message.Unserved = cmp.Or(p.message.Unserved, f.tag)
	}
}

// closeGroups ends those that are deeper than a scope.
func (p *parser) closeGroups(depth int) {
	for len(p.scopes) > depth+1 {
		group := p.scopes[len(p.scopes)-1]
		p.scopes = p.scopes[:len(p.scopes)-1]
		if uint64(len(group.entries)) != group.stated {
			p.misshapen(group.count, WrongCount)
		}
		if len(p.scopes) == 1 {
			p.message.Body = p.message.Group(group.count, group.entries...)
		}
	}
}

func (p *parser) finish() {
	p.closeGroups(0)
	for _, t := range p.scopes[0].layout.required {
		if _, given := p.message.Fields[t]; !given && !slices.Contains(optionalInStandard, t) {
			p.fault(t, MissingTag)
		}
	}
}
