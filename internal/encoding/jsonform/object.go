package jsonform

import (
	"encoding/json"
	"errors"
	"fmt"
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
type Object struct{ members []member }

type member struct {
	key   string
	value raw
}

// raw is one well-formed JSON value, as it was written.
type raw string

// Parse checks that data is an Object.
func Parse(data []byte) (Object, error) {
	return parse(data, make([]member, 0, usualMembers)) // once inlined, on the caller's stack
}

// usualMembers is enough for an order.
const usualMembers = 16

func parse(data []byte, room []member) (Object, error) {
	if len(data) > MaxBytes {
		return Object{}, fmt.Errorf("the command is too long (at most %d bytes)", MaxBytes)
	}
	if flat, ok := scanFlat(string(data), room); ok {
		return flat, nil
	}
	return parseAny(data)
}

func parseAny(data []byte) (Object, error) {
	switch {
	case !utf8.Valid(data):
		return Object{}, errors.New("the text is not valid UTF-8: save it as UTF-8 or UTF-16")
	case nesting(data) > maxNesting:
		return Object{}, fmt.Errorf("the JSON is nested too deeply (at most %d levels)", maxNesting)
	case !json.Valid(data):
		return Object{}, fmt.Errorf("bad JSON: %w", json.Unmarshal(data, new(json.RawMessage)))
	}
	whole := raw(gjson.ParseBytes(data).Raw)
	if !whole.isObject() {
		return Object{}, wrongKind("a JSON object", whole)
	}
	return whole.object(), nil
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

func (r raw) isObject() bool { return r[0] == '{' }
func (r raw) isList() bool   { return r[0] == '[' }
func (r raw) isString() bool { return r[0] == '"' }
func (r raw) isNumber() bool { return r[0] == '-' || isDigit(r[0]) }

func (r raw) object() (o Object) {
	for key, value := range gjson.Parse(string(r)).ForEach {
		o.members = append(o.members, member{key.Str, raw(value.Raw)})
	}
	return o
}

func (r raw) unquoted() string {
	if strings.IndexByte(string(r), '\\') < 0 {
		return string(r[1 : len(r)-1])
	}
	return gjson.Parse(string(r)).Str
}

// scalar returns a number exactly as it was written, with or without quotes.
func (r raw) scalar() (string, error) {
	switch {
	case r.isString():
		return r.unquoted(), nil
	case r.isNumber():
		return string(r), nil
	}
	return "", wrongKind("a number or text", r)
}

func wrongKind(want string, got raw) error {
	shown := strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, fmt.Sprintf("%.40s", got))
	return fmt.Errorf("want %s, not %s", want, shown)
}
