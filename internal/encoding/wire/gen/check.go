package main

import (
	"fmt"
	"go/types"
)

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
	if g.isMarked("enum", typ) {
		return fmt.Sprintf("namesOf%s.Check(int(%s))", g.typeName(typ), value)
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
