package bench

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
)

// form makes a command that measures one thing and prints the result.
func form[R any](name, short string, measure func(context.Context) (R, error), figures func(R) []figure) *cobra.Command {
	one := func(ctx context.Context) ([]R, error) {
		result, err := measure(ctx)
		return []R{result}, err
	}
	return listForm(name, short, one, func(out io.Writer, results []R) error { return printFigures(out, figures(results[0])) })
}

// outputFile is a file that a flag asks for.
type outputFile[R any] struct {
	flag, usage string
	write       func(io.Writer, []R) error
}

// listForm makes a command whose results are rows for people, and lines in JSON.
func listForm[R any](name, short string, measure func(context.Context) ([]R, error), show func(io.Writer, []R) error, files ...outputFile[R]) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Args: cobra.NoArgs}
	asJSON := cli.JSONFlag(cmd)
	files = append(files, outputFile[R]{"save", "write the result to this `file` too, as JSON, for tenor bench compare", writeJSONLines[R]})
	paths := make([]string, len(files))
	for i, file := range files {
		cmd.Flags().StringVar(&paths[i], file.flag, "", file.usage)
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := checkFiles(paths); err != nil {
			return err
		}
		results, err := measure(cmd.Context())
		switch {
		case errors.Is(err, context.Canceled):
			return errors.New("the benchmark was interrupted")
		case err != nil:
			return err
		case *asJSON:
			err = writeJSONLines(cmd.OutOrStdout(), results)
		default:
			err = show(cmd.OutOrStdout(), results)
		}
		for i, file := range files {
			if paths[i] != "" {
				err = errors.Join(err, file.save(paths[i], results))
			}
		}
		return err
	}
	return cmd
}

func writeJSONLines[R any](out io.Writer, results []R) error {
	for _, result := range results {
		if err := json.NewEncoder(out).Encode(result); err != nil {
			return err
		}
	}
	return nil
}

// checkFiles finds a path that cannot be written before a long run, and changes no file.
func checkFiles(paths []string) error {
	for i, path := range paths {
		if path == "" {
			continue
		}
		if slices.ContainsFunc(paths[:i], func(other string) bool { return filepath.Clean(other) == filepath.Clean(path) && other != "" }) {
			return fmt.Errorf("%s is named for two outputs", path)
		}
		_, absent := os.Lstat(path)
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
		if err != nil {
			return err
		}
		if err = file.Close(); errors.Is(absent, fs.ErrNotExist) {
			err = cmp.Or(err, os.Remove(path))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f outputFile[R]) save(path string, results []R) error {
	var content bytes.Buffer
	if err := f.write(&content, results); err != nil {
		return err
	}
	return os.WriteFile(path, content.Bytes(), 0o666)
}
