// Package cli holds the flags that several commands share, and reads them from settings files.
package cli

import "github.com/spf13/cobra"

// JSONFlag adds --json.
func JSONFlag(cmd *cobra.Command) *bool {
	return cmd.Flags().Bool("json", false, "print JSON, one object to a line")
}
