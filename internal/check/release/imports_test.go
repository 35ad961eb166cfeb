package release

import (
	"errors"
	"fmt"
	"go/build"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	module     = "github.com/tenor/tenor"
	moduleRoot = "../../.."
)

// A pattern is a package, named from the module's root if it is ours. One that
// ends in /... also matches those below it.
type patterns []string

func (p patterns) match(name string) bool {
	return slices.ContainsFunc(p, func(pattern string) bool {
		tree, isTree := strings.CutSuffix(pattern, "/...")
		return name == tree || isTree && strings.HasPrefix(name, tree+"/")
	})
}

// mayImport is all that the core may import, the standard library aside.
var mayImport = map[string]patterns{
	"unit":                   {},
	"book":                   {"unit", "internal/venue/prefetch"},
	"risk":                   {"unit"},
	"message":                {"unit", "internal/encoding/founding", "internal/encoding/wire", "internal/encoding/cause", "internal/encoding/jsonform", "github.com/tidwall/gjson"},
	"internal/encoding/flat": {"unit", "message", "internal/encoding/wire"},
	"internal/venue/finance": {"unit"},
	"internal/venue/...":     {"unit", "book", "risk", "message", "internal/venue/finance", "internal/encoding/wire", "internal/encoding/flat", "internal/venue/prefetch", "internal/encoding/cause", "internal/encoding/jsonform", "internal/encoding/format", "internal/encoding/founding", "internal/venue/...", "github.com/zeebo/xxh3"},
	"sequencer":              {},
	"journal":                {"internal/encoding/format", "internal/store/tuning", "github.com/cockroachdb/pebble/...", "golang.org/x/sys/unix"},
	"replay":                 {"journal", "sequencer"},
	"client":                 {"unit", "message", "internal/encoding/frame", "internal/gateway/socket", "internal/gateway/wait"},
}

// mayNotReach is what a package may not depend on, however indirectly.
var mayNotReach = []struct {
	from   string
	to     patterns
	reason string
}{
	{"client", patterns{"internal/venue", "github.com/cockroachdb/pebble/..."}, "a trading program should not link a venue"},
	{"internal/gateway/fix", patterns{"internal/venue", "internal/store/node"}, "it is a client, in a process of its own"},
	{"internal/check/audit", patterns{"internal/venue", "book", "risk", "internal/venue/finance"}, "it checks the venue independently"},
	{"internal/store/node", patterns{"internal/gateway/...", "internal/store/cluster", "client"}, "commands travel one way, from gateways to the node"},
	{"internal/store/cluster/replica", patterns{"internal/store/node", "internal/venue", "message"}, "it replicates any journal"},
	{"internal/output/report", patterns{"internal/store/node", "internal/gateway/..."}, "a report is a view of the events"},
	{"cmd/tenor", patterns{"github.com/stretchr/testify/...", "github.com/chromedp/...", "pgregory.net/rapid", "internal/check/sim", "internal/check/release/..."}, "the program carries no tests"},
}

// onlyFor names all who may import a package.
var onlyFor = map[string]patterns{
	"bench/...":                   {"bench/...", "cmd/tenor"},
	"github.com/quickfixgo/...":   {"internal/gateway/fix/..."},
	"go.etcd.io/raft/...":         {"internal/store/cluster/..."},
	"github.com/spf13/cobra":      {"cmd/tenor", "bench", "internal/command/cli"},
	"github.com/prometheus/...":   {"internal/gateway/web", "internal/gateway/fix"},
	"github.com/HdrHistogram/...": {"bench/..."},
}

// imports maps each of our packages to what its code imports, tests and the standard library aside.
type imports map[string][]string

func readImports(t *testing.T) imports {
	all := imports{}
	require.NoError(t, fs.WalkDir(os.DirFS(moduleRoot), ".", func(dir string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() {
			return err
		} else if (patterns{"testdata", "dist", "bin"}).match(entry.Name()) || dir != "." && entry.Name()[0] == '.' {
			return fs.SkipDir
		}
		pkg, err := build.ImportDir(filepath.Join(moduleRoot, dir), 0)
		if _, empty := errors.AsType[*build.NoGoError](err); empty || err == nil && len(pkg.GoFiles) == 0 {
			return nil
		}
		all[dir] = nil
		for _, path := range pkg.Imports {
			if host, _, _ := strings.Cut(path, "/"); path == module {
				all[dir] = append(all[dir], ".")
			} else if strings.Contains(host, ".") {
				all[dir] = append(all[dir], strings.TrimPrefix(path, module+"/"))
			}
		}
		return err
	}))
	return all
}

func (all imports) breaches() (found []string) {
	for name, imported := range all {
		for _, other := range imported {
			for pattern, allowed := range mayImport {
				if (patterns{pattern}).match(name) && !allowed.match(other) {
					found = append(found, fmt.Sprintf("%s imports %s, and may import only %v", name, other, allowed))
				}
			}
			for pattern, users := range onlyFor {
				if (patterns{pattern}).match(other) && !users.match(name) {
					found = append(found, fmt.Sprintf("%s imports %s, which is only for %v", name, other, users))
				}
			}
		}
	}
	for _, rule := range mayNotReach {
		if way := all.wayTo(rule.from, rule.to); way != nil {
			found = append(found, fmt.Sprintf("%s, but %s", strings.Join(way, " imports "), rule.reason))
		}
	}
	return found
}

func (all imports) wayTo(from string, to patterns) []string {
	if to.match(from) {
		return []string{from}
	}
	for _, next := range all[from] {
		if way := all.wayTo(next, to); way != nil {
			return append([]string{from}, way...)
		}
	}
	return nil
}

func TestImportsKeepTheRules(t *testing.T) {
	assert.Empty(t, readImports(t).breaches())
}

// Otherwise a rule would go quiet when its package is renamed.
func TestImportRulesNameRealPackages(t *testing.T) {
	all := readImports(t)
	existing := slices.Concat(append(slices.Collect(maps.Values(all)), slices.Collect(maps.Keys(all)))...)
	named := slices.Concat(slices.Collect(maps.Keys(mayImport)), slices.Collect(maps.Keys(onlyFor)))
	for _, rule := range mayNotReach {
		named = append(named, rule.from)
		named = append(named, slices.DeleteFunc(slices.Clone(rule.to), func(p string) bool { return strings.Contains(strings.Split(p, "/")[0], ".") })...)
	}
	for _, pattern := range named {
		assert.True(t, slices.ContainsFunc(existing, patterns{pattern}.match), pattern)
	}
}

func TestABreachOfTheImportRulesIsNoticed(t *testing.T) {
	assert.ElementsMatch(t, []string{
		"risk imports message, and may import only [unit]",
		"internal/output/report imports github.com/spf13/cobra, which is only for [cmd/tenor bench internal/command/cli]",
		"client imports internal/encoding/frame imports internal/venue, but a trading program should not link a venue",
	}, imports{
		"risk":                    {"unit", "message"},
		"internal/output/report":  {"github.com/spf13/cobra"},
		"client":                  {"internal/encoding/frame"},
		"internal/encoding/frame": {"internal/venue"},
	}.breaches())
}

func TestTheArchitectureNamesEveryPackage(t *testing.T) {
	page, err := os.ReadFile(moduleRoot + "/docs/architecture.md")
	require.NoError(t, err)
	for name := range readImports(t) {
		// A package's parts go with it.
		parts := strings.Split(name, "/")
		if parts[0] == "internal" || parts[0] == "cmd" {
			name = parts[0] + "/" + parts[1]
		} else if name = parts[0]; name == "." {
			name = "tenor"
		}
		assert.True(t, regexp.MustCompile("`"+name+"[`/]").Match(page), "docs/architecture.md should give the job of %s", name)
	}
}
