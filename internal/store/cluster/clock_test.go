package cluster

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/message"
)

func TestALeaderWithAWrongClockRunsOnTheMajoritys(t *testing.T) {
	t.Parallel()
	members := startThree(t)
	leader := restOrder(t, members)
	for _, wrong := range []time.Duration{50 * time.Second, 6 * 24 * time.Hour, -365 * 24 * time.Hour} {
		leader.skew.Store(int64(wrong))
		for _, m := range members {
			require.Eventually(t, func() bool {
				return (m.Cluster.clock.Status().Offsets[clock.Node(leader.config.ID)] - wrong).Abs() < 10*time.Second
			}, patience, time.Millisecond)
		}
		_, n := send(t, members, &message.AcceptClock{})
		assert.InDelta(t, time.Since(began), time.Duration(n.Now()-morning), float64(10*time.Second), "off by %s", wrong)
	}
	assert.Empty(t, cancellations(t, members))
}
