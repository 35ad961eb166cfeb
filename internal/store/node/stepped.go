package node

import (
	"time"

	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// Simulation makes a Store small, and what it does depend only on the calls made.
type Simulation struct {
	Rulebooks *rulebook.Library                      // shared, since reading them takes longer than a restart
	Now       func() time.Time                       // spaces the checkpoints
	Applied   func(seq sequencer.Seq, events []byte) // sees each command that CatchUp applies
}

func (c Config) loadRulebooks() (*rulebook.Library, error) {
	if c.Simulation == nil {
		return rulebook.Load(c.Rulebooks)
	}
	return c.Simulation.Rulebooks, nil
}

func (s *Simulation) now() time.Time {
	if s == nil {
		return time.Now()
	}
	return s.Now()
}

func (s *Simulation) applied(seq sequencer.Seq, events []byte) {
	if s != nil {
		s.Applied(seq, events)
	}
}

// Venue returns the venue, to look at, and its last command. No Node may be leading.
func (s *Store) Venue() (*venue.Venue, sequencer.Seq, sequencer.Time) {
	return s.machine.Venue, s.machine.seq, s.machine.time
}

// Stepped is what GoLive adds to a Node, for a simulation that has no goroutines.
// The caller journals the commands, and CatchUp applies them.
type Stepped struct {
	*Timekeeper
	Renewals []message.Command // of grace periods, to journal first, at the journal's last time
	HangUps  []message.Command // to journal next
	lastTime unit.Time
}

// GoLiveStepped uses only Grace of live.
func (s *Store) GoLiveStepped(keeper *Timekeeper, live Live) (*Stepped, error) {
	last := unit.Time(s.machine.time)
	if err := keeper.lead(last); err != nil {
		return nil, err
	}
	return &Stepped{keeper, s.graceRenewals(live, keeper.Now()), live.hangUps(s.machine.Venue), last}, nil
}

// TickIsDue reports whether a timer waits for a Tick.
func (s *Stepped) TickIsDue() bool {
	return unit.Time(s.store.machine.nextTimer.Load()) <= max(s.Now(), s.lastTime)
}
