package venue

import (
	"iter"

	"github.com/tenor/tenor/internal/venue/kernel"
)

// What Apply writes, for those who read it and need nothing else of the parts.
type (
	// Record is one event.
	Record = kernel.Record
	// Audience says who may see an event.
	Audience = kernel.Audience
	// FirmID is the venue's number for a participant.
	FirmID = kernel.FirmID
)

// The flags of an Audience.
const Public, Reply, Sided, Disclosed, Tape = kernel.Public, kernel.Reply, kernel.Sided, kernel.Disclosed, kernel.Tape

// Records splits what Apply appended. Each Event shares events.
func Records(events []byte) iter.Seq[Record] { return kernel.Records(events) }
