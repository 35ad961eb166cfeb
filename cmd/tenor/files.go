package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
)

// checkFiles finds a mistyped name before the files ahead of it are applied.
func checkFiles(paths []string) error {
	for _, path := range paths {
		if path == "-" {
			continue
		}
		if info, err := os.Stat(path); err != nil {
			return fmt.Errorf("%s: %w", path, errors.Unwrap(err))
		} else if info.IsDir() {
			return fmt.Errorf("%s: is a directory", path)
		}
	}
	return nil
}

func eachFile(cmd *cobra.Command, paths []string, read func(name string, source io.Reader) error) error {
	for _, path := range paths {
		source := io.NopCloser(cmd.InOrStdin())
		if path != "-" {
			file, err := os.Open(path)
			if err != nil {
				return err
			}
			source = file
		}
		if err := cmp.Or(read(path, source), source.Close()); err != nil {
			return err
		}
	}
	return nil
}
