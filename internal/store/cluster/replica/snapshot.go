package replica

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"go.etcd.io/raft/v3"
	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

// snapshotHead is the line that comes before the venue's state in a snapshot.
//
// It has the membership as it is now, not as it was at the base, since Raft
// refuses a snapshot that does not name the node that gets it.
type snapshotHead struct {
	Base         journal.Point `json:"base"`
	Membership   Membership    `json:"membership"`
	MembershipAt uint64        `json:"membership_at"`
}

// parcel is a snapshot that is read in the background, which can take seconds.
type parcel struct {
	head  snapshotHead
	ready atomic.Bool // data and err belong to the reader until then
	data  []byte
	err   error
	idle  int // rounds for which it has been ready
}

// copyBytes bounds one copy. Go cannot interrupt that, and the collector would stop the world until it ended.
const copyBytes = 1 << 20

func (p *parcel) read(j *journal.Journal) {
	defer p.ready.Store(true)
	var venue []byte
	venue, p.err = j.Snapshot(p.head.Base.Last)
	line := append(marshal(p.head), '\n')
	p.data = append(make([]byte, 0, len(line)+len(venue)), line...)
	for piece := range slices.Chunk(venue, copyBytes) {
		p.data = append(p.data, piece...)
	}
}

// Snapshot is asked for only when a follower needs entries that have been archived,
// and again at each of its heartbeats until there is one.
func (s *storage) Snapshot() (*pb.Snapshot, error) {
	p, base := s.parcel, s.journal.Base()
	if p == nil && base.Index != 0 {
		next := &parcel{head: snapshotHead{base, s.state.Membership, s.state.MembershipAt}}
		s.parcel = next
		s.background(func() { next.read(s.journal) })
	}
	if p == nil || !p.ready.Load() {
		return nil, raft.ErrSnapshotTemporarilyUnavailable
	}
	if s.parcel = nil; p.head.Base != base || p.head.MembershipAt != s.state.MembershipAt {
		return nil, raft.ErrSnapshotTemporarilyUnavailable
	}
	return &pb.Snapshot{
		Metadata: &pb.SnapshotMetadata{ConfState: s.state.Membership.confState(), Index: &base.Index, Term: &base.Term},
		Data:     p.data,
	}, s.noting(p.err)
}

// dropUnwantedParcel runs once a round.
func (s *storage) dropUnwantedParcel() {
	if p := s.parcel; p != nil && p.ready.Load() {
		if p.idle++; p.idle > silentRounds {
			s.parcel = nil
		}
	}
}

func (s *storage) install(snapshot *pb.Snapshot) error {
	line, venue, found := bytes.Cut(snapshot.GetData(), []byte("\n"))
	var head snapshotHead
	if err := json.Unmarshal(line, &head); err != nil || !found {
		return errors.Join(fmt.Errorf("the leader's snapshot at entry %d cannot be read", snapshot.GetMetadata().GetIndex()), err)
	}
	s.state.Membership, s.state.MembershipAt, s.recent, s.bytes = head.Membership, head.MembershipAt, nil, 0
	return s.journal.Install(head.Base, venue, marshal(s.state))
}
