package bench

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/input/textfile"
)

const maxSavedRunBytes = 16 << 20

func compareCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "compare BEFORE AFTER",
		Short: "Compare two runs that --save or --json wrote",
		Args:  cobra.ExactArgs(2),
	}
	asJSON := cli.JSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		before, beforeErr := readSavedRun(paths[0])
		after, afterErr := readSavedRun(paths[1])
		if err := cmp.Or(beforeErr, afterErr); err != nil {
			return err
		}
		if !slices.Equal(kindOfRun(before), kindOfRun(after)) {
			return fmt.Errorf("%s and %s are not runs of the same form", paths[0], paths[1])
		}
		changes := compareRuns(before, after)
		if *asJSON {
			return writeJSONLines(cmd.OutOrStdout(), changes)
		}
		return printChanges(cmd.OutOrStdout(), changes)
	}
	return cmd
}

// readSavedRun returns a run's results, one for each line.
func readSavedRun(path string) (results []gjson.Result, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	for lines := json.NewDecoder(textfile.NewReader(io.LimitReader(file, maxSavedRunBytes))); ; {
		var line json.RawMessage
		switch err := lines.Decode(&line); {
		case errors.Is(err, io.EOF) && results != nil:
			return results, nil
		case err != nil:
			return nil, fmt.Errorf("%s is not a saved run: %w", path, err)
		}
		result := gjson.ParseBytes(line)
		if results = append(results, result); !result.IsObject() || kindOfRun([]gjson.Result{result}) == nil {
			return nil, fmt.Errorf("%s is not a saved run: result %d is not from tenor bench", path, len(results))
		}
	}
}

// kindOfRun lists the fields of a run that tell the forms apart.
func kindOfRun(results []gjson.Result) (fields []string) {
	for _, field := range []string{
		"commands_per_second", "checksum", "allocations_per_command", "pebble_records_per_second", "restart_ms",
		"shape", "bytes_per_order", "heap_bytes_per_minute", "p50_us", "window", "core_percent",
	} {
		if results[0].Get(field).Exists() {
			fields = append(fields, field)
		}
	}
	return fields
}

// difference is one figure in two runs. A run may lack it.
type difference struct {
	Figure  string          `json:"figure"`
	Before  json.RawMessage `json:"before,omitempty"`
	After   json.RawMessage `json:"after,omitempty"`
	Percent *float64        `json:"change_percent,omitempty"`
}

// compareRuns pairs the results of a sweep by their rates, and shapes by their names.
func compareRuns(before, after []gjson.Result) (changes []difference) {
	places := map[string]int{}
	collect := func(results []gjson.Result, set func(*difference, gjson.Result)) {
		for _, result := range results {
			prefix, key := "", "shape"
			if result.Get("rate").Exists() && max(len(before), len(after)) > 1 {
				key = "rate"
			}
			if name := result.Get(key); name.Exists() {
				prefix = name.String() + " "
			}
			eachFigure(prefix, result, func(figure string, value gjson.Result) {
				if figure == prefix+key {
					return
				}
				if _, seen := places[figure]; !seen {
					places[figure], changes = len(changes), append(changes, difference{Figure: figure})
				}
				set(&changes[places[figure]], value)
			})
		}
	}
	collect(before, func(c *difference, value gjson.Result) { c.Before = json.RawMessage(value.Raw) })
	collect(after, func(c *difference, value gjson.Result) {
		c.After = json.RawMessage(value.Raw)
		if was := gjson.ParseBytes(c.Before); was.Num != 0 && value.Type == gjson.Number {
			c.Percent = new(math.Round(1000*(value.Num-was.Num)/math.Abs(was.Num)) / 10)
		}
	})
	return changes
}

// eachFigure passes over lists, such as a soak's samples.
func eachFigure(prefix string, object gjson.Result, visit func(figure string, value gjson.Result)) {
	for key, value := range object.ForEach {
		switch {
		case value.IsObject():
			eachFigure(prefix+key.Str+".", value, visit)
		case !value.IsArray():
			visit(prefix+key.Str, value)
		}
	}
}

func printChanges(out io.Writer, changes []difference) error {
	// Quoting keeps a file's control characters from the terminal.
	plain := func(text string) string { return strings.Trim(strconv.Quote(text), `"`) }
	cell := func(raw json.RawMessage) string {
		if value := gjson.ParseBytes(raw); value.Type != gjson.Number {
			return cmp.Or(plain(value.String()), "-")
		}
		_, decimals, _ := strings.Cut(string(raw), ".")
		return grouped("%."+strconv.Itoa(min(len(decimals), 4))+"f", gjson.ParseBytes(raw).Num)
	}
	rows := [][]string{{"figure", "before", "after", "change"}}
	for _, c := range changes {
		change := "differs"
		switch {
		case string(c.Before) == string(c.After):
			change = "same"
		case c.Percent != nil:
			change = grouped("%+.1f%%", *c.Percent)
		}
		rows = append(rows, []string{plain(c.Figure), cell(c.Before), cell(c.After), change})
	}
	return printTable(out, rows)
}
