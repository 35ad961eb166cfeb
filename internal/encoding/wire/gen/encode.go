package main

import (
	"encoding/binary"
	"fmt"
	"go/types"
)

// stretch gathers fields that are written with one check for room.
type stretch struct {
	fixed  int64  // the most that they take, less their text
	texts  string // a sum of lengths, to add to that
	writes string
}

func (r *stretch) put(most int64, call string, args ...any) {
	r.fixed += most
	r.writes += "w = w." + fmt.Sprintf(call, args...) + "\n"
}

func (r *stretch) putVarint(value string) { r.put(binary.MaxVarintLen64, "Varint(%s)", value) }

func (r *stretch) putValue(value string, typ types.Type) {
	if number, ok := typ.Underlying().(*types.Struct); ok {
		for part := range number.Fields() {
			r.putValue(value+"."+part.Name(), part.Type())
		}
		return
	}
	switch basic := typ.Underlying().(*types.Basic); basic.Kind() {
	case types.String:
		r.put(binary.MaxVarintLen64, "Text(string(%s))", value)
		r.texts += "+len(" + value + ")"
	case types.Bool:
		r.put(1, "Bool(%s)", value)
	default:
		r.put(sizes.Sizeof(basic), "Uint%d(uint%[1]d(%s))", sizes.Sizeof(basic)*8, value)
	}
}

// isFlat picks out the types that can be in a stretch.
func isFlat(typ types.Type) bool {
	_, basic := typ.Underlying().(*types.Basic)
	return basic || isNumber(typ)
}

// flush writes a stretch's code, and empties it.
func (g *generator) flush(r *stretch) {
	if r.writes != "" {
		g.line("b, w = wire.Reserve(b, %d%s)\n%sb = w.Extend(b)", r.fixed, r.texts, r.writes)
	}
	*r = stretch{}
}

func (g *generator) encoder(typ *types.Named) {
	fields := recordFields(typ)
	g.line("\nfunc %s(b []byte, m *%s) []byte {\nvar w wire.Writer\nvar mask uint64", g.function("encode", typ), g.typeName(typ))
	for _, f := range fields {
		if f.bit >= 0 {
			g.line("if %s {\nmask |= 1 << %d\n}", f.present, f.bit)
		}
	}
	var r stretch
	r.putVarint("mask")
	for _, f := range fields {
		switch {
		case f.isAdded():
			g.flush(&r)
			g.when(f.present, func() { g.appendCounted(f) })
		case f.inMask():
		case !isFlat(f.typ):
			g.flush(&r)
			g.when(f.present, func() { g.appendValue(f.value, f.typ, 0) })
		case f.present == "":
			r.putValue(f.value, f.typ)
		default:
			r.writes += fmt.Sprintf("if mask&(1<<%d) != 0 {\n", f.bit)
			r.putValue(f.value, f.typ)
			r.writes += "}\n"
		}
	}
	g.flush(&r)
	g.line("return b\n}")
}

func (g *generator) appendCounted(f field) {
	g.line("start := len(b)")
	if !f.inMask() {
		g.appendValue(f.value, f.typ, 0)
	}
	g.line("b = wire.Counted(b, start)")
}

func (g *generator) appendValue(value string, typ types.Type, depth int) {
	var r stretch
	if isFlat(typ) {
		r.putValue(value, typ)
		g.flush(&r)
		return
	}
	switch under := typ.Underlying().(type) {
	case *types.Slice:
		r.putVarint("uint64(len(" + value + "))")
		g.flush(&r)
		g.line("for i%d := range %s {", depth, value)
		g.appendValue(fmt.Sprintf("%s[i%d]", value, depth), under.Elem(), depth+1)
		g.line("}")
	case *types.Pointer:
		g.codecs.add(under.Elem())
		g.line("b = %s(b, %s)", g.function("encode", under.Elem()), value)
	case *types.Struct:
		g.codecs.add(typ)
		g.line("b = %s(b, &%s)", g.function("encode", typ), value)
	default:
		panic(fmt.Sprintf("%s: a %s has no binary form", value, typ))
	}
}
