package kernel

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/message"
)

func TestTheDigestCoversAllButARefusalsSubject(t *testing.T) {
	digestOf := func(before message.Participant, refusal message.Refusal, after message.Participant) uint64 {
		k := New(Stored{})
		k.Begin(nil, 1)
		k.Emit(ToSender, &message.AllCancelled{Participant: before})
		k.PostRefusal(ToSender, &message.Rejected{Reason: message.ReasonSize, Refusal: refusal})
		k.Emit(ToSender, &message.AllCancelled{Participant: after})

		records := slices.Collect(Records(k.End()))
		require.Len(t, records, 3)
		assert.EqualValues(t, 2, records[2].Index)
		event, err := message.DecodeEvent(records[1].Event)
		require.NoError(t, err)
		assert.Equal(t, refusal, event.(*message.Rejected).Refusal)
		return k.Digest
	}
	usual := digestOf("A", message.Refusal{Cause: 1, Subject: "a phrase", Limit: 5}, "B")
	assert.Equal(t, usual, digestOf("A", message.Refusal{Cause: 1, Subject: "a better phrase", Limit: 5}, "B"))
	assert.Equal(t, usual, digestOf("A", message.Refusal{Cause: 1, Limit: 5}, "B"))
	assert.NotEqual(t, usual, digestOf("A", message.Refusal{Cause: 2, Subject: "a phrase", Limit: 5}, "B"))
	assert.NotEqual(t, usual, digestOf("A", message.Refusal{Cause: 1, Subject: "a phrase", Limit: 6}, "B"))
	assert.NotEqual(t, usual, digestOf("C", message.Refusal{Cause: 1, Subject: "a phrase", Limit: 5}, "B"))
	assert.NotEqual(t, usual, digestOf("A", message.Refusal{Cause: 1, Subject: "a phrase", Limit: 5}, "C"))
}
