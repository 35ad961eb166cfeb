package bench

import (
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
	"github.com/tenor/tenor/venue"
)

// batchEventBytes is ample for the events of chunkCommands.
const batchEventBytes = 1 << 20

// bareVenue is the state machine with no ring or journal.
type bareVenue struct {
	*venue.Venue
	seq    message.Seq
	events []byte
}

func newBareVenue() *bareVenue {
	return &bareVenue{Venue: venue.New(), events: warmBuffer(batchEventBytes)}
}

// apply gathers events for a batch at a time, as they gather behind the sequencer.
func (v *bareVenue) apply(at unit.Time, record []byte) error {
	if v.seq%chunkCommands == 0 {
		v.events = v.events[:0]
	}
	return v.gather(at, record)
}

// gather adds to the events, and leaves it to the caller to drop them.
func (v *bareVenue) gather(at unit.Time, record []byte) error {
	v.seq++
	v.events = v.Apply(v.events, v.seq, at, record)
	return nil
}
