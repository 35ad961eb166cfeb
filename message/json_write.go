package message

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
)

// AppendEventJSON appends an event as one JSON object. A refusal gains its wording.
func AppendEventJSON(b []byte, stamp Stamp, event Event) []byte {
	if refusal, ok := event.(*Rejected); ok {
		event = refusal.Explained()
	}
	b = appendString(append(b, `{"type":`...), event.Type())
	b = strconv.AppendUint(append(b, `,"seq":`...), uint64(stamp.Seq), 10)
	b = strconv.AppendUint(append(b, `,"index":`...), uint64(stamp.Index), 10)
	b = appendString(append(b, `,"time":`...), stamp.Time.String())
	return append(appendFields(b, reflect.ValueOf(event).Elem()), '}')
}

// AppendJSON appends a command or an event as one JSON object, without a stamp.
func AppendJSON(b []byte, m Message) []byte {
	b = appendString(append(b, `{"type":`...), m.Type())
	return append(appendFields(b, reflect.ValueOf(m).Elem()), '}')
}

// AppendRecordJSON appends a struct that is made of the parts of messages, as they are written in one.
func AppendRecordJSON[Record any](b []byte, record *Record) []byte {
	return appendValue(b, reflect.ValueOf(record).Elem())
}

// appendFields continues an object that has been opened.
func appendFields(b []byte, record reflect.Value) []byte {
	for _, field := range schemaOf(record.Type()) {
		value := record.FieldByIndex(field.index)
		if field.optional && (value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0) {
			continue
		}
		if field.wrapped {
			if !value.Field(1).Bool() {
				continue
			}
			value = value.Field(0)
		}
		if b[len(b)-1] != '{' {
			b = append(b, ',')
		}
		b = appendValue(append(appendString(b, field.name), ':'), value)
	}
	return b
}

func appendValue(b []byte, value reflect.Value) []byte {
	switch {
	case value.Type().Implements(textType):
		text, _ := value.Addr().Interface().(encoding.TextMarshaler).MarshalText() // none of ours fails
		if isWholeNumber(value.Type()) {
			return append(b, text...)
		}
		return appendString(b, string(text))
	case value.Kind() == reflect.String:
		return appendString(b, value.String())
	case value.Kind() == reflect.Bool:
		return strconv.AppendBool(b, value.Bool())
	case value.CanUint():
		return strconv.AppendUint(b, value.Uint(), 10)
	case value.Kind() == reflect.Slice:
		return appendList(b, value.Len(), value.Index)
	case value.Type().Implements(tupleType):
		return appendList(b, value.NumField(), value.Field)
	}
	return append(appendFields(append(b, '{'), value), '}')
}

func appendList(b []byte, length int, element func(int) reflect.Value) []byte {
	b = append(b, '[')
	for i := range length {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendValue(b, element(i))
	}
	return append(b, ']')
}

func appendString(b []byte, text string) []byte {
	needsCare := func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' }
	if strings.ContainsFunc(text, needsCare) {
		quoted, _ := json.Marshal(text) // a string always marshals
		return append(b, quoted...)
	}
	return append(append(append(b, '"'), text...), '"')
}
