package main

import (
	"fmt"
	"go/types"
	"strings"
)

var sizes = types.SizesFor("gc", "amd64")

func recordFields(typ *types.Named) []field { return fieldsOf(typ.Underlying().(*types.Struct)) }

// isNumber picks out structs that stand for one number and need no mask.
func isNumber(typ types.Type) bool { return hasMethod(typ, "MarshalText") }

// inMask reports whether the field's bit is all there is of it.
func (f field) inMask() bool { return isBool(f.typ) && !f.wrapped }

// when writes body, under the condition if there is one.
func (g *generator) when(condition string, body func()) {
	if condition == "" {
		body()
		return
	}
	g.line("if %s {", condition)
	body()
	g.line("}")
}

func (g *generator) appender(typ *types.Named) {
	fields := recordFields(typ)
	g.line("\nfunc %s(b []byte, m *%s) []byte {\nvar mask uint64", g.function("encode", typ), g.typeName(typ))
	for _, f := range fields {
		if f.bit >= 0 {
			g.line("if %s {\nmask |= 1 << %d\n}", f.present, f.bit)
		}
	}
	g.line("b = binary.AppendUvarint(b, mask)")
	for _, f := range fields {
		if !f.inMask() {
			g.when(f.present, func() { g.appendValue(f.value, f.typ, 0) })
		}
	}
	g.line("return b\n}")
}

func (g *generator) appendValue(value string, typ types.Type, depth int) {
	switch under := typ.Underlying().(type) {
	case *types.Basic:
		switch bits := sizes.Sizeof(under) * 8; {
		case under.Kind() == types.String:
			g.line("b = wire.AppendText(b, string(%s))", value)
		case under.Kind() == types.Bool:
			g.line("if %s {\nb = append(b, 1)\n} else {\nb = append(b, 0)\n}", value)
		case bits == 8:
			g.line("b = append(b, uint8(%s))", value)
		default:
			g.line("b = binary.LittleEndian.AppendUint%d(b, uint%[1]d(%s))", bits, value)
		}
	case *types.Slice:
		g.line("b = binary.AppendUvarint(b, uint64(len(%s)))\nfor i%d := range %[1]s {", value, depth)
		g.appendValue(fmt.Sprintf("%s[i%d]", value, depth), under.Elem(), depth+1)
		g.line("}")
	case *types.Pointer:
		g.codecs.add(under.Elem())
		g.line("b = %s(b, %s)", g.function("encode", under.Elem()), value)
	case *types.Struct:
		if isNumber(typ) {
			for part := range under.Fields() {
				g.appendValue(value+"."+part.Name(), part.Type(), depth)
			}
			return
		}
		g.codecs.add(typ)
		g.line("b = %s(b, &%s)", g.function("encode", typ), value)
	default:
		panic(fmt.Sprintf("%s: a %s has no binary form", value, typ))
	}
}

// reader writes a function that fills a zero record.
func (g *generator) reader(typ *types.Named) {
	g.line("\nfunc %s(r *wire.Reader, m *%s) {\nmask := r.Varint()", g.function("decode", typ), g.typeName(typ))
	known := 0
	for _, f := range recordFields(typ) {
		condition := ""
		if f.bit >= 0 {
			condition, known = fmt.Sprintf("mask&(1<<%d) != 0", f.bit), f.bit+1
		}
		if f.inMask() {
			g.line("%s = %s", f.value, condition)
			continue
		}
		g.when(condition, func() {
			if f.wrapped {
				g.line("%s.Set = true", strings.TrimSuffix(f.value, ".Value"))
			}
			g.readValue(f.value, f.typ, 0)
		})
	}
	g.line("if mask>>%d != 0 {\nr.Fail(wire.ErrNewer)\n}\n}", known)
}

func (g *generator) readValue(value string, typ types.Type, depth int) {
	switch under := typ.Underlying().(type) {
	case *types.Basic:
		switch under.Kind() {
		case types.String:
			g.line("%s = %s(r.Text())", value, g.typeName(typ))
		case types.Bool:
			g.line("%s = r.Uint8() != 0", value)
		default:
			g.line("%s = %s(r.Uint%d())", value, g.typeName(typ), sizes.Sizeof(under)*8)
		}
	case *types.Slice:
		g.line("if count := r.Count(); count > 0 {\n%s = make(%s, count)\nfor i%d := range %[1]s {", value, g.typeName(typ), depth)
		g.readValue(fmt.Sprintf("%s[i%d]", value, depth), under.Elem(), depth+1)
		g.line("}\n}")
	case *types.Pointer:
		g.line("%s = new(%s)\n%s(r, %[1]s)", value, g.typeName(under.Elem()), g.function("decode", under.Elem()))
	case *types.Struct:
		if isNumber(typ) {
			for part := range under.Fields() {
				g.readValue(value+"."+part.Name(), part.Type(), depth)
			}
			return
		}
		g.line("%s(r, &%s)", g.function("decode", typ), value)
	}
}

// checker writes a function that checks each field, and then the record's own
// rule across fields, if it has a method called consistent.
func (g *generator) checker(typ *types.Named) {
	g.line("\nfunc %s(m *%s) error {", g.function("check", typ), g.typeName(typ))
	for _, f := range recordFields(typ) {
		if g.checkCall("", f.typ) != "" {
			g.when(f.present, func() { g.checkValue(f.name, f.value, f.typ) })
		}
	}
	if hasMethod(typ, "consistent") {
		g.line("return m.consistent()\n}")
	} else {
		g.line("return nil\n}")
	}
}

func (g *generator) checkValue(name, value string, typ types.Type) {
	if list, ok := typ.Underlying().(*types.Slice); ok {
		g.line("for i := range %s {", value)
		g.checkValue(name, value+"[i]", list.Elem())
		g.line("}")
		return
	}
	g.line("if err := %s; err != nil {\nreturn inField(%q, err)\n}", g.checkCall(value, typ), name)
}

// checkCall is empty for a type that has no bad values.
func (g *generator) checkCall(value string, typ types.Type) string {
	if g.isEnum(typ) {
		return fmt.Sprintf("namesOf%s.check(int(%s))", g.typeName(typ), value)
	}
	if hasMethod(typ, "Check") {
		return value + ".Check()"
	}
	switch under := typ.Underlying().(type) {
	case *types.Slice:
		return g.checkCall(value, under.Elem())
	case *types.Struct:
		g.checks.add(typ)
		return fmt.Sprintf("%s(&%s)", g.function("check", typ), value)
	case *types.Basic:
		if under.Kind() == types.String {
			return fmt.Sprintf("checkName(string(%s))", value)
		}
	}
	return ""
}
