package scenario_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func TestAScenarioThatEndsInAMassEndingGivesAllItsEvents(t *testing.T) {
	const orders = 10_001
	var text strings.Builder
	text.WriteString(`{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"TARGET"}
{"type":"add_basket","basket":"GC","markets":["M"],"allocation":"triparty","isins":[]}
{"type":"add_participant","participant":"A","markets":["M"]}
`)
	for id := range orders {
		fmt.Fprintf(&text, `{"type":"order","participant":"A","id":%d,"market":"M","basket":"GC","tenor":"1W","side":"offer","kind":"store","rate":"2","quantity":25000000}`+"\n", id+1)
	}
	text.WriteString(`{"type":"kill_switch","participant":"A"}`)

	n, err := node.Open(node.Config{Dir: t.TempDir(), Throwaway: true})
	require.NoError(t, err)
	told, code := 0, new(message.Cancelled).Append(nil)[0]
	n.Listen(func(_ message.Seq, events []byte) error {
		for record := range venue.Records(events) {
			if record.Event[0] == code {
				told++
			}
		}
		return nil
	})
	require.NoError(t, scenario.NewPlayer(n, node.GivenTimes{}).Play("crowd", strings.NewReader(text.String())))
	require.NoError(t, n.Close())
	assert.Equal(t, orders, told)
}
