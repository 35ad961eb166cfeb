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
