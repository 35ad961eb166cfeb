package main

import (
	"cmp"
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const preface = `<!-- Generated from packages message and manual by go generate. Do not edit. -->
# Commands and events

Every command and event, with its fields in the order of the binary form. [scenarios.md](scenarios.md) explains the JSON values and [protocol.md](protocol.md) the binary ones.

A field with a **bit** is optional: it is present when that bit of the record's mask is set. A flag is only its bit. A field in brackets is not in JSON. The venue fills those of commands itself, but one that has no bit must still be sent, empty: for [Tables] that is one zero byte.

Whatever is marked **since N** came with that [rule version](upgrading.md#upgrading-the-rules). A venue with older rules refuses a command that uses it.`

// describe writes the reference page.
func describe(s *source, words *manual) []byte {
	g := &generator{source: s, imports: map[string]bool{}}
	g.line(preface)
	messages := slices.Clone(s.marked)
	slices.SortStableFunc(messages, func(a, b marked) int {
		return cmp.Or(cmp.Compare(len(a.code), len(b.code)), cmp.Compare(a.code, b.code))
	})
	for _, kind := range []string{"command", "event"} {
		g.line("\n## %ss", capital(kind))
		for _, m := range messages {
			if m.kind == kind {
				g.line("\n### `%s` (%s %s%s)\n\n%s", m.name, kind, m.code, m.since.note(", %s"), g.prose(m))
				if example := words.examples[m.name]; kind == "command" {
					g.line("\n```json\n%s\n```", example)
				}
				g.fieldTable(m.typ, words)
			}
		}
	}
	g.line("\n## Records inside messages")
	for i := 0; i < len(g.codecs); i++ {
		g.line("\n### %s", g.codecs[i].Obj().Name())
		g.fieldTable(g.codecs[i], words)
	}
	g.line("\n## Choices\n\nJSON has the name, and the binary form the number in one byte.\n\n| choice | values |\n|---|---|")
	for _, m := range s.marked {
		if m.kind == "enum" {
			var values []string
			for _, c := range s.constants[m.typ] {
				values = append(values, fmt.Sprintf("`%s` %s%s", c.text, c.value, c.since.note(" (%s)")))
			}
			g.line("| %s | %s |", m.typ.Obj().Name(), strings.Join(values, ", "))
		}
	}
	g.listCauses()
	return g.out.Bytes()
}

// listCauses gives the numbers of package cause, if the messages use it.
func (g *generator) listCauses() {
	imports := g.pkg.Imports()
	at := slices.IndexFunc(imports, func(p *types.Package) bool { return p.Name() == "cause" })
	if at < 0 {
		return
	}
	names, scope := map[int]string{}, imports[at].Scope()
	for _, name := range scope.Names() {
		if c, ok := scope.Lookup(name).(*types.Const); ok {
			number, _ := strconv.Atoi(c.Val().String()) // they are all small integers
			names[number] = name
		}
	}
	g.line("\n## Causes\n\n[Cause] in `rejected` is the exact rule that was broken. A number keeps its meaning for good, and more are added, so act on `reason`.\n")
	for _, number := range slices.Sorted(maps.Keys(names)) {
		g.line("- %d %s", number, names[number])
	}
}

// note is empty for the first version.
func (v version) note(format string) string {
	if v == first {
		return ""
	}
	return fmt.Sprintf(format, fmt.Sprint("since ", v))
}

// prose turns a doc comment's Go names for messages into their JSON names.
func (g *generator) prose(about marked) string {
	words := strings.Fields(about.doc)
	for i, word := range words {
		bare := strings.TrimRight(word, ".,:")
		if name := g.messageNamed(bare); name != "" {
			words[i] = "`" + name + "`" + word[len(bare):]
		}
	}
	return strings.Join(words, " ")
}

func (g *generator) fieldTable(typ *types.Named, words *manual) {
	fields := recordFields(typ)
	if len(fields) > 0 {
		g.line("\n| field | value | bit | meaning |\n|---|---|---|---|")
	}
	for _, f := range fields {
		name, value, bit := "`"+f.name+"`", g.valueName(f.typ), ""
		if f.hidden {
			name = "[" + f.name + "]"
		}
		if f.inMask() {
			value = "flag"
		}
		if f.isAdded() {
			value += f.since.note(", %s") + ", counted"
		}
		if f.bit >= 0 {
			bit = strconv.Itoa(f.bit)
		}
		g.line("| %s | %s | %s | %s |", name, value, bit, words.meaningOf(f))
	}
}

func (g *generator) valueName(typ types.Type) string {
	name := ""
	if named, ok := typ.(*types.Named); ok {
		name = named.Obj().Name()
	}
	switch under := typ.Underlying().(type) {
	case *types.Slice:
		return "list of " + g.valueName(under.Elem())
	case *types.Struct:
		if isNumber(typ) {
			return fmt.Sprintf("%s, uint%d", name, sizes.Sizeof(under)*8)
		}
		g.codecs.add(typ)
	case *types.Basic:
		switch {
		case under.Kind() == types.String:
			return "text"
		case under.Kind() == types.Bool:
			return "true or false, uint8"
		case !g.isMarked("enum", typ):
			return strings.TrimPrefix(name+", "+under.Name(), ", ")
		}
	}
	return name
}
