package replica

import (
	"errors"
	"maps"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

// Bounds on the entries that are kept in memory, for followers that keep up.
const (
	recentBytes   = 32 << 20
	recentEntries = 4096
)

// storage shows Raft the journal as its log, so each batch is written once.
type storage struct {
	journal *journal.Journal
	state   state
	recent  []*pb.Entry // the end of the log
	bytes   int
	failure error // of a read, on which Raft would panic
	unsaved bool  // the state has changed, in a way that can wait for the next entries

	background func(work func())
	parcel     *parcel
}

func (s *storage) InitialState() (*pb.HardState, *pb.ConfState, error) {
	hard := &pb.HardState{Term: new(s.state.Term), Vote: new(uint64(s.state.Vote)), Commit: new(s.journal.Committed().Index)}
	return hard, s.state.Membership.confState(), nil
}

func (s *storage) FirstIndex() (uint64, error) { return s.journal.Base().Index + 1, nil }
func (s *storage) LastIndex() (uint64, error)  { return s.journal.Tail().Index, nil }

// inRecent returns an entry's place in recent.
func (s *storage) inRecent(index uint64) (int, bool) {
	if len(s.recent) == 0 || index < s.recent[0].GetIndex() {
		return 0, false
	}
	return int(index - s.recent[0].GetIndex()), true
}

func (s *storage) Term(index uint64) (uint64, error) {
	switch at, recent := s.inRecent(index); {
	case index < s.journal.Base().Index:
		return 0, raft.ErrCompacted
	case index > s.journal.Tail().Index:
		return 0, raft.ErrUnavailable
	case recent:
		return s.recent[at].GetTerm(), nil
	}
	point, err := s.journal.PointAt(index)
	return point.Term, s.noting(err)
}

func (s *storage) Entries(from, before, maxBytes uint64) (entries []*pb.Entry, err error) {
	if from <= s.journal.Base().Index {
		return nil, raft.ErrCompacted
	}
	var size uint64
	fits := func(e *pb.Entry) bool {
		size += uint64(len(e.GetData())) + entryOverhead
		return size <= maxBytes || len(entries) == 0
	}
	if at, recent := s.inRecent(from); recent {
		for _, e := range s.recent[at : at+int(before-from)] {
			if !fits(e) {
				break
			}
			entries = append(entries, e)
		}
		return entries, nil
	}
	for b, err := range s.journal.Entries(from, before-1) {
		if err != nil {
			return nil, s.noting(err)
		}
		e := entryOf(b)
		if !fits(e) {
			break
		}
		entries = append(entries, e)
	}
	return entries, nil
}

// entryOverhead is at least what an entry takes on the wire beyond its data.
const entryOverhead = 32

func (s *storage) noting(err error) error {
	if errors.Is(err, journal.ErrArchived) { // since the base was looked at
		return raft.ErrCompacted
	}
	if s.failure == nil {
		s.failure = err
	}
	return err
}

// append stores entries in place of any that they overlap, and the state if it has changed.
func (s *storage) append(entries []*pb.Entry, stateChanged bool) error {
	batches, before := make([]journal.Batch, len(entries)), s.journal.Tail()
	if len(entries) != 0 && entries[0].GetIndex() <= before.Index {
		var err error
		if before, err = s.journal.PointAt(entries[0].GetIndex() - 1); err != nil {
			return err
		}
		s.recent, s.bytes = nil, 0
	}
	last := before.Last
	for i, e := range entries {
		batches[i] = batchOf(e, last)
		last += journal.Seq(batches[i].Count)
		s.recent, s.bytes = append(s.recent, e), s.bytes+len(e.GetData())
	}
	for len(s.recent) > recentEntries || s.bytes > recentBytes {
		s.bytes -= len(s.recent[0].GetData())
		s.recent[0], s.recent = nil, s.recent[1:]
	}
	var state []byte
	if stateChanged || s.unsaved {
		maps.DeleteFunc(s.state.Memories, func(id NodeID, _ memory) bool { _, stays := s.state.Membership.Member(id); return !stays })
		state, s.unsaved = marshal(s.state), false
	}
	return s.journal.Store(batches, state)
}

// save stores the state alone.
func (s *storage) save() error { return s.append(nil, true) }
