// Package jsonform is the JSON form of messages and their parts, which it takes
// from their struct tags. Unlike encoding/json it reads numbers exactly, and refuses
// a field that is missing, unknown, repeated, null or in the wrong case.
package jsonform

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/tenor/tenor/unit"
)

// Field is one field of a struct as JSON sees it.
type Field struct {
	Name     string
	Type     reflect.Type
	Optional bool

	index   []int
	wrapped bool // in an Optional, whose fields are Value and Set
}

var knownFields sync.Map // reflect.Type to []Field

// Fields lists a struct's fields, with those of embedded structs in their place.
// The caller must not change the list.
func Fields(record reflect.Type) []Field {
	if known, ok := knownFields.Load(record); ok {
		return known.([]Field)
	}
	fields := flatten(record, nil)
	knownFields.Store(record, fields)
	return fields
}

func flatten(record reflect.Type, path []int) (fields []Field) {
	for i := range record.NumField() {
		field, index := record.Field(i), append(slices.Clone(path), i)
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous:
			fields = append(fields, flatten(field.Type, index)...)
		case name != "-":
			wrapped := IsOptional(field.Type)
			fields = append(fields, Field{name, field.Type, wrapped || option == "omitempty", index, wrapped})
		}
	}
	return fields
}

// IsOptional picks out message.Optional, by name since its package imports this one.
func IsOptional(t reflect.Type) bool { return strings.HasPrefix(t.Name(), "Optional[") }

// isTuple picks out a struct that is written as a list of its fields.
func isTuple(t reflect.Type) bool { return t.NumField() > 0 && t.Field(0).Tag.Get("form") == "tuple" }

// isWholeNumber picks out the types with a text form that JSON has unquoted.
func isWholeNumber(t reflect.Type) bool {
	return t == reflect.TypeFor[unit.Nominal]() || t == reflect.TypeFor[unit.Volume]()
}

var textType = reflect.TypeFor[encoding.TextMarshaler]()
