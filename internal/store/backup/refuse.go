package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// refusalCause goes into the journal, so nodes of any release must write the same.
const refusalCause = "the operator refused this command, since the venue could not carry it out"

// Refusal says what Refuse found and did.
type Refusal struct {
	// Absent says that the journal does not reach the command, and Already that it was refused before.
	Absent, Already bool
	// Evidence is the file with the command's record, if it has been refused now.
	Evidence string
	// Next is the fault of another command, if the journal still does not replay.
	Next error
	// Tail is the journal's end, committed or not.
	Tail journal.Point
}

// Refuse replaces a command at which this build halts with its refusal, in the journal of a
// stopped venue or node. The result depends only on the journal, so each node gets the same.
func Refuse(ctx context.Context, dir string, seq journal.Seq, admit func(*journal.Journal) error) (r Refusal, err error) {
	j, err := journal.Open(dir, journal.Options{ReadOnly: true}) // so that a mistyped name creates nothing
	if err != nil {
		return r, err
	}
	if err := j.Close(); err != nil {
		return r, err
	}
	if j, err = journal.Open(dir, journal.Options{Vet: admit}); err != nil {
		return r, err
	}
	r, err = refuse(ctx, j, dir, seq)
	r.Tail = j.Tail()
	return r, errors.Join(err, j.Close())
}

func refuse(ctx context.Context, j *journal.Journal, dir string, seq journal.Seq) (Refusal, error) {
	switch {
	case seq <= j.Base().Last:
		return Refusal{}, fmt.Errorf("command %d cannot be refused: the journal starts after command %d", seq, j.Base().Last)
	case seq > j.Tail().Last:
		return Refusal{Absent: true}, nil
	}
	entry, record, err := withRefusal(stored{Journal: j}, seq)
	if err != nil {
		return Refusal{}, err
	}
	before, applied := stored{Journal: j}.replay(ctx), checkNeverApplied(j, seq)
	switch at, halts := faultIn(before); {
	case before != nil && !halts:
		return Refusal{}, before
	case at != seq && bytes.Equal(record, refusalOf(record)):
		return Refusal{Already: true, Next: before}, nil
	case applied != nil:
		return Refusal{}, applied
	case !halts:
		return Refusal{}, fmt.Errorf("this build carries out command %d without a fault, so nothing has changed", seq)
	case at != seq:
		return Refusal{}, fmt.Errorf("nothing has changed, since the venue does not halt at command %d: %w", seq, before)
	}
	after := stored{j, entry}.replay(ctx)
	switch at, halts := faultIn(after); {
	case after != nil && !halts:
		return Refusal{}, after
	case at == seq:
		return Refusal{}, fmt.Errorf("the venue halts at command %d even if it is refused, so the fault is in a timer or in the state, and nothing has changed: "+
			"that needs a build without the fault (docs/backup.md#a-fault-in-tenor-itself)", seq)
	}
	evidence := fmt.Sprintf("REFUSED-%d", seq)
	if err := keepEvidence(dir, evidence, record); err != nil {
		return Refusal{}, err
	}
	return Refusal{Evidence: evidence, Next: after}, j.Rewrite(entry.Index, entry.Data)
}

// refuseAll is for a journal that is being built. Each command must be there.
func refuseAll(ctx context.Context, j *journal.Journal, dir string, commands []journal.Seq) error {
	for _, seq := range commands {
		if r, err := refuse(ctx, j, dir, seq); err != nil {
			return err
		} else if r.Absent {
			return fmt.Errorf("there is no command %d to refuse: the new journal ends at command %d", seq, j.Last())
		}
	}
	return nil
}

func faultIn(err error) (journal.Seq, bool) {
	if fault, halts := errors.AsType[*history.Fault](err); halts {
		return journal.Seq(fault.Seq), true
	}
	return 0, false
}

func checkNeverApplied(j *journal.Journal, seq journal.Seq) error {
	witnesses, err := j.Snapshots()
	if err != nil {
		return err
	}
	for c, err := range j.Checkpoints(seq) {
		if err != nil {
			return err
		}
		witnesses = append(witnesses, c.Seq)
		break
	}
	if slices.ContainsFunc(witnesses, func(at journal.Seq) bool { return at >= seq }) {
		return fmt.Errorf("a checkpoint shows that command %d was once carried out without a fault, so clients may have had its events, and nothing has changed: "+
			"run the build that carried it out (docs/backup.md#a-fault-in-tenor-itself)", seq)
	}
	return nil
}

// withRefusal returns the entry that holds a command as it is to be, and the command's record as it is.
func withRefusal(h stored, seq journal.Seq) (entry journal.Batch, record []byte, err error) {
	for b, err := range h.Batches(seq) {
		if err != nil {
			return b, nil, err
		}
		commands, err := commandsOf(b)
		if err != nil {
			return b, nil, err
		}
		for r := range commands.Records() {
			if journal.Seq(r.Seq) == seq {
				b.Data = commands.With(sequencer.Seq(seq), refusalOf(r.Command)).Data
				return b, bytes.Clone(r.Command), nil
			}
		}
	}
	return entry, nil, &journal.DamageError{Seq: seq, Err: errors.New("the command is missing")}
}

// refusalOf keeps a record's origin, so that its number on the link is used up, and any founding mark.
func refusalOf(record []byte) []byte {
	_, encoded, _ := message.SplitOrigin(record) // no node journals a record without an origin
	return (&message.Unreadable{Cause: refusalCause}).Append(bytes.Clone(record[:len(record)-len(encoded)]))
}

func keepEvidence(dir, name string, record []byte) error {
	f, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o640)
	if err != nil {
		return err
	}
	_, err = f.Write(record)
	return errors.Join(err, f.Sync(), f.Close(), syncDir(dir))
}

// stored is all that a journal holds, since a node may not know that its last entries are committed.
type stored struct {
	*journal.Journal
	instead journal.Batch // of the entry with the same index
}

func (s stored) Last() journal.Seq { return s.Tail().Last }

func (s stored) Batches(from journal.Seq) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		for _, part := range []iter.Seq2[journal.Batch, error]{s.Journal.Batches(from), s.Entries(s.Committed().Index+1, s.Tail().Index)} {
			for b, err := range part {
				if err == nil && (b.Count == 0 || lastOf(b) < from) {
					continue
				}
				if b.Index == s.instead.Index {
					b = s.instead
				}
				if !yield(b, err) || err != nil {
					return
				}
			}
		}
	}
}

func (s stored) replay(ctx context.Context) error {
	_, _, err := history.At(ctx, s, replay.Range{})
	return err
}
