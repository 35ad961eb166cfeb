package main

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"reflect"
	"strings"
)

// source is a package and the types in it that carry a directive.
type source struct {
	pkg       *types.Package
	marked    []marked
	constants map[types.Type][]constant
}

type marked struct {
	typ        *types.Named
	kind       string // command, event, record or enum
	code, name string
	doc        string
}

type constant struct{ goName, text, value string }

func load(dir string) (*source, error) {
	listing, err := build.ImportDir(dir, 0)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	var files []*ast.File
	for _, name := range listing.GoFiles {
		if name == outputFile {
			continue
		}
		file, err := parser.ParseFile(positions, filepath.Join(dir, name), nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	// Without the generated file the package has errors, but its types are whole.
	config := types.Config{Importer: importer.ForCompiler(positions, "source", nil), IgnoreFuncBodies: true, Error: func(error) {}}
	pkg, _ := config.Check(listing.Name, positions, files, nil)
	s := &source{pkg: pkg, constants: map[types.Type][]constant{}}
	for _, file := range files {
		for _, declaration := range file.Decls {
			if general, ok := declaration.(*ast.GenDecl); ok {
				s.collect(general)
			}
		}
	}
	return s, nil
}

func (s *source) collect(declaration *ast.GenDecl) {
	for _, spec := range declaration.Specs {
		switch spec := spec.(type) {
		case *ast.TypeSpec:
			if m, ok := directive(declaration.Doc); ok {
				m.typ = s.pkg.Scope().Lookup(spec.Name.Name).Type().(*types.Named)
				s.marked = append(s.marked, m)
			}
		case *ast.ValueSpec:
			if c, ok := s.pkg.Scope().Lookup(spec.Names[0].Name).(*types.Const); ok && spec.Comment != nil {
				s.constants[c.Type()] = append(s.constants[c.Type()], constant{c.Name(), strings.TrimSpace(spec.Comment.Text()), c.Val().String()})
			}
		}
	}
}

func directive(doc *ast.CommentGroup) (m marked, ok bool) {
	if doc == nil {
		return m, false
	}
	rest, ok := strings.CutPrefix(doc.List[len(doc.List)-1].Text, "//wire:")
	words := append(strings.Fields(rest), "", "", "")
	return marked{kind: words[0], code: words[1], name: words[2], doc: doc.Text()}, ok
}

// field is one field of a record, with embedded structs flattened.
type field struct {
	name    string // in JSON, for messages
	value   string // the expression that holds its value
	typ     types.Type
	bit     int    // in the mask, or -1 if the field is required
	present string // the expression that says whether an optional field is there
	wrapped bool   // in an Optional
	hidden  bool   // from JSON
}

func fieldsOf(record *types.Struct) []field {
	fields := flatten(record, "m")
	bit := 0
	for i := range fields {
		fields[i].bit = -1
		if fields[i].present != "" {
			fields[i].bit = bit
			bit++
		}
	}
	if bit > 63 {
		panic(fmt.Sprintf("%s has more optional fields than a mask holds", record))
	}
	return fields
}

func flatten(record *types.Struct, path string) (fields []field) {
	for i := range record.NumFields() {
		variable, tag := record.Field(i), reflect.StructTag(record.Tag(i))
		json, tagged := tag.Lookup("json")
		name, option, _ := strings.Cut(json, ",")
		f := field{name: name, value: path + "." + variable.Name(), typ: variable.Type()}
		named, _ := f.typ.(*types.Named)
		switch {
		case tag.Get("wire") == "-":
			continue
		case variable.Embedded():
			fields = append(fields, flatten(f.typ.Underlying().(*types.Struct), f.value)...)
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
