package venue_test

import (
	"go/ast"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// parts are from the bottom up. Each has the packages in its folder.
var parts = []string{"kernel", "reference", "members", "trades", "orders", "negotiation", "query", "venue"}

// levelOf is negative for a package that is beside or below the parts.
func levelOf(path string) int {
	path = strings.TrimPrefix(path, module)
	if path == "internal/venue" {
		return len(parts) - 1
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(path, "internal/venue/"), "/")
	return slices.Index(parts, name)
}

func (s source) upwardImports() (found []string) {
	for _, imported := range s.pkg.Imports() {
		if levelOf(imported.Path()) > levelOf(s.path) {
			found = append(found, imported.Path())
		}
	}
	return found
}

// passedAround are the parts' types that are only values, which whoever holds one may fill in.
var passedAround = []string{"trades.Deal", "reference.Key", "kernel.Audience", "timer.Timer"}

// foreignWrites lists the assignments to another part's fields, or to what those hold.
func (s source) foreignWrites() []string {
	return s.find(func(file *ast.File, node ast.Node) string {
		var targets []ast.Expr
		switch node := node.(type) {
		case *ast.AssignStmt:
			targets = node.Lhs
		case *ast.IncDecStmt:
			targets = []ast.Expr{node.X}
		}
		for _, target := range targets {
			if field := s.foreignField(target); field != "" && !ast.IsGenerated(file) {
				return "writes " + field
			}
		}
		return ""
	})
}

func (s source) foreignField(target ast.Expr) string {
	switch target := target.(type) {
	case *ast.IndexExpr:
		return s.foreignField(target.X)
	case *ast.StarExpr:
		return s.foreignField(target.X)
	case *ast.SelectorExpr:
		selection := s.info.Selections[target]
		if selection == nil {
			return ""
		}
		holder := strings.TrimPrefix(types.TypeString(selection.Recv(), (*types.Package).Name), "*")
		owner := levelOf(selection.Obj().Pkg().Path())
		if owner >= 0 && owner != levelOf(s.path) && !slices.Contains(passedAround, holder) {
			return holder + "." + target.Sel.Name
		}
		if _, isPointer := selection.Recv().(*types.Pointer); !isPointer {
			return s.foreignField(target.X)
		}
	}
	return ""
}

func TestAPartImportsOnlyThoseBelowItAndWritesOnlyItsOwnState(t *testing.T) {
	seen := map[int]bool{}
	for _, s := range loop(t) {
		seen[levelOf(s.path)] = true
		assert.Empty(t, s.upwardImports(), s.path)
		assert.Empty(t, s.foreignWrites(), s.path)
	}
	assert.Len(t, seen, 1+len(parts), "a part has been renamed")
}

func TestAPartThatOverreachesIsNoticed(t *testing.T) {
	const usesMembers = `import "` + module + `internal/venue/members"; `
	assert.NotEmpty(t, snippet(t, "internal/venue/reference", usesMembers+`var _ members.Firm`).upwardImports())
	for _, write := range []string{"f.Killed = true", "f.Profile.NoQuote = true", "f.Seats[0] = nil", "f.MessagesPerSecond++"} {
		s := snippet(t, "internal/venue/orders", usesMembers+"func _(f *members.Firm) { "+write+" }")
		assert.Empty(t, s.upwardImports())
		assert.Len(t, s.foreignWrites(), 1, write)
	}
}

// So a search for a change's name finds all that depends on it.
func TestEveryChangeOfTheRulesIsAskedForAndNoVersionIsCompared(t *testing.T) {
	var changes []string
	asked := map[string]bool{}
	for _, s := range loop(t) {
		if s.path == "internal/venue/rules" {
			changes = slices.DeleteFunc(s.pkg.Scope().Names(), func(name string) bool {
				constant, ok := s.pkg.Scope().Lookup(name).(*types.Const)
				return !ok || !strings.HasSuffix(constant.Type().String(), "rules.Change")
			})
		}
		for name, object := range s.info.Uses {
			file := filepath.Base(positions.Position(name.Pos()).Filename)
			switch isVersion := name.Name == "Rules" || name.Name == "LaterRules"; {
			case object.Pkg() == nil:
			case object.Pkg().Name() == "rules":
				asked[name.Name] = true
			case isVersion && levelOf(object.Pkg().Path()) >= 0 && !slices.Contains([]string{"kernel.go", "upgrade.go", "snapshot.go", "wire_gen.go"}, file):
				t.Errorf("%s reads the rule version: name a change in package rules, and ask Has", positions.Position(name.Pos()))
			}
		}
	}
	require.NotEmpty(t, changes)
	fees, err := os.ReadFile("../output/report/fees.go") // an invoice follows the rules of its days too
	require.NoError(t, err)
	for _, change := range changes {
		assert.True(t, asked[change] || strings.Contains(string(fees), "rules."+change+".In("), "nothing asks for rules.%s", change)
	}
}
