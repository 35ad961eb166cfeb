package main

import (
	"encoding"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/command/cli"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
)

func bookCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "book --data DIR --market MARKET [--at SEQ|TIME]",
		Short: "Print a market's books as they stood, order by order",
		Long: `Print each book of a market as it stood, with every order's firm, place in the queue and
hidden volume. The other flags narrow it to the books that agree with them.`,
		Example: "  tenor book --data venue --market DE-LCH --isin DE0001135275 --at 2027-01-12T10:00:00Z",
		Args:    cobra.NoArgs,
	}
	source, like, asJSON := addSourceFlags(cmd, "data"), bookFlags(cmd), cli.JSONFlag(cmd)
	at := momentFlag(cmd, "at", "as they stood after the last command at or before this `SEQ|TIME` (default: the last of all)")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		like.Tenor = message.Tenor(finance.WithoutSlash(string(like.Tenor)))
		if _, known := finance.ParseTenor(string(like.Tenor)); like.Tenor != "" && !known {
			return fmt.Errorf("--tenor: %.40q is not a tenor", like.Tenor)
		}
		var books history.Books
		err := source.readUntil(cmd, at.Range, func(s backup.Source) (err error) {
			books, err = history.BooksAt(cmd.Context(), s, at.Range, *like)
			return err
		})
		switch {
		case err != nil:
			return err
		case *asJSON:
			return books.WriteJSON(cmd.OutOrStdout())
		}
		return books.WriteText(cmd.OutOrStdout())
	}
	return cmd
}

func bookFlags(cmd *cobra.Command) *message.Book {
	b, flags := &message.Book{}, cmd.Flags()
	flags.StringVar((*string)(&b.Market), "market", "", "the market's `name`")
	flags.StringVar((*string)(&b.ISIN), "isin", "", "a security's `ISIN`")
	flags.StringVar((*string)(&b.Basket), "basket", "", "a basket's `name`")
	flags.StringVar((*string)(&b.Tenor), "tenor", "", "a `tenor` such as TN, for the dates that it had then")
	flags.StringVar((*string)(&b.Against), "against", "", "a spread's reference or a loan's collateral, by `name`")
	flags.BoolVar(&b.OpenEnded, "open-ended", false, "open repo only")
	flags.Uint8Var((*uint8)(&b.ExtendDays), "extend-days", 0, "an extendable loan's `days`")
	parsed := func(value encoding.TextUnmarshaler, name, usage string) {
		flags.Func(name, usage, func(text string) error { return value.UnmarshalText([]byte(text)) })
	}
	parsed(&b.Start, "start", "a repo's start, as `YYYY-MM-DD`")
	parsed(&b.End, "end", "a repo's end, as `YYYY-MM-DD`")
	parsed(&b.Contract, "contract", "a `kind` of contract other than classic")
	parsed(&b.Haircut, "haircut", "a haircut other than 0, in `percent`")
	parsed(&b.RateIndex, "rate-index", "a variable repo's `index`")
	parsed(&b.Spread, "spread", "a `kind` of spread")
	cobra.CheckErr(cmd.MarkFlagRequired("market"))
	cmd.MarkFlagsMutuallyExclusive("isin", "basket")
	cmd.MarkFlagsMutuallyExclusive("tenor", "start")
	cmd.MarkFlagsMutuallyExclusive("tenor", "end")
	return b
}
