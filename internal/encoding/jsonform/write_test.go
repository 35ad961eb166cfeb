package jsonform_test

import (
	"encoding"
	"encoding/json"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestEveryMessageIsWrittenAsPlainReflectionWritesIt(t *testing.T) {
	var all []any
	for _, command := range message.Commands() {
		all = append(all, command)
	}
	for _, event := range message.Events() {
		all = append(all, event)
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, m := range all {
		for range 20 {
			value := reflect.ValueOf(m).Elem()
			value.SetZero()
			fill(value, random)
			require.Equal(t, plain(t, value), string(jsonform.Append(nil, m)))
		}
	}
}

func TestOnlyHTMLSafeTextAlwaysEscapesAnAmpersand(t *testing.T) {
	require.Equal(t, `"A&B"`, string(jsonform.AppendString(nil, "A&B")))
	for c := range 256 {
		text := string([]byte{'a', byte(c)})
		require.Equal(t, quoted(t, text), string(jsonform.AppendHTMLSafe(nil, text)))
	}
}

func fill(v reflect.Value, random *rand.Rand) {
	switch {
	case !v.CanSet():
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), random)
		}
	case random.IntN(3) == 0:
	case v.Kind() == reflect.Slice:
		length := random.IntN(3)
		v.Set(reflect.MakeSlice(v.Type(), length, length))
		for i := range length {
			fill(v.Index(i), random)
		}
	case v.Kind() == reflect.String:
		v.SetString([]string{"plain", `"é"`, "<\n"}[random.IntN(3)])
	case v.Kind() == reflect.Bool:
		v.SetBool(true)
	case v.CanUint():
		v.SetUint(random.Uint64() >> random.IntN(64))
	case v.CanInt():
		v.SetInt(int64(random.Uint64()) >> random.IntN(64))
	}
}

func quoted(t *testing.T, value any) string {
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func plain(t *testing.T, v reflect.Value) string {
	switch value := v.Interface().(type) {
	case unit.Nominal, unit.Volume:
		return strings.Trim(quoted(t, value), `"`)
	case encoding.TextMarshaler:
		return quoted(t, value)
	}
	var parts []string
	switch {
	case v.Kind() == reflect.Slice:
		for i := range v.Len() {
			parts = append(parts, plain(t, v.Index(i)))
		}
	case v.Kind() != reflect.Struct:
		return quoted(t, v.Interface())
	case v.NumField() > 0 && v.Type().Field(0).Tag.Get("form") == "tuple":
		for i := range v.NumField() {
			parts = append(parts, plain(t, v.Field(i)))
		}
	default:
		return "{" + strings.Join(plainFields(t, v), ",") + "}"
	}
	return "[" + strings.Join(parts, ",") + "]"
}

func plainFields(t *testing.T, record reflect.Value) (members []string) {
	for field, v := range record.Fields() {
		name, option, _ := strings.Cut(field.Tag.Get("json"), ",")
		switch isEmpty := v.IsZero() || v.Kind() == reflect.Slice && v.Len() == 0; {
		case field.Anonymous:
			members = append(members, plainFields(t, v)...)
		case name == "-", option == "omitempty" && isEmpty:
		case !jsonform.IsOptional(field.Type):
			members = append(members, quoted(t, name)+":"+plain(t, v))
		case v.FieldByName("Set").Bool():
			members = append(members, quoted(t, name)+":"+plain(t, v.FieldByName("Value")))
		}
	}
	return members
}
