package sequencer_test

import (
	"fmt"
	"log"
	"os"

	"github.com/tenor/tenor/sequencer"
)

// forgetful is a Log that keeps nothing. replay.Log gives one that is durable.
type forgetful struct{}

func (forgetful) Append(sequencer.Batch) error { return nil }

// queue is a Machine that gives each name a ticket.
type queue struct{}

func (queue) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, name []byte) []byte {
	return fmt.Appendf(events, "ticket %d at time %d for %s\n", seq, at, name)
}

// screen is a Sink.
type screen struct{}

func (screen) Publish(_ sequencer.Seq, events []byte) error {
	_, err := os.Stdout.Write(events)
	return err
}

// Commands are numbered in the order in which they are flushed, and their time never runs backwards.
func Example() {
	s, err := sequencer.Start(sequencer.Config{Log: forgetful{}, Machine: queue{}, Sink: screen{}})
	if err != nil {
		log.Fatal(err)
	}
	north, south := s.NewProducer(), s.NewProducer() // one for each goroutine that sends
	for _, err := range []error{
		north.Add(100, []byte("north")), south.Add(105, []byte("south")),
		south.Flush(), north.Flush(),
		s.Close(),
	} {
		if err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// ticket 1 at time 105 for south
	// ticket 2 at time 105 for north
}
