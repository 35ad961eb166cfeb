package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/input/importing"
	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// importFlags are those of tenor import.
type importFlags struct {
	files   map[refdata.Kind]*[]string
	options refdata.Options
	dryRun  bool
	target  *importTarget
}

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import --KIND FILE...",
		Short: "Load reference data from files, all or nothing",
		Long: `Load reference data from CSV or .xlsx files, all or nothing, into a running venue
or with --data into a stopped one. Each file (- for standard input) follows the flag
for its kind, and may be gzipped or zipped. These load as they are downloaded: the
ECB's €STR, exchange rates and eligible assets, the Bank of England's SONIA, the
Debt Management Office's gilts in issue, and Tradeweb's closing prices.
docs/import.md gives the columns.` + cli.LoginHelp,
		Example: `  tenor import --user operator --dry-run --securities bonds.csv --prices closes.csv
  tenor import --data /tmp/venue --fixings estr.csv --set rate_index=ESTR`,
	}
	f, flags := &importFlags{files: map[refdata.Kind]*[]string{}, target: importTargetFlags(cmd)}, cmd.Flags()
	for _, kind := range refdata.Kinds() {
		f.files[kind] = flags.StringArray(string(kind), nil, "a `file` of "+string(kind)+"; may be repeated")
	}
	f.options.AddFlags(flags)
	flags.BoolVar(&f.dryRun, "dry-run", false, "say what would change, old value beside new, and change nothing")
	cmd.RunE = func(cmd *cobra.Command, stray []string) error {
		if len(stray) > 0 {
			return fmt.Errorf("%s: put each file after the flag for its kind, as in --prices FILE (see tenor import --help)", stray[0])
		}
		return f.run(cmd)
	}
	return cmd
}

func (f *importFlags) run(cmd *cobra.Command) error {
	batch, err := f.readFiles(cmd)
	if err != nil {
		return err
	}
	running := &importing.Running{Dial: func() (*client.Client, error) { return f.target.login.Dial(cmd, client.Config{}) }}
	defer running.Close()
	venue, err := f.target.choose(cmd, running)
	if err != nil {
		return err
	}
	result, err := importing.Run(cmd.Context(), venue, batch, f.dryRun)
	if err == nil {
		_, err = io.WriteString(cmd.OutOrStdout(), result.String())
	}
	return err
}

func (f *importFlags) readFiles(cmd *cobra.Command) (*refdata.Batch, error) {
	batch, count := refdata.New(f.options), 0
	for _, kind := range refdata.Kinds() {
		paths := *f.files[kind]
		count += len(paths)
		if err := checkFiles(paths); err != nil {
			return nil, err
		}
		err := eachFile(cmd, paths, func(name string, source io.Reader) error {
			batch.Read(kind, name, source)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	if count == 0 {
		return nil, errors.New("name a file, as in --prices FILE (see tenor import --help)")
	}
	return batch, nil
}

// importTarget is a running venue, or a stopped one's directory.
type importTarget struct {
	login       *cli.Login
	dir         string
	at          message.Optional[unit.Time]
	allowFuture *bool
}

func importTargetFlags(cmd *cobra.Command) *importTarget {
	t := &importTarget{login: cli.LoginFlags(cmd), allowFuture: allowFutureFlag(cmd)}
	cmd.Flags().StringVar(&t.dir, "data", "", "import into the stopped venue in this `directory`")
	cmd.Flags().Func("time", "with --data, first move the venue's clock on to this `time` (default: that of its last command)", func(text string) error {
		at, err := unit.ParseTime(text)
		t.at = message.Some(at)
		return err
	})
	for _, name := range []string{"address", "user", "link", "tls", "tls-ca"} {
		cmd.MarkFlagsMutuallyExclusive("data", name)
	}
	return t
}

func (t *importTarget) choose(cmd *cobra.Command, running importing.Venue) (importing.Venue, error) {
	switch {
	case t.dir == "" && cmd.Flags().Changed("data"):
		return nil, errors.New("--data is empty: name a directory, or leave it out for a running venue")
	case t.dir == "" && t.at.Set:
		return nil, errors.New("a running venue stamps the time itself: --time needs --data")
	case t.dir != "":
		return &importing.Stopped{Dir: t.dir, At: t.at, AllowFuture: *t.allowFuture, Logger: warningLogger(cmd)}, nil
	}
	return running, nil
}
