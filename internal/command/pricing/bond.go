package pricing

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/internal/input/table"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var bondColumns = slices.Concat([]table.Column{{Name: "id"}}, refdata.BondColumns(), []table.Column{
	{Name: "settlement_date", Kind: table.Date, Aliases: []string{"settlement"}},
	{Name: "clean_price", Kind: table.Percent, Optional: true},
	{Name: "yield", Kind: table.Percent, Optional: true},
	{Name: "index_ratio", Kind: table.Number, Optional: true},
	{Name: "currency", Optional: true}, // usual in such files, and no figure depends on it
})

// readBond returns a bond and a settlement date in its life, or fails the row.
func readBond(row *table.Row, calendars refdata.Calendars) (*finance.Bond, unit.Date) {
	bond := refdata.ReadBond(row, calendars, table.Parse(row, "index_ratio", unit.ParseFactor))
	bond.Italian = isItalian(row)
	row.Require("settlement_date")
	settlement := row.Date("settlement_date")
	if settlement < bond.Issue || settlement >= bond.Maturity {
		row.Fail("settlement_date", fmt.Errorf("%s is not from issue (%s) to the day before maturity (%s)", settlement, bond.Issue, bond.Maturity))
	}
	return bond, settlement
}

// isItalian goes by the row's convention, or else by an id that is an ISIN.
func isItalian(row *table.Row) bool {
	if convention := refdata.ConventionIn(row); convention != 0 {
		return convention == message.ItalianConvention
	}
	id := strings.ToUpper(row.Text("id"))
	return message.ISIN(id).Valid() && finance.IsItalian(id)
}
