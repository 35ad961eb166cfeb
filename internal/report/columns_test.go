package report

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Programs read these by name or by place, so a column may only be added at the end of its line.
func TestTheReleasedColumnsKeepTheirNamesPlacesAndTypes(t *testing.T) {
	reports := map[string][]column{
		"trades": tradeColumns, "confirmations": confirmationColumns, "settlement": settlementColumns, "rates": rateColumns, "orders": recordColumns,
		"sftr": sftrColumns, "fees": invoiceColumns, "ratios": ratioColumns, "dealers": dealerColumns, "clearing": clearingColumns, "quotes": quoteColumns,
	}
	recorded, err := os.ReadFile("testdata/columns.txt")
	require.NoError(t, err)
	for name, columns := range reports {
		line := name + ":"
		for _, c := range columns {
			if line += " " + c.name; c.kind == literal {
				line += "#" // not quoted in JSON
			}
		}
		assert.Contains(t, strings.Split(string(recorded), "\n"), line)
	}
}
