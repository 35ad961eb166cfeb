package replica

import (
	"errors"
	"fmt"
	"slices"

	pb "go.etcd.io/raft/v3/raftpb"
)

// NodeID names a node, from 1. A cluster never uses one twice.
type NodeID uint64

// ClusterID keeps the nodes of two clusters apart, even if they share a secret or a past.
type ClusterID uint64

// Role is what a node is to its cluster.
type Role string

// The roles.
const (
	Voter   Role = "voter"
	Joining Role = "joining" // it becomes a voter once it has caught up
	Remote  Role = "replica" // it never votes, and nothing waits for it
)

// maxMembers leaves room for five voters, a replacement and some remote replicas.
const maxMembers = 16

// Member is one node of a cluster.
type Member struct {
	ID      NodeID `json:"id"`
	Address string `json:"address"`
	Role    Role   `json:"role"`
}

// Membership is who is in a cluster. Each change is an entry in the log, and carries the whole of it.
type Membership struct {
	Cluster ClusterID `json:"cluster"`
	Members []Member  `json:"members"`
	Retired []NodeID  `json:"retired,omitempty"`
	// Forming holds until the first nodes have all joined, so that nothing is acknowledged by the seed alone.
	Forming bool `json:"forming,omitempty"`
}

// Member looks up a node.
func (m Membership) Member(id NodeID) (Member, bool) {
	if at := slices.IndexFunc(m.Members, func(each Member) bool { return each.ID == id }); at >= 0 {
		return m.Members[at], true
	}
	return Member{}, false
}

func (m Membership) inRole(role Role) (ids []NodeID) {
	for _, each := range m.Members {
		if each.Role == role {
			ids = append(ids, each.ID)
		}
	}
	return ids
}

func (m Membership) quorum() int { return len(m.inRole(Voter))/2 + 1 }

func (m Membership) confState() *pb.ConfState {
	state := new(pb.ConfState)
	for _, each := range m.Members {
		if each.Role == Voter {
			state.Voters = append(state.Voters, uint64(each.ID))
		} else {
			state.Learners = append(state.Learners, uint64(each.ID))
		}
	}
	return state
}

// change is a new membership, and the one node in which it differs from the last.
type change struct {
	Version version `json:"version"`
	Node    NodeID  `json:"node"`
	Membership
}

func (m Membership) adding(member Member) (change, error) {
	_, exists := m.Member(member.ID)
	switch {
	case member.ID == 0 || member.Address == "":
		return change{}, errors.New("a node needs an id above zero and an address")
	case exists:
		return change{}, fmt.Errorf("node %d is already a member", member.ID)
	case slices.Contains(m.Retired, member.ID):
		return change{}, fmt.Errorf("node %d has been removed, and its id cannot be used again: give the new node a new one", member.ID)
	case slices.ContainsFunc(m.Members, func(each Member) bool { return each.Address == member.Address }):
		return change{}, fmt.Errorf("another member has the address %s: remove it first", member.Address)
	case len(m.Members) == maxMembers:
		return change{}, fmt.Errorf("a cluster has at most %d members", maxMembers)
	}
	m.Members = append(slices.Clone(m.Members), member)
	return change{Node: member.ID, Membership: m}, nil
}

func (m Membership) removing(id NodeID) (change, error) {
	member, exists := m.Member(id)
	if !exists {
		return change{}, fmt.Errorf("node %d is not a member", id)
	}
	if member.Role == Voter && len(m.inRole(Voter)) == 1 {
		return change{}, fmt.Errorf("node %d is the only voter", id)
	}
	m.Members = slices.DeleteFunc(slices.Clone(m.Members), func(each Member) bool { return each.ID == id })
	m.Retired = append(slices.Clone(m.Retired), id)
	m.Forming = m.Forming && len(m.inRole(Joining)) != 0
	return change{Node: id, Membership: m}, nil
}

func (m Membership) promoting(id NodeID) change {
	m.Members = slices.Clone(m.Members)
	m.Members[slices.IndexFunc(m.Members, func(each Member) bool { return each.ID == id })].Role = Voter
	m.Forming = m.Forming && len(m.inRole(Joining)) != 0
	return change{Node: id, Membership: m}
}

// confChange is the change as Raft takes it.
func (c change) confChange() *pb.ConfChange {
	kind := pb.ConfChangeType_ConfChangeRemoveNode
	if member, stays := c.Member(c.Node); stays && member.Role == Voter {
		kind = pb.ConfChangeType_ConfChangeAddNode
	} else if stays {
		kind = pb.ConfChangeType_ConfChangeAddLearnerNode
	}
	return &pb.ConfChange{Type: &kind, NodeId: new(uint64(c.Node)), Context: marshal(c)}
}
