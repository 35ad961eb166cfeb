// Package storedtest checks the records that the parts of a venue store.
package storedtest

import (
	"os"
	"reflect"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/wire"
)

// Check requires that a record's codec has every field, and that the fields which the
// first release stored are in the places that a file gives.
func Check[Record any](t *testing.T, placesFile string, encode func([]byte, *Record) []byte, decode func(wire.Cursor, *Record) wire.Cursor) {
	var stored, restored Record
	populate(reflect.ValueOf(&stored).Elem())
	require.NoError(t, decode(wire.Start(encode(nil, &stored)), &restored).Finish())
	assert.Equal(t, stored, restored, "a snapshot would lose the fields that differ: run make generate")

	text, err := os.ReadFile(placesFile)
	require.NoError(t, err)
	places := map[string][]string{}
	for line := range strings.Lines(strings.ToLower(string(text))) {
		name, fields, _ := strings.Cut(line, ":")
		places[name] = strings.Fields(fields)
	}
	checkPlaces(t, places, reflect.TypeFor[Record]())
}

// populate sets all that should be stored, exported or not, to something other than zero.
func populate(value reflect.Value) {
	value = reflect.NewAt(value.Type(), unsafe.Pointer(value.UnsafeAddr())).Elem()
	switch kind := value.Kind(); {
	case kind == reflect.Struct:
		for field, each := range value.Fields() {
			if field.Tag.Get("wire") != "-" {
				populate(each)
			}
		}
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		populate(value.Elem())
	case kind == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		populate(value.Index(0))
	case kind == reflect.String:
		value.SetString("A")
	case kind == reflect.Bool:
		value.SetBool(true)
	case value.CanUint():
		value.SetUint(1)
	case value.CanInt():
		value.SetInt(1)
	default:
		panic("a snapshot cannot store a " + value.Type().String() + `: store a slice, or tag the field wire:"-" and rebuild it`)
	}
}

// checkPlaces covers each of the state machine's own structs that a type holds. A name's case is no part of its place.
func checkPlaces(t *testing.T, places map[string][]string, held reflect.Type) {
	for held.Kind() == reflect.Pointer || held.Kind() == reflect.Slice {
		held = held.Elem()
	}
	if held.Kind() != reflect.Struct || !strings.Contains(held.PkgPath(), "/venue") || strings.HasSuffix(held.PkgPath(), "/finance") {
		return
	}
	var fields []string
	for _, field := range reflect.VisibleFields(held) {
		if !field.Anonymous && held.Field(field.Index[0]).Tag.Get("wire") == "" && field.Tag.Get("wire") == "" {
			fields = append(fields, strings.ToLower(field.Name))
			checkPlaces(t, places, field.Type)
		}
	}
	assert.Equal(t, places[strings.ToLower(held.Name())], fields, `old snapshots could be misread: move no field of %s, and tag a new one wire:"added=N"`, held)
}
