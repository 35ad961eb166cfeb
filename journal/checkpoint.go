package journal

import (
	"errors"
	"fmt"
	"iter"

	"github.com/cockroachdb/pebble/v2"
)

const windowCheckpoints = 1024

// Checkpoint is the digest of all events up to and including those of command Seq.
type Checkpoint struct {
	Seq    Seq
	Digest uint64
}

// PutCheckpoint stores c, replacing any checkpoint at the same command, unless c is before Base.
// It does not sync: c is durable once a later call that syncs has returned.
func (j *Journal) PutCheckpoint(c Checkpoint) error {
	j.noting.Lock()
	defer j.noting.Unlock()
	return j.store.apply(j.unhurried, func(b *pebble.Batch) error {
		if err := j.requireCommitted("checkpoint", c.Seq); err != nil {
			return err
		}
		v := j.current()
		if c.Seq < v.base.Last {
			return nil
		}
		key, value := c.encode()
		return errors.Join(v.noteCommit(b), b.Set(key, value, nil))
	})
}

func (j *Journal) requireCommitted(what string, seq Seq) error {
	if last := j.Last(); seq > last {
		return fmt.Errorf("journal: %s at command %d is beyond the last command, %d", what, seq, last)
	}
	return nil
}

// Checkpoints yields, in order, the checkpoints from command from up to Last as of this call.
// An error ends the sequence.
func (j *Journal) Checkpoints(from Seq) iter.Seq2[Checkpoint, error] {
	last := j.Last()
	return func(yield func(Checkpoint, error) bool) {
		for next := from; next <= last; {
			found, err := j.store.checkpoints(next, last)
			for _, c := range found {
				if !yield(c, nil) {
					return
				}
				next = c.Seq + 1
			}
			if err != nil {
				yield(Checkpoint{}, j.store.blame(next, fmt.Errorf("reading checkpoints: %w", err)))
				return
			}
			if len(found) < windowCheckpoints {
				return
			}
		}
	}
}

func (s *store) checkpoints(first, last Seq) (found []Checkpoint, err error) {
	lower, upper := checkpointSpace.key(uint64(first)), checkpointSpace.key(uint64(last)+1)
	err = s.scan(lower, upper, func(key, value []byte) (bool, error) {
		c, err := decodeCheckpoint(key, value)
		if err != nil {
			return false, err
		}
		found = append(found, c)
		return len(found) < windowCheckpoints, nil
	})
	return found, err
}

func (c Checkpoint) encode() (key, value []byte) {
	key = checkpointSpace.key(uint64(c.Seq))
	return key, seal(key, be.AppendUint64(nil, c.Digest))
}

func decodeCheckpoint(key, value []byte) (Checkpoint, error) {
	body, err := unseal(key, value)
	if err != nil {
		return Checkpoint{}, err
	}
	if !checkpointSpace.holds(key, singleKeySize) || len(body) != 8 {
		return Checkpoint{}, errMalformed
	}
	return Checkpoint{Seq(be.Uint64(key[1:])), be.Uint64(body)}, nil
}
