package replica

import "github.com/tenor/tenor/journal"

// Report is what a node tells each member of itself, several times a second.
//
// All but Samples travels as JSON, which the first release passes over and never
// sends. So a field may be added at any time, if its absence means "not known".
type Report struct {
	// Samples are some of its digests, in order. The last is its latest.
	Samples []journal.Checkpoint `json:"-"`
}
