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
)

// Field is one field of a struct as JSON sees it.
type Field struct {
	Name     string
	Type     reflect.Type
	Optional bool
	Owner    reflect.Type // the struct that declares it

	index   []int
	offset  uintptr // in the outermost struct
	wrapped bool    // in an Optional, whose fields are Value and Set
}

var knownFields sync.Map // reflect.Type to []Field

// Fields lists a struct's fields, with those of embedded structs in their place.
// The caller must not change the list.
func Fields(record reflect.Type) []Field {
	return cached(&knownFields, record, func(t reflect.Type) []Field { return flatten(t, nil, 0) })
}

// cached works something out once for a type.
func cached[T any](known *sync.Map, t reflect.Type, workOut func(reflect.Type) T) T {
	found, ok := known.Load(t)
	if !ok {
		found, _ = known.LoadOrStore(t, workOut(t))
	}
	return found.(T)
}

func flatten(record reflect.Type, path []int, base uintptr) (fields []Field) {
	for i := range record.NumField() {
		field, index := record.Field(i), append(slices.Clone(path), i)
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous:
			fields = append(fields, flatten(field.Type, index, base+field.Offset)...)
		case name != "-":
			wrapped := IsOptional(field.Type)
			fields = append(fields, Field{name, field.Type, wrapped || option == "omitempty", record, index, base + field.Offset, wrapped})
		}
	}
	return fields
}

// valueType is the type of what lies at the field's offset, where an Optional has its Value.
func (f Field) valueType() reflect.Type {
	if f.wrapped {
		return f.Type.Field(0).Type
	}
	return f.Type
}

// setOffset is how far an Optional's Set lies after its Value.
func (f Field) setOffset() uintptr { return f.Type.Field(1).Offset }

// IsOptional picks out message.Optional, by name since its package imports this one.
func IsOptional(t reflect.Type) bool { return strings.HasPrefix(t.Name(), "Optional[") }

// isTuple picks out a struct that is written as a list of its fields.
func isTuple(t reflect.Type) bool { return t.NumField() > 0 && t.Field(0).Tag.Get("form") == "tuple" }

var textType = reflect.TypeFor[encoding.TextMarshaler]()
