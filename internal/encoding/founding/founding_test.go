package founding_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/message"
)

func TestAMarkIsAsTheJournalsPageGivesIt(t *testing.T) {
	assert.Equal(t, []byte{0, 0, 0, 0, 2, 1, 0, 0, 0, 0, 0, 0, 255}, founding.AppendMark(nil, 258))
}

func TestNoCommandIsTakenForAMark(t *testing.T) {
	for _, command := range message.Commands() {
		record := command.Append(message.Origin{}.Append(nil))
		version, rest := founding.Split(record)
		assert.Zero(t, version, command.Type())
		assert.Equal(t, record, rest, command.Type())

		version, rest = founding.Split(append(founding.AppendMark(nil, 2), record...))
		assert.EqualValues(t, 2, version, command.Type())
		assert.Equal(t, record, rest, command.Type())
	}
}
