package message

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/tenor/tenor/unit"
)

// jsonField is one field of a struct as JSON sees it.
type jsonField struct {
	name     string
	index    []int
	optional bool
	wrapped  bool // in an Optional, whose fields are Value and Set
}

var schemas sync.Map // reflect.Type to []jsonField

func schemaOf(record reflect.Type) []jsonField {
	if known, ok := schemas.Load(record); ok {
		return known.([]jsonField)
	}
	fields := flatten(record, nil)
	schemas.Store(record, fields)
	return fields
}

func flatten(record reflect.Type, path []int) (fields []jsonField) {
	for i := range record.NumField() {
		field, index := record.Field(i), append(slices.Clone(path), i)
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch {
		case field.Anonymous:
			fields = append(fields, flatten(field.Type, index)...)
		case name != "-":
			wrapped := field.Type.Implements(optionalType)
			fields = append(fields, jsonField{name, index, wrapped || option == "omitempty", wrapped})
		}
	}
	return fields
}

var (
	optionalType = reflect.TypeFor[interface{ optional() }]()
	tupleType    = reflect.TypeFor[interface{ tuple() }]()
	textType     = reflect.TypeFor[encoding.TextMarshaler]()
)

// isWholeNumber picks out the types with a text form that JSON has unquoted.
func isWholeNumber(t reflect.Type) bool {
	return t == reflect.TypeFor[unit.Nominal]() || t == reflect.TypeFor[unit.Volume]()
}
