package load

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestOrdersThatRestInTheMiddleOfACycleLeaveItsTradesAlone(t *testing.T) {
	d := newDesk(7, 135, func() {})
	d.resting = 35
	require.NoError(t, temporaryTarget(t).reach(t.Context(), func(ctx context.Context, venue reached) error {
		return d.trade(ctx, venue, 0, func(_ context.Context, send func(int) error) (err error) {
			for request := 0; request < d.total && err == nil; request++ {
				err = send(request)
			}
			return err
		})
	}))
	assert.Equal(t, 5, d.trades)
}

func TestPauseRefusesWhatItCannotRun(t *testing.T) {
	for cause, o := range map[string]PauseOptions{
		"orders is 0":       {Rate: 1, Duration: time.Second},
		"rate is 0":         {Orders: 1, Duration: time.Second},
		"more than an hour": {Orders: 1_000_000, Rate: 1, Duration: time.Second},
	} {
		_, err := Pause(t.Context(), o)
		assert.ErrorContains(t, err, cause)
	}
}
