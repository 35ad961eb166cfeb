package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/textfile"
)

// readSettings gives the flags that were not set their values from a TOML file.
func readSettings(path string, flags *pflag.FlagSet) error {
	raw, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var values map[string]any
	if err := textfile.DecodeTOML(raw, &values); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		flag := flags.Lookup(strings.ReplaceAll(key, "_", "-"))
		if flag == nil || flag.Name == "config" || flag.Name == "help" {
			return fmt.Errorf("%s: unknown setting %q (see tenor serve --help)", path, key)
		}
		if flag.Changed {
			continue
		}
		if err := setFlag(flag, values[key], filepath.Dir(path)); err != nil {
			return fmt.Errorf("%s: setting %q: %w", path, key, err)
		}
	}
	return nil
}

func setFlag(flag *pflag.Flag, value any, dir string) error {
	switch value := value.(type) {
	case string, bool, int64:
	case []any:
		if flag.Value.Type() != "stringArray" {
			return errors.New("want one value, not a list")
		}
		for _, each := range value {
			if err := setFlag(flag, each, dir); err != nil {
				return err
			}
		}
		return nil
	default:
		return fmt.Errorf("want text, a whole number, true or false, not %v", value)
	}
	text := fmt.Sprint(value)
	// A path in the file means the same wherever the venue is started from.
	if kind, _ := pflag.UnquoteUsage(flag); (kind == "file" || kind == "directory") && text != "" && !filepath.IsAbs(text) {
		text = filepath.Join(dir, text)
	}
	return flag.Value.Set(text)
}
