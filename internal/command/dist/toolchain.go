package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const program = "./cmd/tenor"

// toolchain runs go for one static Linux target.
type toolchain struct{ root, arch string }

func (t toolchain) run(args ...string) ([]byte, error) {
	var complaint strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = t.root, &complaint
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS=linux", "GOARCH="+t.arch, "GOAMD64=v1", "GOARM64=v8.0")
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w: %s", args[0], err, strings.TrimSpace(complaint.String()))
	}
	return out, nil
}

func (t toolchain) build(version string) (binary []byte, err error) {
	dir, err := os.MkdirTemp("", "tenor-dist-")
	if err != nil {
		return nil, err
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(dir)) }()
	path := filepath.Join(dir, "tenor")
	if _, err := t.run("build", "-trimpath", "-buildvcs=auto", "-ldflags=-X main.version="+version, "-o", path, program); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

// linkedComponents returns Go and each other module with a package in the program, in order of name.
func (t toolchain) linkedComponents() ([]component, error) {
	listing, err := t.run("list", "-deps", "-json=Dir,Standard,Module", program)
	if err != nil {
		return nil, err
	}
	standard, err := t.standardLibrary()
	if err != nil {
		return nil, err
	}
	byName := map[string]component{}
	for packages := json.NewDecoder(bytes.NewReader(listing)); packages.More(); {
		var p struct {
			Dir      string
			Standard bool
			Module   struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := packages.Decode(&p); err != nil {
			return nil, err
		}
		c := component{name: p.Module.Path, version: p.Module.Version, root: p.Module.Dir}
		if p.Standard {
			c = standard
		} else if p.Module.Main {
			continue
		}
		within, err := filepath.Rel(c.root, p.Dir)
		if err != nil || !filepath.IsLocal(within) {
			return nil, fmt.Errorf("%s is not within %s, at %q", p.Dir, c.name, c.root)
		}
		c.packages = slices.Concat(byName[c.name].packages, []string{within})
		byName[c.name] = c
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b component) int { return strings.Compare(a.name, b.name) }), nil
}

// standardLibrary asks go env, since go list can give a vendored package the Root of the module that it came from.
func (t toolchain) standardLibrary() (component, error) {
	settings, err := t.run("env", "GOVERSION", "GOROOT")
	version, root, _ := strings.Cut(strings.TrimSpace(string(settings)), "\n")
	return component{name: "Go", version: version, root: root}, err
}
