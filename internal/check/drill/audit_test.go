package drill

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// journalOf runs the drill's orders with these ids through a real venue. Firm A
// bids and firm B offers. Order 1 rests as an offer at 101, and order 2 takes it.
func journalOf(t *testing.T, ids ...int64) ledger {
	dir := t.TempDir()
	n, err := node.Open(node.Config{Dir: dir})
	require.NoError(t, err)
	morning := unit.TimeOf(time.Date(2026, 3, 3, 9, 0, 0, 0, time.UTC))
	require.NoError(t, n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return morning, 0 }}))
	l := load{desks: []*desk{{firm: "A"}, {firm: "B"}}}
	require.NoError(t, n.SetUp(slices.DeleteFunc(l.referenceData(""), func(c message.Command) bool { return c.Type() == "set_user" })...))
	for _, id := range ids {
		require.NoError(t, n.Send(l.desks[id%2].order(id)))
	}
	require.NoError(t, n.Close())
	journal, err := readLedger(t.Context(), dir, math.MaxUint64)
	require.NoError(t, err)
	return journal
}

func TestTheAuditNoticesWhatGoesWrong(t *testing.T) {
	honest := journalOf(t, 1, 2, 3, 5)
	require.Len(t, honest.facts, 5, "four orders and a match")
	told := testimony{[]message.ID{1, 2, 3, 5}, honest.facts}
	otherPrice := slices.Clone(honest.facts)
	otherPrice[2].level++

	for name, c := range map[string]struct {
		told             testimony
		second           ledger
		lost, duplicated int
		agree            bool
	}{
		"nothing":                      {told, journalOf(t, 1, 2, 3, 5), 0, 0, true},
		"a lost tail":                  {told, journalOf(t, 1, 2), 2, 0, false},
		"two orders changed places":    {told, journalOf(t, 1, 2, 5, 3), 2, 0, false},
		"a filled order applied twice": {told, journalOf(t, 1, 2, 3, 5, 1), 0, 1, false},
		"a live order applied twice":   {told, journalOf(t, 1, 2, 3, 5, 5), 0, 1, false},
		"an order of nobody's":         {told, journalOf(t, 1, 2, 3, 5, 7), 0, 0, false},
		"an ack with no answer":        {testimony{[]message.ID{1, 2, 3, 5, 7}, honest.facts}, honest, 1, 0, true},
		"an answer delivered twice":    {testimony{told.acknowledged, slices.Concat(honest.facts, honest.facts[:1])}, honest, 0, 1, true},
		"a match told otherwise":       {testimony{told.acknowledged, otherPrice}, honest, 1, 0, true},
	} {
		got := audit(c.told, []ledger{honest, c.second})
		assert.Equal(t, Result{Acknowledged: len(c.told.acknowledged), Trades: 1, Lost: c.lost, Duplicated: c.duplicated, JournalsAgree: c.agree}, got, name)
		assert.Equal(t, name == "nothing", got.Err() == nil, name)
	}
}
