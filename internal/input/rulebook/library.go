// Package rulebook turns the names in a command into the data behind them:
// a rulebook's terms, a calendar's holidays and a time zone's offsets. That is
// done before the command is journaled, so replay needs no file or database.
package rulebook

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/tenor/tenor/message"
)

//go:embed profiles/*.toml
var builtIn embed.FS

// Library holds rulebook profiles by name.
type Library struct {
	profiles map[message.Rulebook]*profile
	// versionOf is message.VersionOf, but for tests that pretend that a term is new.
	versionOf func(message.Command) message.RuleVersion
}

// Load returns the built-in profiles and those in dir, if one is given. A file
// NAME.toml there adds the profile NAME or replaces the built-in one.
func Load(dir string) (*Library, error) {
	library := &Library{profiles: map[message.Rulebook]*profile{}, versionOf: message.VersionOf}
	shipped, err := fs.Sub(builtIn, "profiles")
	if err == nil {
		err = library.read(shipped)
	}
	if err == nil && dir != "" {
		if err = library.read(os.DirFS(dir)); err != nil {
			err = fmt.Errorf("rulebooks in %s: %w", dir, err)
		}
	}
	return library, err
}

func (l *Library) read(files fs.FS) error {
	entries, err := fs.ReadDir(files, ".")
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err) // which would name the directory as "."
	}
	for _, entry := range entries {
		name, isProfile := strings.CutSuffix(entry.Name(), ".toml")
		if !isProfile {
			// Passed over, it would leave a built-in profile of that name in force.
			if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(name), ".txt"), ".toml") {
				return fmt.Errorf("%s: a profile's name ends in .toml, in lower case: rename it", name)
			}
			continue
		}
		source, err := fs.ReadFile(files, entry.Name())
		if err == nil {
			l.profiles[message.Rulebook(name)], err = parseProfile(message.Rulebook(name), source)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", entry.Name(), err)
		}
	}
	return nil
}

// Names returns the profiles' names in order.
func (l *Library) Names() []message.Rulebook { return slices.Sorted(maps.Keys(l.profiles)) }

// Source returns a profile's file.
func (l *Library) Source(name message.Rulebook) ([]byte, error) {
	p, err := l.profile(name)
	if err != nil {
		return nil, err
	}
	return p.source, nil
}

func (l *Library) profile(name message.Rulebook) (*profile, error) {
	if p := l.profiles[name]; p != nil {
		return p, nil
	}
	return nil, unknown("rulebook", name, l.Names())
}

func unknown[Name ~string](what string, name Name, known []Name) error {
	names := make([]string, len(known))
	for i := range known {
		names[i] = string(known[i])
	}
	return fmt.Errorf("unknown %s %q (known: %s)", what, name, strings.Join(names, ", "))
}
