package replica

import (
	"encoding/json"
	"errors"
	"fmt"

	pb "go.etcd.io/raft/v3/raftpb"
	"google.golang.org/protobuf/proto"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/journal"
)

// formatVersion covers the state and the changes of membership, which are JSON.
const formatVersion = 1

// version starts each of those. It always encodes as formatVersion, so none can be written without it.
type version struct{}

func (version) MarshalJSON() ([]byte, error) { return json.Marshal(formatVersion) }
func (*version) UnmarshalJSON([]byte) error  { return nil }

// unmarshal reads the version before the rest, whose types a later one may have changed.
func unmarshal[T state | change](what string, data []byte) (value T, err error) {
	var head struct {
		Version uint64 `json:"version"`
	}
	if err = json.Unmarshal(data, &head); err == nil {
		if err := format.Check(what, head.Version, formatVersion); err != nil {
			return value, err
		}
		err = json.Unmarshal(data, &value)
	}
	if err != nil {
		return value, fmt.Errorf("reading %s: %w", what, err)
	}
	return value, nil
}

// state is what a replica keeps in its journal beside the entries.
type state struct {
	Version    version    `json:"version"`
	Node       NodeID     `json:"node"`
	Term       uint64     `json:"term"`
	Vote       NodeID     `json:"vote"`
	Membership Membership `json:"membership"`
	// MembershipAt is the entry that Membership is as of. It can be ahead of the
	// log, in a node that was sent a snapshot.
	MembershipAt uint64 `json:"membership_at"`

	// The first release drops the rest.
	Lives       []life            `json:"lives,omitempty"`
	Unmet       bool              `json:"unmet,omitempty"` // the last life has heard from no node
	Memories    map[NodeID]memory `json:"memories,omitempty"`
	Reigns      []position        `json:"reigns,omitempty"` // the first committed entry of each of the latest terms
	SeededEmpty bool              `json:"seeded_empty,omitempty"`
	Barred      BarredError       `json:"barred,omitempty"`
}

const stateName = "the journal's cluster state"

func marshal[T state | change | snapshotHead](value T) []byte {
	data, _ := json.Marshal(value) // none of these can fail
	return data
}

// loadState returns a journal's state, or that of a new node with an empty one.
func loadState(j *journal.Journal, id NodeID) (s state, err error) {
	stored := j.State()
	switch {
	case stored == nil && j.Tail().Index != 0:
		return s, errors.New("the directory holds a single node's journal: pass --seed to start a cluster from it, or join with an empty directory")
	case stored == nil:
		return state{Node: id}, nil
	}
	if s, err = unmarshal[state](stateName, stored); err != nil {
		return s, err
	}
	if s.Barred != "" {
		return s, s.Barred
	}
	if s.Node != id {
		return s, fmt.Errorf("the directory belongs to node %d, not to node %d", s.Node, id)
	}
	return s, nil
}

// Seed makes a single node's journal, which may be empty, the first member of a new
// cluster. The others join from empty directories. It does nothing to a journal
// that is in a cluster already.
func Seed(j *journal.Journal, cluster ClusterID, self Member, others []Member) error {
	if j.State() != nil {
		return nil
	}
	self.Role = Voter
	s, tail := state{Node: self.ID, Membership: Membership{Cluster: cluster}}, j.Tail()
	s.Term, s.MembershipAt, s.SeededEmpty = tail.Term+1, tail.Index, tail.Index == 0
	var entries []journal.Batch
	for _, member := range append([]Member{self}, others...) {
		s.Membership.Forming = s.Membership.Forming || member.Role == Joining
		c, err := s.Membership.adding(member)
		if err != nil {
			return err
		}
		data, err := proto.Marshal(c.confChange())
		if err != nil {
			return err
		}
		s.Membership, s.MembershipAt = c.Membership, s.MembershipAt+1
		entry := &pb.Entry{Term: &s.Term, Index: &s.MembershipAt, Type: pb.EntryType_EntryConfChange.Enum(), Data: data}
		entries = append(entries, batchOf(entry, tail.Last))
	}
	return j.Store(entries, marshal(s))
}

// CheckFormat returns an error if a journal has a cluster state that this release cannot read.
func CheckFormat(j *journal.Journal) (err error) {
	if stored := j.State(); stored != nil {
		_, err = unmarshal[state](stateName, stored)
	}
	return err
}
