package main

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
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
	kind       string // command, event, record, shared or enum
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
