package message

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/unit"
)

// Limits on a command in JSON.
const (
	MaxJSONBytes   = 256 << 10
	MaxJSONNesting = 8
)

var commandCodes = sync.OnceValue(func() map[string]byte {
	codes := map[string]byte{}
	for _, command := range Commands() {
		codes[command.Type()] = command.Append(nil)[0]
	}
	return codes
})

// ParseCommand reads and checks a command in JSON, and its time if it has one.
// A field that is missing, unknown, repeated or inexact is an error.
func ParseCommand(data []byte) (command Command, at Optional[unit.Time], err error) {
	object, err := parseObject(data)
	if err != nil {
		return nil, at, err
	}
	name := object.Get("type")
	if !name.Exists() {
		return nil, at, missing("type")
	}
	code, known := commandCodes()[name.Str]
	if !known {
		return nil, at, fmt.Errorf("unknown command type %.70s", name.Raw)
	}
	command = newCommand(code)
	err = readFields(object, reflect.ValueOf(command).Elem(), "type", "time")
	if stamp := object.Get("time"); err == nil && stamp.Exists() {
		at.Set = true
		if err = readValue(stamp, reflect.ValueOf(&at.Value).Elem()); err != nil {
			err = inField("time", err)
		}
	}
	if err == nil {
		err = command.Check()
	}
	if err != nil {
		return nil, at, fmt.Errorf("%s: %w", command.Type(), err)
	}
	return command, at, nil
}

// ParsePart reads a JSON object that has only the fields of a part of a profile.
func ParsePart[Part Terms | MarketSpec | AddBasket](data []byte) (part Part, err error) {
	object, err := parseObject(data)
	if err == nil {
		err = readFields(object, reflect.ValueOf(&part).Elem())
	}
	return part, err
}

func parseObject(data []byte) (object gjson.Result, err error) {
	switch {
	case len(data) > MaxJSONBytes:
		return object, fmt.Errorf("the command is too long (at most %d bytes)", MaxJSONBytes)
	case !utf8.Valid(data):
		return object, errors.New("the text is not valid UTF-8: save it as UTF-8 or UTF-16")
	case nesting(data) > MaxJSONNesting:
		return object, fmt.Errorf("the JSON is nested too deeply (at most %d levels)", MaxJSONNesting)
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

// readFields fills a struct. The caller reads the fields that it names as its own.
func readFields(object gjson.Result, record reflect.Value, own ...string) error {
	schema := schemaOf(record.Type())
	seen := make([]string, 0, 16)
	for key, raw := range object.ForEach {
		if slices.Contains(seen, key.Str) {
			return fmt.Errorf("field %q is given twice", key.Str)
		}
		seen = append(seen, key.Str)
		at := slices.IndexFunc(schema, func(f jsonField) bool { return f.name == key.Str })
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
			return inField(key.Str, err)
		}
	}
	for _, field := range schema {
		if !field.optional && !slices.Contains(seen, field.name) {
			return missing(field.name)
		}
	}
	return nil
}

func fieldNames(schema []jsonField) string {
	names := make([]string, len(schema))
	for i, field := range schema {
		names[i] = field.name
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
			return errEmpty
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
	return fmt.Errorf("want %s, not %s", want, NoteOf(fmt.Sprintf("%.40s", got.Raw)))
}
