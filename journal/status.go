package journal

import (
	"bytes"
	"cmp"

	"github.com/cockroachdb/pebble/v2"
)

const reachSize = 8 + 3*pointSize + 1

var (
	statusKey = statusSpace.key(0)
	commitKey = statusSpace.key(1)
)

// reach is how far a journal has got. It is what the high-water mark holds.
//
// An index alone cannot show progress, since a replica's tail may shrink and a vote adds no entry.
// So each Store, StandAlone, Trim and Install raises the revision, in the same commit as its work.
// Within one revision the history only grows.
type reach struct {
	revision              uint64
	base, committed, tail Point
	replica               bool
}

func (r reach) exceeds(other reach) bool {
	return cmp.Or(
		cmp.Compare(r.revision, other.revision),
		cmp.Compare(r.tail.Index, other.tail.Index),
		cmp.Compare(r.committed.Index, other.committed.Index),
	) > 0
}

// extendTo moves the tail. A single node commits whatever it stores.
func (r *reach) extendTo(tail Point) {
	r.tail = tail
	if !r.replica {
		r.committed = tail
	}
}

func (r reach) appendTo(b []byte) []byte {
	b = r.tail.appendTo(r.committed.appendTo(r.base.appendTo(be.AppendUint64(b, r.revision))))
	if r.replica {
		return append(b, 1)
	}
	return append(b, 0)
}

func decodeReach(b []byte) (reach, error) {
	if len(b) < reachSize || b[reachSize-1] > 1 {
		return reach{}, errMalformed
	}
	point := func(i int) Point { return decodePoint(b[8+i*pointSize:]) }
	return reach{be.Uint64(b), point(0), point(1), point(2), b[reachSize-1] == 1}, nil
}

// status is the record that each revision writes. A journal that has only been appended to has none.
type status struct {
	reach
	state []byte // nil unless a replica's
}

// adopt makes state the replica's, unless it is nil.
func (s *status) adopt(state []byte) {
	if state != nil {
		s.state, s.replica = bytes.Clone(state), true
	}
}

func (s status) encode() (key, value []byte) {
	return statusKey, seal(statusKey, append(s.appendTo(nil), s.state...))
}

func decodeStatus(key, value []byte) (s status, err error) {
	body, err := unseal(key, value)
	if err != nil {
		return status{}, err
	}
	s.reach, err = decodeReach(body)
	if err != nil || !bytes.Equal(key, statusKey) || !s.replica && len(body) > reachSize {
		return status{}, errMalformed
	}
	if s.replica {
		s.adopt(body[reachSize:])
	}
	return s, nil
}

// noteCommit adds a replica's committed point to b, so that no crash leaves a checkpoint or
// snapshot of commands that seem uncommitted. The caller holds Journal.noting.
func (r reach) noteCommit(b *pebble.Batch) error {
	if !r.replica {
		return nil
	}
	return b.Set(commitKey, seal(commitKey, r.committed.appendTo(nil)), nil)
}

func decodeCommit(key, value []byte) (Point, error) {
	body, err := unseal(key, value)
	if err != nil {
		return Point{}, err
	}
	if !bytes.Equal(key, commitKey) || len(body) != pointSize {
		return Point{}, errMalformed
	}
	return decodePoint(body), nil
}

// status returns the last status written, with any later commit that was noted.
func (s *store) status(in layers) (found status, err error) {
	var noted Point
	err = s.view(in.between(statusSpace.key(), statusSpace.end()), visiting(func(key, value []byte) (_ bool, err error) {
		if bytes.Equal(key, commitKey) {
			noted, err = decodeCommit(key, value)
		} else {
			found, err = decodeStatus(key, value)
		}
		return true, err
	}))
	found.committed = later(found.committed, noted)
	return found, err
}
