package backup

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"net"
	"slices"
	"time"

	"github.com/tenor/tenor/journal"
)

// slowPatience is for what a node may take long to answer: a snapshot, or a backup that runs once.
const slowPatience = time.Minute

// Dialer connects to a node's Feeder.
type Dialer func(context.Context) (net.Conn, error)

// remote is a running node's committed history, as of the last look. It is for one goroutine.
type remote struct {
	line            *line
	dial            Dialer
	detach          func() bool
	base, committed journal.Point
	// doubt says why later commands may have been acknowledged.
	doubt error
	// failed is set if the last question got no answer, or a refusal.
	failed bool
}

// connect returns a node that has not been looked at yet. The connection ends with ctx.
func connect(ctx context.Context, dial Dialer, patience time.Duration) (*remote, error) {
	dialling, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	conn, err := dial(dialling)
	if err != nil {
		return nil, err
	}
	return &remote{line: newLine(conn, patience), dial: dial, detach: context.AfterFunc(ctx, func() { _ = conn.Close() })}, nil
}

func (r *remote) Close() error {
	r.detach()
	_ = r.line.Close() // nothing depends on a goodbye
	return nil
}

// firstCurrent asks all the nodes at once. It returns the first that holds all that is acknowledged,
// and can continue a backup that ends at held. For a new backup it waits for the longest history.
func firstCurrent(ctx context.Context, nodes []Dialer, held *journal.Seq, patience time.Duration) (*remote, error) {
	found, causes, decided := make(chan *remote), make(chan error, len(nodes)), make(chan struct{})
	defer close(decided)
	for _, dial := range nodes {
		go func() {
			r, err := connect(ctx, dial, patience)
			if err != nil {
				causes <- err
				return
			}
			if err = r.look(held, nil); err == nil && held != nil && r.base.Last > *held {
				err = errOvertaken(*held, r.base.Last)
			}
			if err := errors.Join(err, r.doubt); err != nil {
				causes <- errors.Join(err, r.Close())
				return
			}
			select {
			case found <- r:
			case <-decided:
				_ = r.Close()
			}
		}()
	}
	var all []error
	var best *remote
	for range nodes {
		select {
		case r := <-found:
			if best == nil || r.base.Index < best.base.Index {
				best, r = r, best
			}
			if r != nil {
				_ = r.Close()
			}
			if held != nil || best.base.Index == 0 {
				return best, nil
			}
		case err := <-causes:
			all = append(all, err)
		}
	}
	if best != nil {
		return best, nil
	}
	if !slices.ContainsFunc(all, func(err error) bool { return !errors.Is(err, journal.ErrArchived) }) {
		return nil, all[0]
	}
	return nil, fmt.Errorf("no node can show that it holds all that the cluster has committed: %s", errors.Join(all...).Error())
}

func errOvertaken(held, base journal.Seq) error {
	return fmt.Errorf("%w: the backup ends at command %d, and the journal starts after command %d", journal.ErrArchived, held, base)
}

func (r *remote) ask(q question, given []byte) (a answer, body []byte, err error) {
	if err = r.line.send(q, given); err == nil {
		body, err = r.line.receive(&a, maxSnapshotBytes)
	}
	switch r.failed = err != nil || a.Failure != nil; {
	case err != nil:
		err = fmt.Errorf("the node has stopped answering: %w", err)
	case a.Failure != nil && a.Failure.DamagedAt != nil:
		err = &journal.DamageError{Seq: *a.Failure.DamagedAt, Err: a.Failure}
	case a.Failure != nil:
		err = a.Failure
	}
	return a, body, err
}

// look learns how far the history reaches now, and tells the node how far the backup does.
func (r *remote) look(held *journal.Seq, report *Report) error {
	a, _, err := r.ask(question{Verb: askReach, Held: held, Report: report}, nil)
	if r.base, r.committed, r.doubt = a.Base, a.Point, nil; a.Doubt != "" {
		r.doubt = errors.New(a.Doubt)
	}
	return err
}

func (r *remote) Base() journal.Point      { return r.base }
func (r *remote) Committed() journal.Point { return r.committed }
func (r *remote) Last() journal.Seq        { return r.committed.Last }

func (r *remote) PointAt(index uint64) (journal.Point, error) {
	if index == r.committed.Index {
		return r.committed, nil
	}
	a, _, err := r.ask(question{Verb: askPoint, From: index}, nil)
	return a.Point, err
}

func (r *remote) Entries(from, to uint64) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		at, err := r.PointAt(from - 1)
		for body := []byte(nil); err == nil && at.Index < to; {
			if len(body) == 0 {
				if _, body, err = r.ask(question{Verb: askEntries, From: at.Index + 1, To: to}, nil); err != nil {
					break
				}
			}
			var b journal.Batch
			if b, body, err = nextEntry(body, at); err == nil && !yield(b, nil) {
				return
			}
			at.Index, at.Last = b.Index, lastOf(b)
		}
		if err != nil {
			yield(journal.Batch{}, err)
		}
	}
}

func (r *remote) Checkpoints(from journal.Seq) iter.Seq2[journal.Checkpoint, error] {
	return func(yield func(journal.Checkpoint, error) bool) {
		for next, more := from, true; more; {
			a, _, err := r.ask(question{Verb: askCheckpoints, From: uint64(next)}, nil)
			for _, c := range a.Checkpoints {
				if next = c.Seq + 1; !yield(c, nil) {
					return
				}
			}
			if more = err == nil && len(a.Checkpoints) == checkpointsAtOnce; err != nil {
				yield(journal.Checkpoint{}, err)
			}
		}
	}
}

func (r *remote) Snapshots() ([]journal.Seq, error) {
	a, _, err := r.ask(question{Verb: askSnapshots}, nil)
	return a.Snapshots, err
}

func (r *remote) Snapshot(seq journal.Seq) ([]byte, error) {
	usual := r.line.patience
	r.line.patience = slowPatience
	defer func() { r.line.patience = usual }()
	_, state, err := r.ask(question{Verb: askSnapshot, From: uint64(seq)}, nil)
	return state, err
}
