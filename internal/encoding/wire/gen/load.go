package main

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"iter"
	"path/filepath"
	"slices"
	"strings"
)

// source is a package and the types in it that carry a directive.
type source struct {
	pkg       *types.Package
	files     []*ast.File
	marked    []marked
	constants map[types.Type][]constant
}

type marked struct {
	typ        *types.Named
	kind       string // command, event, record, shared or enum
	code, name string
	doc        string
	since      version
}

type constant struct {
	goName, text, value string
	since               version
}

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
	s := &source{pkg: pkg, files: files, constants: map[types.Type][]constant{}}
	for _, collect := range []func(*ast.GenDecl, ast.Spec) error{s.collectType, s.collectChoice} {
		for declaration, spec := range specs(files) {
			if err := collect(declaration, spec); err != nil {
				return nil, fmt.Errorf("%s: %w", positions.Position(spec.Pos()), err)
			}
		}
	}
	return s, nil
}

func specs(files []*ast.File) iter.Seq2[*ast.GenDecl, ast.Spec] {
	return func(yield func(*ast.GenDecl, ast.Spec) bool) {
		for _, file := range files {
			for _, declaration := range file.Decls {
				general, ok := declaration.(*ast.GenDecl)
				if ok && slices.ContainsFunc(general.Specs, func(spec ast.Spec) bool { return !yield(general, spec) }) {
					return
				}
			}
		}
	}
}

func (s *source) collectType(declaration *ast.GenDecl, spec ast.Spec) (err error) {
	typ, isType := spec.(*ast.TypeSpec)
	doc := declaration.Doc
	if !isType || doc == nil {
		return nil
	}
	directive, found := strings.CutPrefix(doc.List[len(doc.List)-1].Text, "//wire:")
	if !found {
		return nil
	}
	words := strings.Fields(directive)
	for len(words) < 3 {
		words = append(words, "")
	}
	m := marked{typ: s.pkg.Scope().Lookup(typ.Name.Name).Type().(*types.Named), kind: words[0], code: words[1], name: words[2], doc: doc.Text()}
	m.since, err = since(words[3:])
	s.marked = append(s.marked, m)
	return err
}

func (s *source) collectChoice(_ *ast.GenDecl, spec ast.Spec) error {
	value, isValue := spec.(*ast.ValueSpec)
	if !isValue {
		return nil
	}
	c, isConstant := s.pkg.Scope().Lookup(value.Names[0].Name).(*types.Const)
	words := strings.Fields(value.Comment.Text())
	if !isConstant || len(words) == 0 || !s.isMarked("enum", c.Type()) {
		return nil
	}
	brought, err := since(words[1:])
	s.constants[c.Type()] = append(s.constants[c.Type()], constant{c.Name(), words[0], c.Val().String(), brought})
	return err
}

// messageNamed returns the name in JSON of a Go type, if it is a message.
func (s *source) messageNamed(goName string) string {
	for _, m := range s.marked {
		if m.name != "" && m.typ.Obj().Name() == goName {
			return m.name
		}
	}
	return ""
}

func (s *source) isMarked(kind string, typ types.Type) bool {
	return slices.ContainsFunc(s.marked, func(m marked) bool { return m.kind == kind && m.typ == typ })
}
