package workload

import (
	"context"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// batchEventBytes is ample for the events of chunkCommands.
const batchEventBytes = 1 << 20

// bareVenue is the state machine with no ring or journal.
type bareVenue struct {
	*venue.Venue
	events []byte
}

func newBareVenue() *bareVenue {
	return &bareVenue{Venue: venue.NewAt(rules.Newest), events: measure.WarmBuffer(batchEventBytes)}
}

// play applies the records with indexes from first up to, but not including, end.
func (v *bareVenue) play(ctx context.Context, w *workload, first, end int) error {
	for ; first < end && ctx.Err() == nil; first += chunkCommands {
		v.applyBatch(w, first, min(first+chunkCommands, end))
	}
	return ctx.Err()
}

// lookahead is how far ahead the sequencer tells a machine of its commands.
const lookahead = 16

// applyBatch does as the sequencer's loop does, and leaves the batch's events.
func (v *bareVenue) applyBatch(w *workload, first, end int) {
	events, records, data := v.events[:0], w.records[first:end], w.data
	told, toldUntil := 0, w.startOf(first)
	start := toldUntil
	for i := range records {
		for ; told < len(records) && told <= i+lookahead; told++ {
			record := data[toldUntil:records[told].end]
			toldUntil += len(record)
			v.Expect(message.Seq(first+told+1), record)
		}
		record := data[start:records[i].end]
		start += len(record)
		events = v.Apply(events, message.Seq(first+i+1), records[i].at, record)
	}
	v.events = events
}
