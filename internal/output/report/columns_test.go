package report

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/release/recorded"
)

// Programs read these by name or by place, so a column may only be added last.
func TestTheColumnsAreAsRecorded(t *testing.T) {
	reports := map[string][]column{
		"trades": tradeColumns, "confirmations": confirmationColumns, "settlement": settlementColumns, "rates": rateColumns, "orders": recordColumns,
		"sftr": sftrColumns, "fees": invoiceColumns, "ratios": ratioColumns, "dealers": dealerColumns, "clearing": clearingColumns, "quotes": quoteColumns,
	}
	var features []string
	for name, columns := range reports {
		for i, c := range columns {
			line := fmt.Sprintf("%s %02d %s", name, i+1, c.name)
			if c.kind == literal {
				line += ", not quoted in JSON"
			}
			features = append(features, line)
		}
	}
	require.NoError(t, recorded.Hold("../../check/release/testdata/reports.txt", features))
}
