package main

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"
	"strings"
)

// version is the rule version that brought a message, a field or a choice.
type version uint16

// first is the version of whatever names none.
const first version = 1

// parseVersion reads a word such as since=2.
func parseVersion(key, word string) (version, error) {
	digits, found := strings.CutPrefix(word, key+"=")
	number, err := strconv.ParseUint(digits, 10, 16)
	if !found || err != nil || version(number) <= first {
		return 0, fmt.Errorf("%q is not %s=N, with N a rule version above %d", word, key, first)
	}
	return version(number), nil
}

// since reads the words that follow a message's or a choice's name.
func since(words []string) (version, error) {
	if len(words) == 0 {
		return first, nil
	}
	return parseVersion("since", strings.Join(words, " "))
}

// canBeNewer reports whether some value of a type needs more than the first version.
func (g *generator) canBeNewer(typ types.Type) bool {
	if g.isMarked("enum", typ) {
		return slices.ContainsFunc(g.constants[typ], func(c constant) bool { return c.since > first })
	}
	switch under := typ.Underlying().(type) {
	case *types.Slice:
		return g.canBeNewer(under.Elem())
	case *types.Pointer:
		return g.canBeNewer(under.Elem())
	case *types.Struct:
		return !isNumber(typ) && slices.ContainsFunc(recordFields(typ.(*types.Named)), func(f field) bool { return f.isAdded() || g.canBeNewer(f.typ) })
	}
	return false
}

// versionMethod writes what message.VersionOf calls. A command that is always of the
// first version has none, unless it would take that of a command that it embeds.
func (g *generator) versionMethod(m marked) {
	switch name := m.typ.Obj().Name(); {
	case g.canBeNewer(m.typ):
		g.line("\nfunc (m *%s) version() RuleVersion { return max(%d, %s) }", name, m.since, g.versionCall("m", types.NewPointer(m.typ)))
	case m.since > first || g.embedsCommand(m.typ):
		g.line("\nfunc (*%s) version() RuleVersion { return %d }", name, m.since)
	}
}

func (g *generator) versionCall(value string, typ types.Type) string {
	switch under := typ.Underlying().(type) {
	case *types.Pointer:
		typ = under.Elem()
	case *types.Struct:
		value = "&" + value
	}
	g.versions.add(typ)
	return fmt.Sprintf("%s(%s)", g.function("versionOf", typ), value)
}

// versioner writes a function that gives the version that a choice or a record needs.
func (g *generator) versioner(typ *types.Named) {
	if g.isMarked("enum", typ) {
		g.line("\nfunc %s(e %s) RuleVersion {\nswitch e {", g.function("versionOf", typ), g.typeName(typ))
		for _, c := range g.constants[typ] {
			if c.since > first {
				g.line("case %s:\nreturn %d", c.goName, c.since)
			}
		}
		g.line("}\nreturn %d\n}", first)
		return
	}
	g.line("\nfunc %s(m *%s) RuleVersion {\nv := RuleVersion(%d)", g.function("versionOf", typ), g.typeName(typ), first)
	fields := recordFields(typ)
	for _, f := range fields {
		if f.isAdded() {
			g.when(f.present, func() { g.line("v = max(v, %d)", f.since) })
		}
		if g.canBeNewer(f.typ) {
			g.when(f.present, func() { g.raiseByValue(f.value, f.typ, 0) })
		}
		if f.namesFields {
			g.raiseByNames(f.value, fields)
		}
	}
	g.line("return v\n}")
}

func (g *generator) raiseByValue(value string, typ types.Type, depth int) {
	if list, ok := typ.Underlying().(*types.Slice); ok {
		g.line("for i%d := range %s {", depth, value)
		g.raiseByValue(fmt.Sprintf("%s[i%d]", value, depth), list.Elem(), depth+1)
		g.line("}")
		return
	}
	g.line("v = max(v, %s)", g.versionCall(value, typ))
}

func (g *generator) raiseByNames(list string, fields []field) {
	g.line("for _, name := range %s {\nswitch name {", list)
	for _, f := range fields {
		if f.isAdded() && !f.hidden {
			g.line("case %q:\nv = max(v, %d)", f.name, f.since)
		}
	}
	g.line("}\n}")
}
