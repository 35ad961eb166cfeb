package main

import (
	"cmp"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"strings"
)

// field is one field of a record, with embedded structs flattened.
type field struct {
	name    string // in JSON, for messages
	owner   string // the struct that declares it
	value   string // the expression that holds its value
	typ     types.Type
	bit     int    // in the mask, or -1 if the field is required
	present string // the expression that says whether an optional field is there
	wrapped bool   // in an Optional
	hidden  bool   // from JSON
	since   version
	// namesFields marks a list of the names of its record's fields.
	namesFields bool
}

func recordFields(record *types.Named) []field {
	fields := flatten(record, "m")
	slices.SortStableFunc(fields, func(a, b field) int { return cmp.Compare(a.since, b.since) })
	bit := 0
	for i := range fields {
		fields[i].bit = -1
		if fields[i].present != "" {
			fields[i].bit = bit
			bit++
		} else if fields[i].isAdded() {
			panic(fmt.Sprintf("%s is added to a released record, so it must be optional", fields[i].value))
		}
	}
	if bit > 63 {
		panic(fmt.Sprintf("%s has more optional fields than a mask holds", record))
	}
	return fields
}

func flatten(owner *types.Named, path string) (fields []field) {
	record := owner.Underlying().(*types.Struct)
	for i := range record.NumFields() {
		variable, tag := record.Field(i), reflect.StructTag(record.Tag(i))
		json, tagged := tag.Lookup("json")
		name, option, _ := strings.Cut(json, ",")
		f := field{name: name, owner: owner.Obj().Name(), value: path + "." + variable.Name(), typ: variable.Type(), since: addedIn(variable, tag.Get("wire"))}
		f.namesFields = tag.Get("names") == "fields"
		named, _ := f.typ.(*types.Named)
		switch {
		case tag.Get("wire") == "-":
			continue
		case variable.Embedded():
			fields = append(fields, flatten(named, f.value)...)
			continue
		case named != nil && named.Obj().Name() == "Optional":
			f.typ, f.wrapped, f.present, f.value = named.TypeArgs().At(0), true, f.value+".Set", f.value+".Value"
		case !tagged || name == "-" || option == "omitempty" || isBool(f.typ):
			f.present = notZero(f.value, f.typ)
		}
		if name == "" || name == "-" {
			f.name, f.hidden = variable.Name(), true
		}
		fields = append(fields, f)
	}
	return fields
}

// addedIn reads a tag such as wire:"added=2".
func addedIn(variable *types.Var, tag string) version {
	if tag == "" || tag == "-" {
		return first
	}
	added, err := parseVersion("added", tag)
	if err != nil {
		panic(fmt.Sprintf("the wire tag of %s: %v", variable.Name(), err))
	}
	if variable.Embedded() {
		panic(fmt.Sprintf("%s is embedded, so its wire tag belongs on its fields", variable.Name()))
	}
	return added
}

// notZero is empty for a struct, which is always written.
func notZero(value string, typ types.Type) string {
	switch under := typ.Underlying().(type) {
	case *types.Slice:
		return "len(" + value + ") != 0"
	case *types.Pointer:
		return value + " != nil"
	case *types.Basic:
		switch under.Kind() {
		case types.Bool:
			return value
		case types.String:
			return value + ` != ""`
		default:
			return value + " != 0"
		}
	}
	return ""
}

func isBool(typ types.Type) bool { return types.Identical(typ.Underlying(), types.Typ[types.Bool]) }

func hasMethod(typ types.Type, name string) bool {
	method, _, _ := types.LookupFieldOrMethod(typ, true, nil, name)
	if method == nil {
		if named, ok := typ.(*types.Named); ok {
			method, _, _ = types.LookupFieldOrMethod(typ, true, named.Obj().Pkg(), name)
		}
	}
	_, ok := method.(*types.Func)
	return ok
}

var sizes = types.SizesFor("gc", "amd64")

// isNumber picks out structs that stand for one number and need no mask.
func isNumber(typ types.Type) bool { return hasMethod(typ, "MarshalText") }

// isAdded reports whether the field joined a released record.
func (f field) isAdded() bool { return f.since > first }

// inMask reports whether the field's bit is all there is of it.
func (f field) inMask() bool { return isBool(f.typ) && !f.wrapped }
