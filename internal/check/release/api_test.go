package release

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
)

// publicPackages reads the compiler's own description of each package that another module can import.
func publicPackages(t *testing.T) (public []*types.Package) {
	var paths []string
	for name := range readImports(t) {
		if parts := strings.Split(name, "/"); parts[0] != "cmd" && !slices.Contains(parts, "internal") {
			paths = append(paths, strings.TrimSuffix(module+"/"+name, "/."))
		}
	}
	list := exec.Command("go", append([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...)
	list.Stderr = os.Stderr
	listing, err := list.Output()
	require.NoError(t, err)
	exports := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		require.NoError(t, err)
		if pkg.Name() != "main" {
			public = append(public, pkg)
		}
	}
	return public
}

// api lists a package's features, so that a break takes a line away and a safe addition does not.
type api struct {
	pkg       *types.Package
	features  []string
	mentioned map[*types.Package]string // each with a feature that does
}

func apiOf(pkg *types.Package) *api {
	a := &api{pkg: pkg, mentioned: map[*types.Package]string{}}
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			a.add("const %s %s = %s", name, a.text(name, object.Type()), object.Val().ExactString())
		case *types.Var:
			a.add("var %s %s", name, a.text(name, object.Type()))
		case *types.Func:
			a.add("func %s%s", name, a.signature(name, object))
		case *types.TypeName:
			a.addType(name, object)
		}
	}
	return a
}

func (a *api) add(format string, args ...any) {
	a.features = append(a.features, a.pkg.Name()+": "+fmt.Sprintf(format, args...))
}

func (a *api) text(feature string, t types.Type) string {
	return types.TypeString(withoutNames(t), func(other *types.Package) string {
		if a.mentioned[other] = feature; other == a.pkg {
			return ""
		}
		return other.Name()
	})
}

func (a *api) signature(feature string, f *types.Func) string {
	return a.typeParameters(feature, f.Signature().TypeParams()) + strings.TrimPrefix(a.text(feature, f.Type()), "func")
}

func (a *api) typeParameters(feature string, list *types.TypeParamList) string {
	var each []string
	for parameter := range list.TypeParams() {
		each = append(each, parameter.String()+" "+a.text(feature, parameter.Constraint()))
	}
	if each == nil {
		return ""
	}
	return "[" + strings.Join(each, ", ") + "]"
}

// withoutNames drops the names of parameters, which are free to change.
func withoutNames(t types.Type) types.Type {
	signature, ok := t.(*types.Signature)
	if !ok {
		return t
	}
	unnamed := func(tuple *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range tuple.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", withoutNames(v.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
}

func (a *api) addType(name string, object *types.TypeName) {
	t := types.Unalias(object.Type())
	declared := name
	if object.IsAlias() {
		a.add("type %s = %s", name, a.text(name, t))
	} else {
		declared += a.typeParameters(name, t.(*types.Named).TypeParams())
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		a.add("type %s struct", declared)
		if a.addFields(name, underlying) && types.Comparable(t) {
			a.add("type %s is comparable", name)
		}
	case *types.Interface:
		a.add("type %s interface%s", declared, methodsToImplement(underlying))
	default:
		a.add("type %s %s", declared, a.text(name, underlying))
	}
	a.addMethods(name, t)
}

// addFields reports whether there are any, and so whether the type is a value to compare.
func (a *api) addFields(name string, s *types.Struct) (found bool) {
	for field := range s.Fields() {
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() && !field.Exported() {
			found = a.addFields(name, inner) || found
		} else if field.Exported() {
			kind := "field"
			if found = true; field.Embedded() {
				kind = "embedded"
			}
			a.add("%s %s.%s %s", kind, name, field.Name(), a.text(name, field.Type()))
		}
	}
	return found
}

// methodsToImplement is empty for an interface that only its own package can implement, and which can therefore grow.
func methodsToImplement(i *types.Interface) string {
	var names []string
	for method := range i.Methods() {
		if !method.Exported() {
			return ""
		}
		names = append(names, method.Name())
	}
	return " { " + strings.Join(names, ", ") + " }"
}

func (a *api) addMethods(name string, t types.Type) {
	ofValue := types.NewMethodSet(t)
	for receiver, set := range map[string]*types.MethodSet{name: ofValue, "*" + name: types.NewMethodSet(types.NewPointer(t))} {
		for selection := range set.Methods() {
			if method := selection.Obj().(*types.Func); method.Exported() && (set == ofValue || ofValue.Lookup(nil, method.Name()) == nil) {
				a.add("method (%s) %s%s", receiver, method.Name(), a.signature(name+"."+method.Name(), method))
			}
		}
	}
}

func TestTheGoAPIIsAsRecorded(t *testing.T) {
	var features []string
	for _, pkg := range publicPackages(t) {
		features = append(features, apiOf(pkg).features...)
	}
	require.NoError(t, recorded.Hold("testdata/api.txt", features))
}

// Either would be frozen along with the API.
func TestTheGoAPIMentionsNoInternalOrThirdPartyType(t *testing.T) {
	for _, pkg := range publicPackages(t) {
		for other, feature := range apiOf(pkg).mentioned {
			parts := strings.Split(other.Path(), "/")
			foreign := strings.Contains(parts[0], ".") && !(patterns{module + "/..."}).match(other.Path())
			excused := pkg.Name() == "bench" && other.Name() == "cobra" // its one export is a command line
			if (foreign || slices.Contains(parts, "internal")) && !excused {
				t.Errorf("%s.%s mentions a type of %s", pkg.Name(), feature, other.Path())
			}
		}
	}
}

func featuresOf(t *testing.T, source string) []string {
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "p.go", "package p\n"+source, 0)
	require.NoError(t, err)
	pkg, err := new(types.Config).Check("p", positions, []*ast.File{file}, nil)
	require.NoError(t, err)
	return apiOf(pkg).features
}

func TestABreakOfTheGoAPILosesALine(t *testing.T) {
	for before, after := range map[string]string{
		"func F() {}":                                     "func f() {}",
		"func F(int) {}":                                  "func F(int64) {}",
		"func F(...int) {}":                               "func F([]int) {}",
		"func F[T any](T) {}":                             "func F[T comparable](T) {}",
		"const C = 1":                                     "const C = 2",
		"var V int":                                       "var V uint",
		"type T int32":                                    "type T int64",
		"type T struct{ A, B int }":                       "type T struct{ A int }",
		"type T struct{ A int }":                          "type T struct{ A int; b []int }",
		"type T int; func (T) M() {}":                     "type T int; func (*T) M() {}",
		"type I interface{ M() }":                         "type I interface{ M(); N() }",
		"type I interface{ M(int) }":                      "type I interface{ M(string) }",
		"type E struct{}; type T struct{ E }":             "type E struct{}; type T struct{ E E }",
		"type e struct{ A, B int }; type T struct{ e }":   "type e struct{ A int }; type T struct{ e }",
		"type T struct{ e }; type e int; func (e) M() {}": "type T struct{ e }; type e int",
	} {
		assert.NotSubset(t, featuresOf(t, after), featuresOf(t, before), "%s to %s", before, after)
	}
}

func TestASafeChangeToTheGoAPIKeepsEveryLine(t *testing.T) {
	for before, after := range map[string]string{
		"func F(a int, f func(b int)) {}": "func F(c int, g func(d int)) {}; func G() {}",
		"type T struct{ A int }":          "type T struct{ A, B int }; func (T) M() {}",
		"type T struct{ a int }":          "type T struct{ b []int }",
		"type I interface{ M(); m() }":    "type I interface{ M(); N(); m() }",
	} {
		assert.Subset(t, featuresOf(t, after), featuresOf(t, before), "%s to %s", before, after)
	}
}
