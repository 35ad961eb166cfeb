package report

import (
	"fmt"
	"maps"
	"reflect"
	"strconv"

	"github.com/tenor/tenor/message"
)

// row has a cell for each column that applies to it.
type row map[string]string

func amended(r, changes row) row {
	r = maps.Clone(r)
	maps.Copy(r, changes)
	return r
}

// text is fmt.Sprint, less its cost for the values that most cells hold.
func text[T any](value T) string {
	if _, named := any(*new(T)).(fmt.Stringer); named {
		return any(value).(fmt.Stringer).String()
	}
	switch v := reflect.ValueOf(&value).Elem(); {
	case v.Kind() == reflect.String:
		return v.String()
	case v.Kind() == reflect.Bool:
		return strconv.FormatBool(v.Bool())
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10)
	}
	return fmt.Sprint(value)
}

// unlessZero leaves a cell empty for a value that means "none".
func unlessZero[T comparable](value T) string {
	var zero T
	if value == zero {
		return ""
	}
	return text(value)
}

func ifSet[T any](o message.Optional[T]) string {
	if !o.Set {
		return ""
	}
	return text(o.Value)
}
