package tagvalue

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/quickfixgo/quickfix/datadictionary"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

// Dictionary says which fields each message may have, and which values are served.
type Dictionary struct {
	header, trailer *layout
	messages        map[Type]*layout
	bare            *layout // of a standard message that is not listed
	names           map[tag.Tag]string
}

// layout is the fields of a message, or of one entry of a group.
type layout struct {
	members  map[tag.Tag]*member
	order    []tag.Tag
	required []tag.Tag
}

type member struct {
	part      part
	hasFormat func(string) bool // nil for text
	served    []string          // empty for any value
	isList    bool              // of values, with spaces between
	group     *layout
}

// part is where in a message a field belongs.
type part uint8

const (
	inHeader part = iota
	inBody
	inTrailer
)

// ReadDictionary reads QuickFIX's XML form.
func ReadDictionary(source io.Reader) (*Dictionary, error) {
	parsed, err := datadictionary.ParseSrc(source)
	if err != nil {
		return nil, err
	}
	d := &Dictionary{header: newLayout(), trailer: newLayout(), messages: map[Type]*layout{}, names: map[tag.Tag]string{}}
	for number, field := range parsed.FieldTypeByTag {
		d.names[tag.Tag(number)] = field.Name()
	}
	d.header.add(inHeader, parsed.Header.Parts)
	d.trailer.add(inTrailer, parsed.Trailer.Parts)
	whole := func(body []datadictionary.MessagePart) *layout {
		l := newLayout()
		l.add(inHeader, parsed.Header.Parts)
		l.add(inBody, body)
		l.add(inTrailer, parsed.Trailer.Parts)
		l.required = slices.DeleteFunc(l.required, isFraming)
		return l
	}
	d.bare = whole(nil)
	for kind, m := range parsed.Messages {
		d.messages[Type(kind)] = whole(m.Parts)
	}
	return d, nil
}

func newLayout() *layout { return &layout{members: map[tag.Tag]*member{}} }

func (l *layout) add(where part, parts []datadictionary.MessagePart) {
	for _, each := range parts {
		switch p := each.(type) {
		case datadictionary.Component:
			l.add(where, p.Parts())
		case *datadictionary.FieldDef:
			l.addField(where, p)
		}
	}
}

func (l *layout) addField(where part, field *datadictionary.FieldDef) {
	t := tag.Tag(field.Tag())
	m := &member{part: where, hasFormat: formats[field.Type], isList: field.Type == "MULTIPLEVALUESTRING" || t == tag.ExecInst}
	if m.isList {
		m.hasFormat = nil
	}
	if !slices.Contains(takesAnyValue, t) {
		for value := range field.Enums {
			m.served = append(m.served, value)
		}
	}
	if field.IsGroup() {
		m.group = newLayout()
		m.group.add(where, field.Parts)
	}
	l.members[t], l.order = m, append(l.order, t)
	if field.Required() {
		l.required = append(l.required, t)
	}
}

func (m *member) serves(value string) bool {
	if len(m.served) == 0 || !m.isList {
		return len(m.served) == 0 || slices.Contains(m.served, value)
	}
	return !slices.ContainsFunc(strings.Split(value, " "), func(one string) bool { return !slices.Contains(m.served, one) })
}

// Name gives a field's name and number, as far as the dictionary knows them.
func (d *Dictionary) Name(t tag.Tag) string {
	if d.names[t] == "" {
		return fmt.Sprintf("tag %d", t)
	}
	return fmt.Sprintf("%s (%d)", d.names[t], t)
}

func isFraming(t tag.Tag) bool {
	return t == tag.BeginString || t == tag.BodyLength || t == tag.CheckSum
}

var formats = map[string]func(string) bool{
	"INT": isInteger, "SEQNUM": isCount, "LENGTH": isCount, "NUMINGROUP": isCount,
	"QTY": isDecimal, "PRICE": isDecimal, "AMT": isDecimal, "PERCENTAGE": isDecimal,
	"CHAR":    func(text string) bool { return len(text) == 1 },
	"BOOLEAN": func(text string) bool { return text == "Y" || text == "N" },
	"UTCTIMESTAMP": func(text string) bool {
		_, ok := ParseTime(text)
		return ok
	},
}

func allDigits(text string) bool {
	for at := range len(text) {
		if !isDigit(text[at]) {
			return false
		}
	}
	return true
}

// isCount holds a number to what can be added to without overflow.
func isCount(text string) bool {
	return text != "" && allDigits(text) && len(strings.TrimLeft(text, "0")) <= 18
}

func isInteger(text string) bool { return isCount(strings.TrimPrefix(text, "-")) }

func isDecimal(text string) bool {
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return len(whole)+len(fraction) > 0 && allDigits(whole) && allDigits(fraction)
}
