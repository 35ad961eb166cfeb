package node

import (
	"cmp"
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
)

// beginEpoch journals a new epoch if the history has been cut short, and only then clears the sign.
//
// A seed does this while it is still a single node, so every member gets the epoch with the
// history, whichever of them leads first. In a member's directory a sign is only what an interrupted
// promotion left. A history that has never had a client goes on as it is, until it is served.
func (s *Store) beginEpoch() error {
	if s.journal.State() != nil || !s.config.Serving && (s.config.FS != nil || !s.machine.HasHadClients()) {
		return nil
	}
	cause, err := epoch.Signed(s.config.Dir)
	if cause == "" || err != nil {
		return err
	}
	next, byClock := epoch.At(time.Now(), s.machine.HighestNumber())
	if !byClock {
		s.log.Warn("the clock gives no epoch above the venue's numbers, so one is chosen at random: check the clock")
	}
	if err := s.journalAlone(&message.BeginEpoch{Epoch: next, After: message.Label(cause)}); err != nil {
		return fmt.Errorf("beginning a new epoch: %w", err)
	}
	if s.machine.Epoch().Epoch != next {
		return fmt.Errorf("the venue refused epoch %d, since it has run out of numbers: start a new venue", next)
	}
	s.log.Warn(s.machine.Epoch().String()+": no client can resume", "epoch", next)
	return epoch.Clear(s.config.Dir)
}

// journalAlone carries out a command without moving the venue's time, since no clock has been checked yet.
func (s *Store) journalAlone(command message.Command) error {
	n, err := s.Lead(replay.Log(s.journal))
	if err != nil {
		return err
	}
	defer s.shareRules()
	sender := n.NewSender()
	return cmp.Or(sender.Add(n.LastTime(), message.Origin{}, command), sender.Flush(), n.Close())
}
