package backup

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/tenor/tenor/journal"
)

const (
	pollInterval = 100 * time.Millisecond
	// tailAge is how long a tail that is not full stays open.
	tailAge = time.Hour
)

// Following says what to follow: the journal in Data, or else the cluster of Nodes.
type Following struct {
	Data  string
	Nodes []Dialer
	To    string
	Log   *slog.Logger
}

// follower is one run of Follow.
type follower struct {
	Following
	lead  lead
	lag   lag
	shelf *shelf
	tail  *tail
	// fetching is busy while a snapshot is copied, beside the commands, which must not wait for it.
	fetching chan struct{}
	fetches  sync.WaitGroup
	snapshot journal.Seq // the newest that has been tried
}

// Follow keeps a backup up with a venue until ctx ends, and then says what the backup holds. It
// waits for a venue that cannot be reached, and fails if it never could go on.
func Follow(ctx context.Context, config Following) (c Copy, err error) {
	f := &follower{Following: config, lead: lead{data: config.Data, nodes: config.Nodes}, fetching: make(chan struct{}, 1)}
	defer f.lag.watch(config.Log)()
	defer f.lead.drop()
	held := endOf(f.To)
	for f.shelf == nil {
		v, err := f.await(ctx, func() *journal.Seq { return held })
		if v == nil {
			return Copy{}, cmp.Or(err, errors.New("stopped before the venue was reached, so nothing was backed up"))
		}
		err = onShelf(v, f.To, func(s *shelf) (err error) {
			c, err = f.keepUp(ctx, s, v)
			return err
		})
		if err != nil && (f.shelf != nil || !f.lead.isToBlame(err)) {
			return Copy{}, err
		}
		f.lag.note(err)
	}
	return c, nil
}

// await returns the next view of the venue, or nil once ctx has ended.
func (f *follower) await(ctx context.Context, held func() *journal.Seq) (*view, error) {
	for f.lead.pace(ctx) {
		v, err := f.lead.look(ctx, held(), f.lag.report())
		if err == nil || f.lead.isHopeless(err) {
			return v, err
		}
		f.lag.note(err)
	}
	return nil, nil
}

func (f *follower) keepUp(ctx context.Context, s *shelf, v *view) (_ Copy, err error) {
	had := s.Last()
	f.shelf, f.snapshot = s, slices.Max(append([]journal.Seq{s.base.Last}, s.snapshots...))
	f.Log.Info("following", "to", f.To, "from_seq", had, "archived_up_to_seq", s.base.Last)
	if f.tail, err = s.startTail(); err != nil {
		return Copy{}, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer func() {
		cancel()
		f.fetches.Wait()
		_ = f.tail.file.Close() // each write was synced
	}()
	for v != nil {
		if err = f.take(ctx, v); err != nil && ctx.Err() == nil && !f.lead.isToBlame(err) {
			return Copy{}, err
		}
		if err != nil {
			f.lag.note(err)
		}
		if v, err = f.await(ctx, func() *journal.Seq { return new(f.end().Last) }); err != nil {
			return Copy{}, err
		}
	}
	f.fetches.Wait()
	if err := errors.Join(f.closeTail(), s.index()); err != nil {
		return Copy{}, err
	}
	return s.describe(had)
}

func (f *follower) end() journal.Point { return f.tail.entries.end }

// take brings the backup up to a view.
func (f *follower) take(ctx context.Context, v *view) error {
	if v.origin != nil {
		if err := f.checkContinuedBy(v); err != nil {
			return err
		}
		if err := f.copyEntries(ctx, v); err != nil {
			return err
		}
	}
	if f.lag.note(v.doubt); v.doubt == nil {
		f.lag.reached(f.end().Last, v.at)
	}
	if !f.tail.isEmpty() && time.Since(f.tail.begun) >= tailAge {
		return f.closeTail()
	}
	if v.origin == nil {
		return nil
	}
	return f.copySnapshot(ctx, v)
}

func (f *follower) checkContinuedBy(v *view) error {
	end := f.end()
	if end.Index < v.Base().Index {
		return errOvertaken(end.Last, v.Base().Last)
	}
	if end.Index <= v.Committed().Index {
		at, err := v.PointAt(end.Index)
		if err == nil && at != end {
			err = errOtherHistory(f.To, min(at.Last, end.Last))
		}
		return err
	}
	if v.doubt != nil {
		return nil //nolint:nilerr // a cluster's node may rightly be behind the backup
	}
	if err := f.closeTail(); err != nil {
		return err
	}
	return cmp.Or(f.shelf.checkContinuedBy(v), f.shelf.checkNotBeyond(v))
}

func (f *follower) copyEntries(ctx context.Context, v *view) error {
	to := v.Committed().Index
	if to <= f.end().Index {
		return nil
	}
	piece := &segment{extent: extent{f.end(), f.end()}}
	for b, err := range v.Entries(f.end().Index+1, to) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if piece.add(b); len(piece.body) < min(pieceBytes, segmentBytes) && b.Index < to {
			continue
		}
		skipped, err := piece.complete(v)
		if skipped != nil {
			f.Log.Warn("passed over a bad checkpoint", "cause", skipped)
		}
		if err == nil {
			err = f.tail.add(piece)
		}
		if err == nil && len(f.tail.entries.body) >= segmentBytes {
			err = f.closeTail()
		}
		if err != nil {
			return err
		}
		piece = &segment{extent: extent{f.end(), f.end()}, body: piece.body[:0]}
	}
	return nil
}

// closeTail leaves HEAD alone: a copy could get a new one without the segment that it counts.
func (f *follower) closeTail() error {
	if f.tail.isEmpty() {
		return nil
	}
	if err := f.shelf.shelve(f.tail.entries); err != nil {
		return err
	}
	next, err := f.shelf.startTail()
	if err != nil {
		return err
	}
	old := f.tail
	f.tail = next
	return old.file.Close()
}

// copySnapshot first closes the tail, so that the segments alone reach every snapshot.
func (f *follower) copySnapshot(ctx context.Context, v *view) error {
	seqs, err := v.Snapshots()
	seqs = slices.DeleteFunc(seqs, func(seq journal.Seq) bool { return seq <= f.snapshot || seq > f.end().Last })
	if len(seqs) == 0 || len(f.fetching) > 0 {
		if isDamage(err) { // the commands matter more, and the node reports it
			return nil
		}
		return err
	}
	seq := slices.Max(seqs)
	if err := f.closeTail(); err != nil {
		return err
	}
	at, err := pointHolding(f.shelf, seq)
	if err != nil {
		return err
	}
	f.snapshot = seq
	f.fetching <- struct{}{}
	fetch := v.fetcher(ctx, seq, at)
	f.fetches.Go(func() {
		defer func() { <-f.fetching }()
		state, err := fetch()
		if err == nil {
			err = publishSnapshot(f.To, snapshot{seq, state}, at)
		}
		if err == nil {
			f.Log.Info("copied a snapshot", "seq", seq)
		} else if ctx.Err() == nil {
			f.Log.Warn("passed over a snapshot, so a restore would replay from an earlier one", "seq", seq, "cause", err)
		}
	})
	return nil
}
