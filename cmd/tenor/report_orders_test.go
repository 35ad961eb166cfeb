package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOrderRecordsAreXMLOnceTheVenueHasItsIdentifiers(t *testing.T) {
	dir := t.TempDir()
	succeed(t, alwaysOpen+orderLine(1)+`{"type":"cancel","participant":"A","id":9}`, "run", "--data", dir, "-")
	stdout, stderr, err := tenor("", "report", "orders", "--data", dir, "--xml")
	require.Error(t, err)
	assert.Empty(t, stdout)
	assert.Contains(t, stderr, `participant "A" has no LEI`)

	succeed(t, "participant,lei,market,mic\nA,5493001KJTIIGC8Y1R12,,\n,,M,TNRM\n", "import", "--data", dir, "--identifiers", "-")
	stdout, stderr, err = tenor("", "report", "orders", "--data", dir, "--xml", "--reporting-mic", "TNRO")
	require.NoError(t, err, stderr)
	assert.Regexp(t, `(?s)<MktIdCd>TNRO<.*<TradVn>TNRM<.*<SubmitgNtty>5493001KJTIIGC8Y1R12<.*<LmtPric><Pctg>101<`, stdout)
	assert.Regexp(t, `left out.*: 1 `, stderr)
}
