package venue_test

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const module = "github.com/tenor/tenor/"

// source is a package of ours, parsed and with its types.
type source struct {
	path  string // from the module's root
	files []*ast.File
	info  *types.Info
	pkg   *types.Package
}

var (
	positions      = token.NewFileSet()
	sourceImporter = importer.ForCompiler(positions, "gc", compiled)
	loopSources    []source
)

// compiled opens what the compiler made of a package, which is far quicker than reading its source.
func compiled(path string) (io.ReadCloser, error) {
	file, err := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path).Output()
	if err != nil {
		return nil, fmt.Errorf("compiling %s: %w", path, err)
	}
	return os.Open(strings.TrimSpace(string(file)))
}

func parse(t *testing.T, path string, texts map[string]string) source {
	s := source{path: path, info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
	}}
	for name, text := range texts {
		file, err := parser.ParseFile(positions, name, text, parser.ParseComments)
		require.NoError(t, err)
		s.files = append(s.files, file)
	}
	var err error
	s.pkg, err = (&types.Config{Importer: sourceImporter}).Check(module+path, positions, s.files, s.info)
	require.NoError(t, err)
	return s
}

func snippet(t *testing.T, path, text string) source {
	return parse(t, path, map[string]string{"p.go": "package p; " + text})
}

// loop returns the state machine, and every package of ours that it imports, however indirectly.
func loop(t *testing.T) []source {
	for waiting := []string{"internal/venue"}; len(loopSources) < len(waiting); {
		path := waiting[len(loopSources)]
		listing, err := build.ImportDir(filepath.Join("../..", path), 0)
		require.NoError(t, err)
		texts := map[string]string{}
		for _, name := range listing.GoFiles {
			text, err := os.ReadFile(filepath.Join(listing.Dir, name))
			require.NoError(t, err)
			texts[filepath.Join(listing.Dir, name)] = string(text)
		}
		loopSources = append(loopSources, parse(t, path, texts))
		for _, imported := range listing.Imports {
			if ours, ok := strings.CutPrefix(imported, module); ok && !slices.Contains(waiting, ours) {
				waiting = append(waiting, ours)
			}
		}
	}
	return loopSources
}

// find lists the places where a rule names a fault.
func (s source) find(fault func(*ast.File, ast.Node) string) (found []string) {
	for _, file := range s.files {
		ast.Inspect(file, func(node ast.Node) bool {
			if what := fault(file, node); what != "" {
				found = append(found, positions.Position(node.Pos()).String()+": "+what)
			}
			return true
		})
	}
	return found
}
