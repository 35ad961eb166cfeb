package jsonform

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
)

// Append appends the struct that record points to.
func Append(b []byte, record any) []byte { return appendValue(b, reflect.ValueOf(record).Elem()) }

// Finish ends an object that has been opened, with the fields of the struct that
// record points to.
func Finish(b []byte, record any) []byte {
	return append(appendFields(b, reflect.ValueOf(record).Elem()), '}')
}

// appendFields continues an object that has been opened.
func appendFields(b []byte, record reflect.Value) []byte {
	for _, field := range Fields(record.Type()) {
		value := record.FieldByIndex(field.index)
		if field.Optional && (value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0) {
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
		b = appendValue(append(AppendString(b, field.Name), ':'), value)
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
		return AppendString(b, string(text))
	case value.Kind() == reflect.String:
		return AppendString(b, value.String())
	case value.Kind() == reflect.Bool:
		return strconv.AppendBool(b, value.Bool())
	case value.CanUint():
		return strconv.AppendUint(b, value.Uint(), 10)
	case value.Kind() == reflect.Slice:
		return appendList(b, value.Len(), value.Index)
	case isTuple(value.Type()):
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

// AppendString appends text in quotes.
func AppendString(b []byte, text string) []byte {
	needsCare := func(r rune) bool { return r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' }
	if strings.ContainsFunc(text, needsCare) {
		quoted, _ := json.Marshal(text) // a string always marshals
		return append(b, quoted...)
	}
	return append(append(append(b, '"'), text...), '"')
}
