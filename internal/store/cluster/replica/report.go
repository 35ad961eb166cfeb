package replica

import (
	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/journal"
)

// Report is what a node tells each member of itself, several times a second.
//
// All but Samples travels as JSON, which the first release passes over and never
// sends. So a field may be added at any time, if its absence means "not known".
type Report struct {
	// Samples are some of its digests, in order. The last is its latest.
	Samples []journal.Checkpoint `json:"-"`
	// Clock is for whoever carries the report to fill in and to read.
	Clock clock.Reading `json:"clock,omitzero"`
	// Standing is filled in as the report is sent.
	Standing *standing `json:"standing,omitempty"`
	// Removed says that the node which gets it is no longer a member.
	Removed bool `json:"removed,omitempty"`
}

// standing is nil if there is no report, or it is the first release's.
func (r *Report) standing() *standing {
	if r == nil || r.Standing == nil || len(r.Standing.Lives) == 0 {
		return nil
	}
	return r.Standing
}
