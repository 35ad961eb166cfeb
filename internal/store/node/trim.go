package node

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/journal"
)

const (
	// holdPatience is how long a trim waits for readers that need what it would remove.
	holdPatience = 10 * time.Second
	holdPoll     = 50 * time.Millisecond
)

// hold is a reader that needs the commands after one.
type hold struct {
	reader string
	after  journal.Seq
}

// Journal returns the journal, to read beside the running venue.
func (s *Storage) Journal() *journal.Journal { return s.journal }

// Hold keeps Trim from removing the commands after a given one.
func (s *Storage) Hold(reader string, after journal.Seq) (release func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.holds == nil {
		s.holds = map[*hold]struct{}{}
	}
	h := &hold{reader, after}
	s.holds[h] = struct{}{}
	return func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		delete(s.holds, h)
	}
}

// checkUnheld passes over a reader that is too late already.
func (s *Storage) checkUnheld(last journal.Seq) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for h := range s.holds {
		if h.after < last && h.after >= s.journal.Base().Last {
			return fmt.Errorf("%s still needs the commands after %d: try again when it has caught up", h.reader, h.after)
		}
	}
	return nil
}

// Trim removes the history up to base, which has been archived, while trading goes on.
func (s *Storage) Trim(ctx context.Context, base journal.Point, snapshot []byte) error {
	if !s.trimming.TryLock() {
		return errors.New("another tenor archive is removing history")
	}
	defer s.trimming.Unlock()
	if err := s.journal.CheckRoomToTrim(base, len(snapshot)); err != nil {
		return fmt.Errorf("%w: stop the node and run this again, which needs no room (docs/backup.md#a-full-disk)", err)
	}
	ctx, cancel := context.WithTimeout(ctx, holdPatience)
	defer cancel()
	for err := s.checkUnheld(base.Last); err != nil; err = s.checkUnheld(base.Last) {
		select {
		case <-time.After(holdPoll):
		case <-ctx.Done():
			return err
		}
	}
	if err := s.journal.Trim(base.Index, snapshot); err != nil {
		return err
	}
	s.log.Info("removed history that has been archived", "up_to_seq", base.Last)
	return nil
}

// withinRoom leaves out the snapshot at a stop if the next start would then have no room. That
// start copies the logs, and the snapshot in them.
func (s *Store) withinRoom(c capture) capture {
	if c.snapshot == nil || s.config.Simulation != nil {
		return c
	}
	if space, err := s.journal.Space(); err == nil && space.Free < space.Logs+2*uint64(len(c.snapshot)) {
		s.log.Warn("the disk is nearly full, so the node stops without a snapshot (docs/backup.md#a-full-disk)", "free_bytes", space.Free)
		c.snapshot = nil
	}
	return c
}
