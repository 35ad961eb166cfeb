package workload

import (
	"fmt"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// An event's first byte gives its type.
var (
	acceptedCode  = new(message.Accepted).Append(nil)[0]
	amendedCode   = new(message.Amended).Append(nil)[0]
	cancelledCode = new(message.Cancelled).Append(nil)[0]
	matchCode     = new(message.Match).Append(nil)[0]
	rejectedCode  = new(message.Rejected).Append(nil)[0]
)

// tally counts what became of orders.
type tally struct{ accepted, cancelled, matches, refused int }

func (t *tally) count(events []byte) {
	for record := range venue.Records(events) {
		switch record.Event[0] {
		case acceptedCode:
			t.accepted++
		case cancelledCode:
			t.cancelled++
		case matchCode:
			t.matches++
		case rejectedCode:
			t.refused++
		}
	}
}

func (t tally) String() string {
	return fmt.Sprintf("%d accepted, %d cancelled, %d matched and %d refused", t.accepted, t.cancelled, t.matches, t.refused)
}

func (t tally) check(want tally) error {
	if t != want {
		return fmt.Errorf("the venue reported %s, where %s were expected", t, want)
	}
	return nil
}
