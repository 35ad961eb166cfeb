package sequencer

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
)

// diary notes the calls that it gets.
type diary struct{ calls []string }

func (d *diary) Expect(seq Seq, command []byte) {
	d.calls = append(d.calls, fmt.Sprintf("expect %d %s", seq, command))
}

func (d *diary) Apply(events []byte, seq Seq, _ Time, command []byte) []byte {
	d.calls = append(d.calls, fmt.Sprintf("apply %d %s", seq, command))
	return events
}

func TestAnExpecterHearsOfEachCommandOnceAndWellAhead(t *testing.T) {
	for _, count := range []int{2, lookahead, lookahead + 1, 100} {
		s, got := slot{batch: Batch{First: 7, Count: count, Data: appendTime(nil, 0)}}, new(diary)
		var want []string
		for i := range count {
			command := strconv.Itoa(i)
			s.batch.Data = append(appendRecordHeader(s.batch.Data, len(command), 0), command...)
		}
		for i := range count + lookahead {
			if i < count {
				want = append(want, fmt.Sprintf("expect %d %d", 7+i, i))
			}
			if applied := i - lookahead; applied >= 0 {
				want = append(want, fmt.Sprintf("apply %d %d", 7+applied, applied))
			}
		}
		err := s.apply(got)
		assert.NoError(t, err)
		assert.Equal(t, want, got.calls, "%d commands", count)
	}
}
