package narrate

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestThousandsAreGrouped(t *testing.T) {
	for amount, want := range map[unit.Cash]string{5: "0.05", 99_999: "999.99", -100_000: "-1,000.00", -10_000_000: "-100,000.00", 123_456_789: "1,234,567.89"} {
		assert.Equal(t, want, grouped(amount))
	}
}

func TestEveryEventTakesOneLine(t *testing.T) {
	for _, event := range message.Events() {
		line := string(Append(nil, message.Stamp{Seq: 7}, event))
		assert.Regexp(t, `^1970-01-01 00:00:00.000Z +7  `+event.Type()+`[^\n]*$`, line)
		assert.NotContains(t, line, "%!")
	}
}
