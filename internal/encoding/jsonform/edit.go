package jsonform

import "reflect"

// Fill takes the fields that a struct lacks from defaults.
func Fill[Record any](record *Record, defaults Record) {
	into, from := reflect.ValueOf(record).Elem(), reflect.ValueOf(defaults)
	for _, field := range Fields(into.Type()) {
		if value := into.FieldByIndex(field.index); value.IsZero() {
			value.Set(from.FieldByIndex(field.index))
		}
	}
}

// Remove takes the named fields out of a struct, and returns them. It passes over
// a name that is no field's.
func Remove[Record any, Name ~string](record *Record, names []Name) (removed Record) {
	for _, name := range names {
		if given, _ := Has(record, name); given {
			named(&removed, name).Set(named(record, name))
			named(record, name).SetZero()
		}
	}
	return removed
}

// Has reports whether a struct's field has a value, and whether there is such a field.
func Has[Record any, Name ~string](record *Record, name Name) (given, known bool) {
	value := named(record, name)
	return value.IsValid() && !value.IsZero(), value.IsValid()
}

// named returns the zero Value if there is no such field.
func named[Record any, Name ~string](record *Record, name Name) reflect.Value {
	for _, field := range Fields(reflect.TypeFor[Record]()) {
		if field.Name == string(name) {
			return reflect.ValueOf(record).Elem().FieldByIndex(field.index)
		}
	}
	return reflect.Value{}
}

// Keep returns those of a struct's fields, and those elements of its lists, that fit.
// It asks about each one alone, in a struct that has nothing else.
func Keep[Record any](record Record, fits func(Record) bool) (kept Record) {
	from, into := reflect.ValueOf(record), reflect.ValueOf(&kept).Elem()
	for _, field := range Fields(from.Type()) {
		fitsAlone := func(value reflect.Value) bool {
			var alone Record
			reflect.ValueOf(&alone).Elem().FieldByIndex(field.index).Set(value)
			return fits(alone)
		}
		switch value := from.FieldByIndex(field.index); {
		case value.IsZero():
		case fitsAlone(value):
			into.FieldByIndex(field.index).Set(value)
		case value.Kind() == reflect.Slice:
			list := reflect.MakeSlice(value.Type(), 0, value.Len()) // not nil, which Fill would replace
			for i := range value.Len() {
				if fitsAlone(value.Slice(i, i+1)) {
					list = reflect.Append(list, value.Index(i))
				}
			}
			into.FieldByIndex(field.index).Set(list)
		}
	}
	return kept
}
