package venue_test

import (
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/tenor/tenor/"

// harmless lists what the state machine may use from outside the module. An
// empty list allows a whole package.
var harmless = map[string][]string{
	"cmp": nil, "encoding/binary": nil, "errors": nil, "iter": nil, "math/big": nil, "math/bits": nil,
	"slices": nil, "sort": nil, "strconv": nil, "strings": nil, "unsafe": nil, "github.com/zeebo/xxh3": nil,
	"fmt":  {"Errorf", "Sprintf"},
	"math": {}, // constants only
	"time": {"Duration", "Month", "Weekday"},
}

// impurities lists the places where code could read a clock, do I/O, run
// concurrently, use floating point or depend on a map's order.
func impurities(t *testing.T, positions *token.FileSet, sources map[string]string) (found []string) {
	var files []*ast.File
	for name, source := range sources {
		file, err := parser.ParseFile(positions, name, source, 0)
		require.NoError(t, err)
		files = append(files, file)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	_, err := (&types.Config{Importer: sourceImporter}).Check("p", positions, files, info)
	require.NoError(t, err)
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			if what := impurity(node, info); what != "" {
				at := positions.Position(node.Pos())
				line := strings.Split(sources[at.Filename], "\n")[at.Line-1]
				if what != "map order" || !strings.HasSuffix(line, "// sorted below") {
					found = append(found, at.String()+": "+what)
				}
			}
			return true
		})
	}
	return found
}

var sourceImporter = importer.ForCompiler(token.NewFileSet(), "source", nil)

func impurity(node ast.Node, info *types.Info) string {
	switch node := node.(type) {
	case *ast.GoStmt, *ast.SelectStmt, *ast.ChanType:
		return "concurrency"
	case *ast.RangeStmt:
		if _, isMap := info.TypeOf(node.X).Underlying().(*types.Map); isMap {
			return "map order"
		}
	case *ast.SelectorExpr:
		qualifier, _ := node.X.(*ast.Ident)
		if pkg, ok := info.Uses[qualifier].(*types.PkgName); ok && !strings.HasPrefix(pkg.Imported().Path(), module) {
			names, known := harmless[pkg.Imported().Path()]
			_, constant := info.Uses[node.Sel].(*types.Const)
			if !known || names != nil && !constant && !slices.Contains(names, node.Sel.Name) {
				return pkg.Name() + "." + node.Sel.Name
			}
		}
	}
	if expression, ok := node.(ast.Expr); ok && info.Types[expression].Type != nil {
		if basic, ok := info.Types[expression].Type.Underlying().(*types.Basic); ok && basic.Info()&types.IsFloat != 0 {
			return "floating point"
		}
	}
	return ""
}

func TestTheStateMachineIsPure(t *testing.T) {
	parts, err := filepath.Glob("internal/*")
	require.NoError(t, err)
	for _, dir := range append(parts, ".", "../../book", "../../risk", "finance") {
		pkg, err := build.ImportDir(dir, 0)
		require.NoError(t, err)
		sources := map[string]string{}
		for _, name := range pkg.GoFiles {
			text, err := os.ReadFile(filepath.Join(dir, name))
			require.NoError(t, err)
			sources[filepath.Join(dir, name)] = string(text)
		}
		assert.Empty(t, impurities(t, token.NewFileSet(), sources), dir)
	}
}

func TestImpurityIsNoticed(t *testing.T) {
	for what, source := range map[string]string{
		"time.Now":       `import "time"; var _ = time.Now()`,
		"sync.Mutex":     `import "sync"; var _ sync.Mutex`,
		"concurrency":    `func f() { go f() }`,
		"floating point": `func f(n int) int { return int(float64(n) * 2) }`,
		"map order":      `func f(m map[int]int) { for range m {} }`,
	} {
		assert.Contains(t, strings.Join(impurities(t, token.NewFileSet(), map[string]string{"p.go": "package p; " + source}), "\n"), what)
	}
}
