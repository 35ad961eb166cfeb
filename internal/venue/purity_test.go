package venue_test

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// harmless lists what the loop may use from outside the module. An empty list allows a whole package.
var harmless = map[string][]string{
	"bytes": nil, "cmp": nil, "encoding/binary": nil, "errors": nil, "iter": nil, "math/big": nil, "math/bits": nil,
	"slices": nil, "sort": nil, "strconv": nil, "strings": nil, "unicode/utf8": nil, "unsafe": nil, "github.com/zeebo/xxh3": nil,
	"fmt":     {"Errorf", "Sprintf", "Appendf"},
	"math":    {},            // constants only
	"unicode": {"IsControl"}, // whose range no release of Unicode changes
	"time":    {"Duration", "Month", "Weekday"},
}

// harmlessIn lists what one package may use besides.
var harmlessIn = map[string]map[string][]string{
	// Calendar arithmetic and text, all in UTC.
	"unit":    {"time": {"Time", "Date", "Unix", "UTC", "Parse", "ParseError"}},
	"message": {"time": {"Parse"}, "reflect": nil, "sync": {"OnceValue"}},
	// Tables of struct fields, worked out from the types alone, and the reading of JSON, which is done before the journal.
	"internal/encoding/jsonform": {"reflect": nil, "encoding": nil, "encoding/json": nil, "unicode": {"IsPrint"}, "sync": {"Map"}, "github.com/tidwall/gjson": nil},
}

// impurities lists the places where code could read a clock, do I/O, run
// concurrently, use floating point or depend on a map's order.
func (s source) impurities() []string {
	return s.find(func(file *ast.File, node ast.Node) string {
		switch node := node.(type) {
		case *ast.GoStmt, *ast.SelectStmt, *ast.ChanType:
			return "concurrency"
		case *ast.RangeStmt:
			if _, isMap := s.info.TypeOf(node.X).Underlying().(*types.Map); isMap && !hasComment(file, node, "sorted below") {
				return "map order"
			}
		case *ast.SelectorExpr:
			if name := s.foreignName(node); name != "" {
				return name
			}
		}
		if expression, ok := node.(ast.Expr); ok && s.info.Types[expression].Type != nil {
			if basic, ok := s.info.Types[expression].Type.Underlying().(*types.Basic); ok && basic.Info()&types.IsFloat != 0 {
				return "floating point"
			}
		}
		return ""
	})
}

func (s source) foreignName(node *ast.SelectorExpr) string {
	qualifier, _ := node.X.(*ast.Ident)
	pkg, ok := s.info.Uses[qualifier].(*types.PkgName)
	if !ok || strings.HasPrefix(pkg.Imported().Path(), module) {
		return ""
	}
	_, constant := s.info.Uses[node.Sel].(*types.Const)
	for _, allowed := range []map[string][]string{harmless, harmlessIn[s.path]} {
		if names, known := allowed[pkg.Imported().Path()]; known && (names == nil || constant || slices.Contains(names, node.Sel.Name)) {
			return ""
		}
	}
	return pkg.Name() + "." + node.Sel.Name
}

func hasComment(file *ast.File, node ast.Node, text string) bool {
	return slices.ContainsFunc(file.Comments, func(c *ast.CommentGroup) bool {
		return positions.Position(c.Pos()).Line == positions.Position(node.Pos()).Line && strings.TrimSpace(c.Text()) == text
	})
}

func TestAllThatTheLoopImportsIsPure(t *testing.T) {
	var paths []string
	for _, s := range loop(t) {
		paths = append(paths, s.path)
		assert.Empty(t, s.impurities(), s.path)
	}
	assert.Subset(t, paths, []string{"book", "risk", "unit", "message", "internal/venue/trades/survey", "internal/encoding/jsonform"})
}

func TestImpurityIsNoticed(t *testing.T) {
	for what, text := range map[string]string{
		"time.Now":       `import "time"; var _ = time.Now()`,
		"time.Local":     `import "time"; var _ = time.Local`,
		"sync.Mutex":     `import "sync"; var _ sync.Mutex`,
		"concurrency":    `func f() { go f() }`,
		"floating point": `func f(n int) int { return int(float64(n) * 2) }`,
		"map order":      `func f(m map[int]int) { for range m {} }`,
	} {
		assert.Contains(t, strings.Join(snippet(t, "unit", text).impurities(), "\n"), what)
	}
}
