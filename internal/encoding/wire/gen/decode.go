package main

import (
	"fmt"
	"go/types"
	"strings"
)

// readVarint leaves a varint in n. One of a single byte costs no call.
const readVarint = "if n, c = c.Uint8(); n >= wire.Continues {\nn, c = c.Varint(n)\n}"

// decoder writes a function that fills a zero record.
func (g *generator) decoder(typ *types.Named) {
	g.line("\nfunc %s(c wire.Cursor, m *%s) wire.Cursor {\nvar n uint64", g.function("decode", typ), g.typeName(typ))
	g.line(readVarint + "\nmask := n")
	known := 0
	for _, f := range recordFields(typ) {
		condition := ""
		if f.bit >= 0 {
			condition, known = fmt.Sprintf("mask&(1<<%d) != 0", f.bit), f.bit+1
		}
		if f.isAdded() {
			g.when(condition, func() { g.line("_, c = c.Count()") })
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
	g.line("return c.EndRecord(mask >> %d)\n}", known)
}

func (g *generator) readValue(value string, typ types.Type, depth int) {
	switch under := typ.Underlying().(type) {
	case *types.Basic:
		switch under.Kind() {
		case types.String:
			g.readText(value)
		case types.Bool:
			g.line("n, c = c.Uint8()\n%s = n != 0", value)
		default:
			g.line("n, c = c.Uint%d()\n%s = %s(n)", sizes.Sizeof(under)*8, value, g.typeName(typ))
		}
	case *types.Slice:
		g.line("if n, c = c.Count(); n > 0 {\n%s = make(%s, n)\nfor i%d := range %[1]s {", value, g.typeName(typ), depth)
		g.readValue(fmt.Sprintf("%s[i%d]", value, depth), under.Elem(), depth+1)
		g.line("}\n}")
	case *types.Pointer:
		g.line("%s = new(%s)\nc = %s(c, %[1]s)", value, g.typeName(under.Elem()), g.function("decode", under.Elem()))
	case *types.Struct:
		if isNumber(typ) {
			for part := range under.Fields() {
				g.readValue(value+"."+part.Name(), part.Type(), depth)
			}
			return
		}
		g.line("c = %s(c, &%s)", g.function("decode", typ), value)
	}
}

// readText copies text unless told to share it, so that a few names do not keep a large buffer alive.
func (g *generator) readText(value string) {
	g.line(readVarint+"\n*(*string)(&%s), c = c.Text(n)", value)
	if !g.sharesText {
		g.imports["strings"] = true
		g.line("*(*string)(&%s) = strings.Clone(string(%[1]s))", value)
	}
}
