package jsonform

import (
	"encoding"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/unit"
)

// Read fills the zero struct that record points to. The caller reads the fields
// that it names as its own.
func (o Object) Read(record any, own ...string) error {
	v := reflect.ValueOf(record)
	return cached(&knownObjectReaders, v.Type().Elem(), objectReaderOf).read(o, v.UnsafePointer(), own)
}

// Text reads one field, if the object has it.
func (o Object) Text(name string) (text string, found bool, err error) {
	at := o.find(name)
	if at < 0 {
		return "", false, nil
	}
	if text, err = o.members[at].value.text(); err != nil {
		err = InField(name, err)
	}
	return text, true, err
}

// Time is Text for an instant.
func (o Object) Time(name string) (instant unit.Time, found bool, err error) {
	at := o.find(name)
	if at < 0 {
		return 0, false, nil
	}
	if instant, err = parseScalar(o.members[at].value, unit.ParseTime); err != nil {
		err = InField(name, err)
	}
	return instant, true, err
}

// find returns the place of the first member with a key, or -1.
func (o Object) find(key string) int {
	for i := range o.members {
		if sameName(o.members[i].key, key) {
			return i
		}
	}
	return -1
}

// InField says in which field a fault lies.
func InField(name string, err error) error { return fmt.Errorf("field %q: %w", name, err) }

// Missing is the error for a field that is needed.
func Missing(name string) error { return fmt.Errorf("missing field %q", name) }

var knownObjectReaders sync.Map // by reflect.Type

// reader stores a value at an address. Like a writer, each is made once, for one type.
type reader func(from raw, value unsafe.Pointer) error

func readerOf(t reflect.Type) reader {
	switch {
	case t.Implements(textType):
		return textReaderOf(t)
	case isUint(t):
		size := t.Size()
		return func(from raw, value unsafe.Pointer) error { return readUint(from, value, size) }
	case t.Kind() == reflect.String:
		return readString
	case t.Kind() == reflect.Bool:
		return readBool
	case t.Kind() == reflect.Slice:
		return listReaderOf(t)
	}
	fields := objectReaderOf(t)
	return func(from raw, value unsafe.Pointer) error {
		if !from.isObject() {
			return wrongKind("an object", from)
		}
		return fields.read(from.object(), value, nil)
	}
}

// unitReaders spare the frequent types a copy of their text.
var unitReaders = map[reflect.Type]reader{
	reflect.TypeFor[unit.Nominal](): parsing(unit.ParseNominal),
	reflect.TypeFor[unit.Rate]():    parsing(unit.ParseRate),
	reflect.TypeFor[unit.Price]():   parsing(unit.ParsePrice),
	reflect.TypeFor[unit.Time]():    parsing(unit.ParseTime),
}

func parsing[T any](parse func(string) (T, error)) reader {
	return func(from raw, value unsafe.Pointer) (err error) {
		*(*T)(value), err = parseScalar(from, parse)
		return err
	}
}

func parseScalar[T any](from raw, parse func(string) (T, error)) (none T, err error) {
	text, err := from.scalar()
	if err != nil {
		return none, err
	}
	return parse(text)
}

func textReaderOf(t reflect.Type) reader {
	if read := unitReaders[t]; read != nil {
		return read
	}
	return func(from raw, value unsafe.Pointer) error {
		text, err := from.scalar()
		if err != nil {
			return err
		}
		unchanged := unsafe.Slice(unsafe.StringData(text), len(text)) // UnmarshalText only reads it
		return reflect.NewAt(t, value).Interface().(encoding.TextUnmarshaler).UnmarshalText(unchanged)
	}
}

func readUint(from raw, value unsafe.Pointer, size uintptr) error {
	text, err := from.scalar()
	if err != nil {
		return err
	}
	bits := 8 * int(size)
	number, err := strconv.ParseUint(text, 10, bits)
	switch {
	case err == nil:
		storeUint(value, size, number)
		return nil
	case errors.Is(err, strconv.ErrRange) || strings.HasPrefix(text, "-"):
		return fmt.Errorf("%.40s is out of range (0 to %d)", from, ^uint64(0)>>(64-bits))
	}
	return wrongKind("a whole number in digits", from)
}

func readString(from raw, value unsafe.Pointer) (err error) {
	*(*string)(value), err = from.text()
	return err
}

func (r raw) text() (string, error) {
	if !r.isString() {
		return "", wrongKind("text in quotes", r)
	}
	text := r.unquoted()
	if text == "" {
		return "", errors.New("is empty")
	}
	return text, nil
}

func readBool(from raw, value unsafe.Pointer) error {
	if from != "true" && from != "false" {
		return wrongKind("true or false", from)
	}
	*(*bool)(value) = from == "true"
	return nil
}

func listReaderOf(t reflect.Type) reader {
	read := readerOf(t.Elem())
	return func(from raw, value unsafe.Pointer) error {
		if !from.isList() {
			return wrongKind("a list", from)
		}
		elements := gjson.Parse(string(from)).Array()
		if len(elements) == 0 {
			return nil
		}
		list := reflect.NewAt(t, value).Elem()
		list.Set(reflect.MakeSlice(t, len(elements), len(elements)))
		for i, element := range elements {
			if err := read(raw(element.Raw), list.Index(i).Addr().UnsafePointer()); err != nil {
				return fmt.Errorf("item %d: %w", i+1, err)
			}
		}
		return nil
	}
}

type objectReader struct {
	names, needed []string
	byLength      [16][]fieldReader // of the name, modulo their number
}

type fieldReader struct {
	name     string
	offset   uintptr
	read     reader
	isNeeded bool
	mark     uint64 // one bit, which fields share if there are over 64
}

func objectReaderOf(t reflect.Type) *objectReader {
	r := new(objectReader)
	for i, f := range Fields(t) {
		r.names = append(r.names, f.Name)
		if !f.Optional {
			r.needed = append(r.needed, f.Name)
		}
		alike := &r.byLength[len(f.Name)%len(r.byLength)]
		*alike = append(*alike, fieldReader{f.Name, f.offset, fieldReaderOf(f), !f.Optional, 1 << (i % 64)})
	}
	return r
}

// field returns nil for a name that is no field's.
func (r *objectReader) field(name string) *fieldReader {
	alike := r.byLength[len(name)%len(r.byLength)]
	for i := range alike {
		if sameName(alike[i].name, name) {
			return &alike[i]
		}
	}
	return nil
}

// sameName tells most names apart without a call.
func sameName(a, b string) bool { return len(a) == len(b) && (a == "" || a[0] == b[0] && a == b) }

func fieldReaderOf(f Field) reader {
	read := readerOf(f.valueType())
	if !f.wrapped {
		return read
	}
	set := f.setOffset()
	return func(from raw, value unsafe.Pointer) error {
		*(*bool)(unsafe.Add(value, set)) = true
		return read(from, value)
	}
}

func (r *objectReader) read(o Object, record unsafe.Pointer, own []string) error {
	lacking := len(r.needed)
	var seen uint64 // marks, which spare most members the search for a twin
	for i, m := range o.members {
		f := r.field(m.key)
		if (f == nil || seen&f.mark != 0) && (Object{o.members[:i]}).find(m.key) >= 0 {
			return fmt.Errorf("field %q is given twice", m.key)
		}
		if f == nil && slices.Contains(own, m.key) {
			continue
		} else if f == nil {
			return fmt.Errorf("unknown field %.70q (known: %s)", m.key, strings.Join(r.names, ", "))
		}
		if err := f.read(m.value, unsafe.Add(record, f.offset)); err != nil {
			return InField(m.key, err)
		}
		seen |= f.mark
		if f.isNeeded {
			lacking--
		}
	}
	if lacking == 0 {
		return nil
	}
	return Missing(r.needed[slices.IndexFunc(r.needed, func(name string) bool { return o.find(name) < 0 })])
}
