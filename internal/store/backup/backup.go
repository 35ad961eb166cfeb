package backup

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

// segmentBytes is the size at which a segment is closed. Tests lower it.
var segmentBytes = 32 << 20

// Copy says what a backup or an archive holds after a run.
type Copy struct {
	Base     journal.Seq // it holds the commands after this one
	Had      journal.Seq // its last command before the run
	Head     journal.Point
	Snapshot journal.Seq // its newest, or 0
	// Skipped says what was wrong with each of the source's snapshots and checkpoints that was passed over.
	Skipped []error
	// Time is the last command's, or 0 if only a snapshot stands for that.
	Time sequencer.Time
	// Behind says why it may lack commands that were acknowledged before the run.
	Behind error
	// Damage is what kept the journal's files from being read, if its running node was read instead.
	Damage error
}

// Backup brings the backup in dir up to the last committed command of src, and adds the newest snapshot.
func Backup(ctx context.Context, src origin, dir string) (c Copy, err error) {
	end := src.Committed()
	err = onShelf(src, dir, func(s *shelf) error {
		if err := s.checkNotBeyond(src); err != nil {
			return err
		}
		had := s.Last()
		if err := s.extend(ctx, src, end.Index); err != nil {
			return err
		}
		snap, skipped, err := newestSnapshot(src, end.Last)
		if err == nil && snap.seq > s.base.Last {
			err = s.putSnapshot(snap)
		}
		if err != nil {
			return err
		}
		c, err = s.describe(had)
		c.Skipped = append(c.Skipped, skipped...)
		return err
	})
	return c, err
}

// onShelf runs work on the shelf in dir, which it starts if dir is new or empty. The shelf is of the
// same history as src, and src can continue it.
func onShelf(src origin, dir string, work func(*shelf) error) (err error) {
	release, err := claim(dir)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, release()) }()
	if err := ensureShelf(dir, src.Base()); err != nil {
		return err
	}
	s, err := openShelf(dir)
	if err != nil {
		return err
	}
	if s.torn { // the source has the rest
		s.doubt = nil
	}
	if err := s.checkWhole(); err != nil {
		return err
	}
	if err := s.checkContinuedBy(src); err != nil {
		return err
	}
	if err := s.closeLoose(); err != nil {
		return err
	}
	if s.base.Last > 0 && !slices.Contains(s.snapshots, s.base.Last) {
		state, err := src.Snapshot(s.base.Last)
		if err != nil {
			return fmt.Errorf("%s needs the snapshot that it starts from: %w", dir, err)
		}
		if err := s.putSnapshot(snapshot{s.base.Last, state}); err != nil {
			return err
		}
	}
	return work(s)
}

func ensureShelf(dir string, base journal.Point) error {
	names, err := list(dir)
	if err != nil || isShelf(names) {
		return err
	}
	if names = slices.DeleteFunc(names, func(name string) bool { return name == draftName }); len(names) > 0 {
		return fmt.Errorf("%s is not a backup or an archive and is not empty (it holds %q): choose an empty or new directory", dir, names[0])
	}
	return publish(dir, headName, file{kind: headKind, summary: extent{base, base}.encode()})
}

func (s *shelf) checkNotBeyond(src origin) error {
	if s.Last() > src.Last() {
		return fmt.Errorf("%s holds commands up to %d, and the journal only up to %d: after a restore or a cut, back up to a new directory", s.dir, s.Last(), src.Last())
	}
	return nil
}

func (s *shelf) checkContinuedBy(src origin) error {
	if s.end.Index < src.Base().Index {
		return fmt.Errorf("%w: %s ends at command %d, and the journal starts after command %d", journal.ErrArchived, s.dir, s.Last(), src.Base().Last)
	}
	if s.base.Index > src.Committed().Index {
		return fmt.Errorf("%s starts after command %d, and the journal ends at command %d", s.dir, s.base.Last, src.Last())
	}
	return checkAgree(s.dir, s, src, min(s.end.Index, src.Committed().Index))
}

// extend copies the entries of src that the shelf lacks, up to the given one.
func (s *shelf) extend(ctx context.Context, src origin, to uint64) error {
	if to <= s.end.Index {
		return s.putHead() // an interrupted run may have left it behind
	}
	seg := &segment{extent: extent{s.end, s.end}}
	for b, err := range src.Entries(s.end.Index+1, to) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return err
		}
		if seg.add(b); len(seg.body) < segmentBytes && b.Index < to {
			continue
		}
		if err := s.putSegment(src, seg); err != nil {
			return err
		}
		seg = &segment{extent: extent{s.end, s.end}, body: seg.body[:0]}
	}
	return nil
}

func (s *shelf) putSegment(src origin, seg *segment) error {
	skipped, err := seg.complete(src)
	if err != nil {
		return err
	}
	if skipped != nil {
		s.skipped = append(s.skipped, skipped)
	}
	if err := s.shelve(seg); err != nil {
		return err
	}
	return s.putHead()
}

func (s *shelf) shelve(seg *segment) error {
	if err := publish(s.dir, seg.span().name(), seg.encode()); err != nil {
		return err
	}
	s.end, s.spans, s.cached = seg.end, append(s.spans, seg.span()), nil
	if _, err := s.holding(s.end.Index); err != nil {
		return fmt.Errorf("reading back: %w", err)
	}
	return nil
}

// putHead also drops a follower's tails, which then record nothing more than HEAD does.
func (s *shelf) putHead() error {
	if err := publish(s.dir, headName, file{kind: headKind, summary: s.encode()}); err != nil {
		return err
	}
	return s.dropTails(len(s.tails))
}

func checkpointsIn(src keepsakes, after, last journal.Seq) (found []journal.Checkpoint, err error) {
	for c, err := range src.Checkpoints(after + 1) {
		if damage, ok := errors.AsType[*journal.DamageError](err); ok && damage.Seq > last || err == nil && c.Seq > last {
			break
		}
		if err != nil {
			return found, err
		}
		found = append(found, c)
	}
	return found, nil
}

// snapshot is the state as of a command.
type snapshot struct {
	seq   journal.Seq
	state []byte
}

// newestSnapshot returns the last sound snapshot up to a command, or the zero one.
func newestSnapshot(src keepsakes, until journal.Seq) (_ snapshot, skipped []error, err error) {
	seqs, err := src.Snapshots()
	if isDamage(err) {
		return snapshot{}, []error{err}, nil
	}
	for _, seq := range slices.Backward(seqs) {
		if seq > until {
			continue
		}
		switch state, err := src.Snapshot(seq); {
		case err == nil:
			return snapshot{seq, state}, skipped, nil
		case isDamage(err):
			skipped = append(skipped, err)
		case !errors.Is(err, journal.ErrNoSnapshot):
			return snapshot{}, skipped, err
		}
	}
	return snapshot{}, skipped, err
}

func (s *shelf) putSnapshot(snap snapshot) error {
	if slices.Contains(s.snapshots, snap.seq) {
		return nil
	}
	at, err := pointHolding(s, snap.seq)
	if err != nil {
		return err
	}
	if err := publishSnapshot(s.dir, snap, at); err != nil {
		return err
	}
	s.snapshots = append(s.snapshots, snap.seq)
	slices.Sort(s.snapshots)
	return nil
}

// publishSnapshot is given the end of the entry that holds the snapshot's command.
func publishSnapshot(dir string, snap snapshot, at journal.Point) error {
	return publish(dir, snapshotName(snap.seq), file{snapshotKind, appendPoint(be.AppendUint64(nil, uint64(snap.seq)), at), snap.state})
}

// lastTime gives 0 for a batch that it cannot read, since a backup copies those too.
func (s *shelf) lastTime() (last sequencer.Time) {
	for b, err := range s.Batches(s.Last()) {
		if commands, malformed := commandsOf(b); err == nil && malformed == nil {
			for r := range commands.Records() {
				last = r.Time
			}
		}
	}
	return last
}

func (s *shelf) describe(had journal.Seq) (c Copy, err error) {
	c = Copy{Base: s.base.Last, Had: had, Skipped: s.skipped, Time: s.lastTime()}
	if len(s.snapshots) > 0 {
		c.Snapshot = slices.Max(s.snapshots)
	}
	c.Head, err = Head(s)
	return c, err
}
