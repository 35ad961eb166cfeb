package node

import (
	"context"
	"errors"
	"time"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

const (
	// DefaultCheckRate, in MiB a second, goes round a terabyte in six days, since it reads the commands twice.
	DefaultCheckRate = 4
	// roundPause keeps a small journal from being read without end.
	roundPause = 5 * time.Second
	// checkSlice is how much of its rate the check uses at once.
	checkSlice = 20 * time.Millisecond
	// damageReminder is how often damage that has been logged is logged again.
	damageReminder = time.Hour
)

// KeepChecking rereads the journal's files, round and round at some bytes a second, until ctx ends.
// Damage stops nothing: the venue trades from memory, and so gives the operator time.
func (s *Storage) KeepChecking(ctx context.Context, bytesPerSecond float64) {
	var owed time.Duration
	pace := func(bytes int) error {
		if owed += time.Duration(float64(bytes) / bytesPerSecond * float64(time.Second)); owed < checkSlice {
			return nil
		}
		defer func() { owed = 0 }()
		return sleep(ctx, owed)
	}
	var logged time.Time
	for ctx.Err() == nil {
		err := s.journal.Reread(pace)
		damage, damaged := errors.AsType[*journal.DamageError](err)
		switch {
		case ctx.Err() != nil:
		case err == nil:
			s.noteRound(0)
		case !damaged:
			s.log.Warn("the background check could not read the journal, and will try again", "cause", err)
		case s.noteRound(damage.Seq) || time.Since(logged) >= damageReminder:
			logged = time.Now()
			s.log.Error("the journal is damaged: trading goes on, but the node would not start again, so back it up now "+
				"(docs/backup.md#damage-under-a-running-node)", "seq", damage.Seq, "cause", damage)
		}
		_ = sleep(ctx, roundPause) // the loop asks ctx
	}
}

// noteRound reports whether it found other damage than the round before did. A sound round clears
// it, since damaged files can be archived or written afresh.
func (s *Storage) noteRound(damagedAt journal.Seq) (changed bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	changed = s.damagedAt != message.Seq(damagedAt)
	s.rounds, s.damagedAt = s.rounds+1, message.Seq(damagedAt)
	return changed
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
	return ctx.Err()
}
