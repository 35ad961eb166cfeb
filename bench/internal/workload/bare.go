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
	ahead, inTurn := w.cursorAt(first), w.cursorAt(first)
	for ahead.index < min(first+lookahead, end) {
		v.Expect(ahead.next())
	}
	events := v.events[:0]
	for inTurn.index < end {
		if ahead.index < end {
			v.Expect(ahead.next())
		}
		at := inTurn.w.records[inTurn.index].at
		seq, record := inTurn.next()
		events = v.Apply(events, seq, at, record)
	}
	v.events = events
}

// cursor goes through a workload's records.
type cursor struct {
	w            *workload
	index, start int
}

func (w *workload) cursorAt(index int) cursor { return cursor{w, index, w.startOf(index)} }

func (c *cursor) next() (message.Seq, []byte) {
	start, end := c.start, c.w.records[c.index].end
	c.index, c.start = c.index+1, end
	return message.Seq(c.index), c.w.data[start:end]
}
