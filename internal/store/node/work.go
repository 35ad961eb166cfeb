package node

import (
	"sync/atomic"

	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

// Work measures the loop's time, in orders looked at.
type Work uint64

const (
	// OrdinaryWork is what a command may take without anybody being told.
	OrdinaryWork Work = 256
	// crowdsEvery is how many commands go by between two looks for crowded books.
	crowdsEvery = 1024
)

// workMeter is a leader's machine. It shows other goroutines what commands have cost, and could cost.
type workMeter struct {
	*machine
	crowds atomic.Pointer[[]query.Crowd]
	charge atomic.Pointer[func(message.LinkID, Work)]
}

func (w *workMeter) of(m *machine) sequencer.Machine {
	w.machine = m
	w.lookForCrowds()
	return w
}

func (w *workMeter) Apply(events []byte, seq sequencer.Seq, at sequencer.Time, record []byte) []byte {
	before := w.Work()
	events = w.machine.Apply(events, seq, at, record)
	if work := Work(w.Work() - before); work > OrdinaryWork {
		origin, _, _ := message.SplitOrigin(record)
		if charge := w.charge.Load(); charge != nil {
			(*charge)(origin.Link, work)
		}
	}
	if seq%crowdsEvery == 0 {
		w.lookForCrowds()
	}
	return events
}

func (w *workMeter) lookForCrowds() {
	if crowds := w.Crowds(); crowds == nil {
		w.crowds.Store(nil)
	} else {
		w.crowds.Store(new(crowds))
	}
}

// Crowds returns the crowded sides of books as they lately were, or nil. Each look gives a new pointer.
func (n *Node) Crowds() *[]query.Crowd { return n.work.crowds.Load() }

// OnWork has the loop call charge, which must be quick, after each command that took more than OrdinaryWork.
func (n *Node) OnWork(charge func(message.LinkID, Work)) { n.work.charge.Store(&charge) }

// Mark returns a place behind all that has been flushed.
func (n *Node) Mark() sequencer.Mark { return n.sequencer.Mark() }

// DrainTo is Drain for what came before a mark.
func (n *Node) DrainTo(mark sequencer.Mark) error { return n.sequencer.DrainTo(mark) }
