package jsonform

import (
	"encoding"
	"encoding/json"
	"reflect"
	"strconv"
	"strings"
	"sync"
	"unsafe"

	"github.com/tenor/tenor/unit"
)

// Append appends the struct that record points to.
func Append(b []byte, record any) []byte {
	v := reflect.ValueOf(record)
	return cached(&knownWriters, v.Type().Elem(), writerOf)(b, v.UnsafePointer())
}

// Finish ends an object that has been opened, with the fields of the struct that
// record points to.
func Finish(b []byte, record any) []byte {
	v := reflect.ValueOf(record)
	return cached(&knownObjectWriters, v.Type().Elem(), objectWriterOf).finish(b, v.UnsafePointer())
}

var knownWriters, knownObjectWriters sync.Map // by reflect.Type

// writer appends the value at an address. Each is made once, for one type, so writing needs no reflection.
type writer func(b []byte, value unsafe.Pointer) []byte

func writerOf(t reflect.Type) writer {
	switch {
	case t.Implements(textType):
		return textWriterOf(t)
	case t.Kind() == reflect.String:
		return func(b []byte, value unsafe.Pointer) []byte { return AppendString(b, *(*string)(value)) }
	case t.Kind() == reflect.Bool:
		return func(b []byte, value unsafe.Pointer) []byte { return strconv.AppendBool(b, *(*bool)(value)) }
	case isUint(t):
		size := t.Size()
		return func(b []byte, value unsafe.Pointer) []byte { return strconv.AppendUint(b, loadUint(value, size), 10) }
	case t.Kind() == reflect.Slice:
		return listWriterOf(t.Elem())
	case isTuple(t):
		return tupleWriterOf(t)
	}
	fields := objectWriterOf(t)
	return func(b []byte, value unsafe.Pointer) []byte { return fields.finish(append(b, '{'), value) }
}

// unitWriters are for the frequent types whose text is their String.
var unitWriters = map[reflect.Type]writer{
	reflect.TypeFor[unit.Nominal](): func(b []byte, v unsafe.Pointer) []byte { return append(b, (*unit.Nominal)(v).String()...) },
	reflect.TypeFor[unit.Volume]():  func(b []byte, v unsafe.Pointer) []byte { return append(b, (*unit.Volume)(v).String()...) },
	reflect.TypeFor[unit.Cash]():    func(b []byte, v unsafe.Pointer) []byte { return enclose(b, (*unit.Cash)(v).String()) },
	reflect.TypeFor[unit.Rate]():    func(b []byte, v unsafe.Pointer) []byte { return enclose(b, (*unit.Rate)(v).String()) },
	reflect.TypeFor[unit.Price]():   func(b []byte, v unsafe.Pointer) []byte { return enclose(b, (*unit.Price)(v).String()) },
	reflect.TypeFor[unit.Date]():    func(b []byte, v unsafe.Pointer) []byte { return enclose(b, (*unit.Date)(v).String()) },
	reflect.TypeFor[unit.Time]():    func(b []byte, v unsafe.Pointer) []byte { return AppendTime(b, *(*unit.Time)(v)) },
}

// AppendTime appends an instant in quotes.
func AppendTime(b []byte, t unit.Time) []byte { return enclose(b, t.String()) }

// enclose quotes a text that has nothing to escape.
func enclose(b []byte, text string) []byte { return append(append(append(b, '"'), text...), '"') }

func textWriterOf(t reflect.Type) writer {
	if write := unitWriters[t]; write != nil {
		return write
	}
	write := func(b []byte, value unsafe.Pointer) []byte {
		text, _ := reflect.NewAt(t, value).Interface().(encoding.TextMarshaler).MarshalText() // none of ours fails
		return AppendString(b, string(text))
	}
	if t.Kind() != reflect.Uint8 {
		return write
	}
	var choices [256][]byte
	for choice := range choices {
		choices[choice] = write(nil, unsafe.Pointer(new(uint8(choice))))
	}
	return func(b []byte, value unsafe.Pointer) []byte { return append(b, choices[*(*uint8)(value)]...) }
}

func listWriterOf(element reflect.Type) writer {
	write, size := writerOf(element), element.Size()
	return func(b []byte, value unsafe.Pointer) []byte {
		first, length := loadList(value)
		b = append(b, '[')
		for i := range uintptr(length) {
			if i > 0 {
				b = append(b, ',')
			}
			b = write(b, unsafe.Add(first, i*size))
		}
		return append(b, ']')
	}
}

func tupleWriterOf(t reflect.Type) writer {
	var parts []fieldWriter
	for part := range t.Fields() {
		parts = append(parts, fieldWriter{offset: part.Offset, write: writerOf(part.Type)})
	}
	return func(b []byte, value unsafe.Pointer) []byte {
		b = append(b, '[')
		for i, part := range parts {
			if i > 0 {
				b = append(b, ',')
			}
			b = part.write(b, unsafe.Add(value, part.offset))
		}
		return append(b, ']')
	}
}

type objectWriter []fieldWriter

type fieldWriter struct {
	key    string // after a comma, in quotes, with its colon
	offset uintptr
	write  writer
	sign   sign
	// omittable is the type of a struct that is left out if all of it is zero.
	omittable reflect.Type
}

// sign is the integer in a record that is zero if a field is left out. It has no size if there is none.
type sign struct{ offset, size uintptr }

func objectWriterOf(t reflect.Type) (fields objectWriter) {
	for _, f := range Fields(t) {
		field := fieldWriter{key: string(AppendString([]byte(","), f.Name)) + ":", offset: f.offset, write: writerOf(f.valueType())}
		switch kind := f.Type.Kind(); {
		case !f.Optional:
		case f.wrapped:
			field.sign = sign{f.offset + f.setOffset(), 1}
		case kind == reflect.String || kind == reflect.Slice:
			field.sign = sign{f.offset + wordBytes, wordBytes} // its length follows its pointer
		case kind == reflect.Struct:
			field.omittable = f.Type
		default:
			field.sign = sign{f.offset, f.Type.Size()}
		}
		fields = append(fields, field)
	}
	return fields
}

const wordBytes = unsafe.Sizeof(uintptr(0))

func (fields objectWriter) finish(b []byte, record unsafe.Pointer) []byte {
	for i := range fields {
		f := &fields[i]
		if f.sign.size != 0 && loadUint(unsafe.Add(record, f.sign.offset), f.sign.size) == 0 {
			continue
		}
		key, value := f.key, unsafe.Add(record, f.offset)
		if f.omittable != nil && reflect.NewAt(f.omittable, value).Elem().IsZero() {
			continue
		}
		if b[len(b)-1] == '{' {
			key = key[1:]
		}
		b = f.write(append(b, key...), value)
	}
	return append(b, '}')
}

// Each set has the bytes that send a text to encoding/json.
var special, specialInHTML = byteSet(`"\<`), byteSet(`"\<>&`)

// byteSet also has whatever is not printable ASCII.
func byteSet(members string) (set [256]bool) {
	for c := range set {
		set[c] = c < ' ' || c > '~' || strings.IndexByte(members, byte(c)) >= 0
	}
	return set
}

// AppendString appends text in quotes.
func AppendString(b []byte, text string) []byte { return appendQuoted(b, text, &special) }

// AppendHTMLSafe appends text exactly as encoding/json does, which always escapes > and &.
func AppendHTMLSafe(b []byte, text string) []byte { return appendQuoted(b, text, &specialInHTML) }

func appendQuoted(b []byte, text string, needsCare *[256]bool) []byte {
	for i := range len(text) {
		if needsCare[text[i]] {
			quoted, _ := json.Marshal(text) // a string always marshals
			return append(b, quoted...)
		}
	}
	return enclose(b, text)
}
