package jsonform

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// Limits on what is read.
const (
	MaxBytes   = 256 << 10
	maxNesting = 8
)

// Object is a JSON object that is well formed and within the limits.
type Object struct{ parsed gjson.Result }

// Parse checks that data is an Object.
func Parse(data []byte) (Object, error) {
	parsed, err := parseObject(data)
	return Object{parsed}, err
}

// Read fills the zero struct that record points to. The caller reads the fields
// that it names as its own.
func (o Object) Read(record any, own ...string) error {
	return readFields(o.parsed, reflect.ValueOf(record).Elem(), own...)
}

// ReadField reads one field, if the object has it, into what value points to.
func (o Object) ReadField(name string, value any) (found bool, err error) {
	raw := o.parsed.Get(name)
	if !raw.Exists() {
		return false, nil
	}
	if err := readValue(raw, reflect.ValueOf(value).Elem()); err != nil {
		return true, InField(name, err)
	}
	return true, nil
}

// InField says in which field a fault lies.
func InField(name string, err error) error { return fmt.Errorf("field %q: %w", name, err) }

// Missing is the error for a field that is needed.
func Missing(name string) error { return fmt.Errorf("missing field %q", name) }

func parseObject(data []byte) (object gjson.Result, err error) {
	switch {
	case len(data) > MaxBytes:
		return object, fmt.Errorf("the command is too long (at most %d bytes)", MaxBytes)
	case !utf8.Valid(data):
		return object, errors.New("the text is not valid UTF-8: save it as UTF-8 or UTF-16")
	case nesting(data) > maxNesting:
		return object, fmt.Errorf("the JSON is nested too deeply (at most %d levels)", maxNesting)
	case !json.Valid(data):
		return object, fmt.Errorf("bad JSON: %w", json.Unmarshal(data, new(json.RawMessage)))
	}
	if object = gjson.ParseBytes(data); !object.IsObject() {
		return object, wrongKind("a JSON object", object)
	}
	return object, nil
}

func nesting(data []byte) (deepest int) {
	depth, quoted := 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case !quoted && (c == '{' || c == '['):
			depth++
			deepest = max(deepest, depth)
		case !quoted && (c == '}' || c == ']'):
			depth--
		}
	}
	return deepest
}

func readFields(object gjson.Result, record reflect.Value, own ...string) error {
	schema := Fields(record.Type())
	seen := make([]string, 0, 16)
	for key, raw := range object.ForEach {
		if slices.Contains(seen, key.Str) {
			return fmt.Errorf("field %q is given twice", key.Str)
		}
		seen = append(seen, key.Str)
		at := slices.IndexFunc(schema, func(f Field) bool { return f.Name == key.Str })
		if at < 0 && slices.Contains(own, key.Str) {
			continue
		} else if at < 0 {
			return fmt.Errorf("unknown field %.70q (known: %s)", key.Str, fieldNames(schema))
		}
		value := record.FieldByIndex(schema[at].index)
		if schema[at].wrapped {
			value.Field(1).SetBool(true)
			value = value.Field(0)
		}
		if err := readValue(raw, value); err != nil {
			return InField(key.Str, err)
		}
	}
	for _, field := range schema {
		if !field.Optional && !slices.Contains(seen, field.Name) {
			return Missing(field.Name)
		}
	}
	return nil
}

func fieldNames(schema []Field) string {
	names := make([]string, len(schema))
	for i, field := range schema {
		names[i] = field.Name
	}
	return strings.Join(names, ", ")
}

func readValue(raw gjson.Result, value reflect.Value) error {
	switch {
	case value.Type().Implements(textType):
		text, err := scalar(raw)
		if err != nil {
			return err
		}
		return value.Addr().Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text))
	case value.CanUint():
		return readUint(raw, value)
	case value.Kind() == reflect.String:
		if raw.Type != gjson.String {
			return wrongKind("text in quotes", raw)
		} else if raw.Str == "" {
			return errors.New("is empty")
		}
		value.SetString(raw.Str)
	case value.Kind() == reflect.Bool:
		if !raw.IsBool() {
			return wrongKind("true or false", raw)
		}
		value.SetBool(raw.Bool())
	case value.Kind() == reflect.Slice:
		return readList(raw, value)
	case !raw.IsObject():
		return wrongKind("an object", raw)
	default:
		return readFields(raw, value)
	}
	return nil
}

// scalar returns a number exactly as it was written, with or without quotes.
func scalar(raw gjson.Result) (string, error) {
	switch raw.Type {
	case gjson.String:
		return raw.Str, nil
	case gjson.Number:
		return raw.Raw, nil
	default:
		return "", wrongKind("a number or text", raw)
	}
}

func readUint(raw gjson.Result, value reflect.Value) error {
	text, err := scalar(raw)
	if err != nil {
		return err
	}
	bits := value.Type().Bits()
	number, err := strconv.ParseUint(text, 10, bits)
	if errors.Is(err, strconv.ErrRange) || err != nil && strings.HasPrefix(text, "-") {
		return fmt.Errorf("%.40s is out of range (0 to %d)", raw.Raw, ^uint64(0)>>(64-bits))
	} else if err != nil {
		return wrongKind("a whole number in digits", raw)
	}
	value.SetUint(number)
	return nil
}

func readList(raw gjson.Result, list reflect.Value) error {
	if !raw.IsArray() {
		return wrongKind("a list", raw)
	}
	elements := raw.Array()
	if len(elements) == 0 {
		return nil
	}
	list.Set(reflect.MakeSlice(list.Type(), len(elements), len(elements)))
	for i, element := range elements {
		if err := readValue(element, list.Index(i)); err != nil {
			return fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return nil
}

func wrongKind(want string, got gjson.Result) error {
	shown := strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, fmt.Sprintf("%.40s", got.Raw))
	return fmt.Errorf("want %s, not %s", want, shown)
}
