package stream

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func playStreamText(t *testing.T, text string, runs int) (Result, error) {
	t.Helper()
	stream, err := Read(strings.NewReader(text))
	require.NoError(t, err)
	return Play(stream, runs)
}

func TestBookReportsTheTradesAndChecksum(t *testing.T) {
	result, err := playStreamText(t, oneFill, 3)
	require.NoError(t, err)
	assert.Positive(t, result.CommandsPerSecond)
	assert.Positive(t, result.PlainCommandsPerSecond)
	result.CommandsPerSecond, result.PlainCommandsPerSecond, result.PlainCommands = 7, 0.5, 2
	text, err := json.Marshal(result)
	require.NoError(t, err)
	assert.JSONEq(t, `{"commands_per_second":7,"trades":1,"checksum":"00000100000001b7","plain_commands_per_second":0.5,"plain_commands":2}`, string(text))
}

func TestBookCountsTheFillsOfThePrefill(t *testing.T) {
	_, err := playStreamText(t, "N,1,S,100,10\nI,2,B,101,4\nT\nC,1,S,100,6\nE,1,100000001b7", 1)
	assert.NoError(t, err)
}

func TestBookFailsUnlessItGetsTheStreamsResult(t *testing.T) {
	_, err := playStreamText(t, strings.Replace(oneFill, "1b7", "1b8", 1), 1)
	assert.EqualError(t, err, "the book made 1 trades with checksum 00000100000001b7, but the stream expects 1 with 00000100000001b8")
	_, err = playStreamText(t, strings.Replace(oneFill, "E,1", "E,2", 1), 1)
	assert.ErrorContains(t, err, "expects 2")
	_, err = playStreamText(t, oneFill, 0)
	assert.EqualError(t, err, "runs is 0, and must be at least 1")
}

// Order 2 moves, so order 1 must get the fill.
func TestAStreamsMoveAlwaysLosesItsPlace(t *testing.T) {
	for _, move := range []string{"M,2,S,100,9", "M,2,S,100,10", "M,2,S,100,11", "M,2,S,101,10", "M,2,B,99,10"} {
		_, err := playStreamText(t, "N,2,S,100,10\nN,1,S,100,10\n"+move+"\nI,3,B,100,4\nE,1,100000001b7", 1)
		assert.NoError(t, err, move)
	}
}

func TestThePlainBookPlaysTheStreamUntilItsTimeIsUp(t *testing.T) {
	stream := shape{resting: 20, ticks: 5, timed: 2000}.generate(1)
	require.Positive(t, stream.want.trades)
	played, _, err := timePlainBook(stream, time.Hour)
	require.NoError(t, err)
	assert.Equal(t, 2000, played)
	played, _, err = timePlainBook(stream, 0)
	require.NoError(t, err)
	assert.Equal(t, 1, played)
}
