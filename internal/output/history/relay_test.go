package history

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
)

// send uses its buffers again, as a replay does.
func send(r *relay, count int) (sent []string) {
	var record, events []byte
	for i := range count {
		record = fmt.Append(record[:0], i)
		events = append(events[:0], bytes.Repeat(record, i%500)...)
		r.add(Applied{Record: record, Events: events})
		sent = append(sent, fmt.Sprintf("%s %s", record, events))
	}
	return sent
}

func TestARelayDeliversEveryCommandInOrder(t *testing.T) {
	var got []string
	r := startRelay(func(a Applied) error {
		got = append(got, fmt.Sprintf("%s %s", a.Record, a.Events))
		return nil
	})
	sent := send(r, 4000)
	assert.NoError(t, r.finish())
	assert.Equal(t, sent, got)
}

func TestARelayVisitsNoMoreAfterAFailure(t *testing.T) {
	failure, visits := errors.New("no"), 0
	r := startRelay(func(Applied) error {
		visits++
		return failure
	})
	send(r, 4000)
	assert.Equal(t, failure, r.finish())
	assert.Equal(t, 1, visits)
}
