package node

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/output/activity"
	"github.com/tenor/tenor/message"
)

func TestALiveNodeCountsInTheMarketsThatItStartedWith(t *testing.T) {
	n := liveNode(t, clockAt(morning.Add(time.Hour)), new(tape))
	require.NoError(t, n.Send(&message.GetUsage{Participant: "nobody", Market: "M"}, &message.Cancel{Participant: "nobody", ID: 1}))
	require.NoError(t, n.Close())
	assert.Equal(t, map[message.Market]activity.Counts{"M": {Refusals: 1}, activity.NoMarket: {Refusals: 1}}, n.Meters().Activity.Read())
}
