package cli

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tenor/tenor/internal/input/textfile"
)

// SettingsFlag adds --config, a TOML file from which the flags that were not given take their values.
func SettingsFlag(cmd *cobra.Command) {
	path := cmd.Flags().String("config", "", "TOML `file` of settings")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("config") {
			return nil
		}
		return readSettings(cmd, *path)
	}
}

func readSettings(cmd *cobra.Command, path string) error {
	raw, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("--config: %w", err)
	}
	var values map[string]any
	if err := textfile.DecodeTOML(raw, &values); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		flag := cmd.Flags().Lookup(strings.ReplaceAll(key, "_", "-"))
		if flag == nil || flag.Name == "config" || flag.Name == "help" {
			return fmt.Errorf("%s: unknown setting %q (see %s --help)", path, key, cmd.CommandPath())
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
	return PlainValueError(flag, text, flag.Value.Set(text))
}

// PlainValueError puts a flag's refusal of some text in a user's words, where it was in Go's.
func PlainValueError(flag *pflag.Flag, text string, err error) error {
	switch kind := flag.Value.Type(); {
	case err == nil:
		return nil
	case kind == "duration":
		return fmt.Errorf("%.40q is not a time with its unit, such as 500ms, 10s or 2h", text)
	case kind == "bool":
		return fmt.Errorf("%.40q is not true or false", text)
	case errors.Is(err, strconv.ErrRange):
		return fmt.Errorf("%.40q is out of range", text)
	case errors.Is(err, strconv.ErrSyntax) && strings.HasPrefix(kind, "uint"):
		return fmt.Errorf("%.40q is not a whole number from 0 up", text)
	case errors.Is(err, strconv.ErrSyntax) && strings.HasPrefix(kind, "int"):
		return fmt.Errorf("%.40q is not a whole number", text)
	}
	return err
}
