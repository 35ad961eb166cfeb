// Package recorded keeps files with one line for each thing that programs may rely
// on. Lines are added to a record, and never changed or taken out.
package recorded

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
)

// Read returns a record's lines. One that has yet to be written has none.
func Read(path string) ([]string, error) {
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return strings.FieldsFunc(string(text), func(c rune) bool { return c == '\n' || c == '\r' }), nil
}

// Hold returns an error unless the product's features are those recorded. If
// TENOR_RECORD is set, it first adds the new ones.
func Hold(path string, features []string) error {
	known, err := Read(path)
	if err != nil {
		return err
	}
	if lost := without(known, features); len(lost) != 0 {
		return fmt.Errorf("programs may rely on these lines of %s, which no longer hold:\n%s", path, lines(lost))
	}
	added := without(features, known)
	if len(added) == 0 {
		return nil
	}
	if os.Getenv("TENOR_RECORD") == "" {
		return fmt.Errorf("these are new, and once released must work for good. If that is meant, run make record to add them to %s:\n%s", path, lines(added))
	}
	return os.WriteFile(path, []byte(lines(without(features, nil))), 0o644)
}

// without returns the distinct lines that are in all but not in some, sorted.
func without(all, some []string) []string {
	left := map[string]bool{}
	for _, line := range all {
		left[line] = true
	}
	for _, line := range some {
		delete(left, line)
	}
	return slices.Sorted(maps.Keys(left))
}

func lines(all []string) string { return strings.Join(all, "\n") + "\n" }
