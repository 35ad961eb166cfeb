package replica

import (
	"fmt"
	"slices"
	"strings"

	pb "go.etcd.io/raft/v3/raftpb"

	"github.com/tenor/tenor/journal"
)

const (
	pointsInReport = 32
	maxReigns      = 8
	// forkRounds is enough reports for both nodes to find the last entry that they share.
	forkRounds = 8
)

// fork is a conflict between this node's committed history and a peer's. Raft passes
// nothing between the two from then on, so neither can overwrite the other.
//
// It is never stored. Histories that have been mended are simply found to agree.
type fork struct {
	differs uint64 // the first entry that is known to
	rounds  int    // since it was found
	elected bool   // the peer leads, so a majority has taken its side
}

// Holding is what a node's directory has beyond the point at which histories part.
type Holding struct {
	Node      NodeID
	Directory string // if known
	Last      journal.Seq
}

// ConflictError stops a node that has committed other entries than a peer.
type ConflictError struct {
	Agreed      journal.Seq
	Exact       bool // they part right after Agreed. Archiving can hide where they do.
	Own, Theirs Holding
}

func (e *ConflictError) Error() string {
	return fmt.Sprintf("committed histories conflict after command %d: %s, and %s. Those may have been acknowledged, and there may be no other copy: "+
		"delete no directory, and follow \"Histories conflict\" in docs/cluster.md", e.Agreed, e.describe(e.Own), e.describe(e.Theirs))
}

func (e *ConflictError) describe(h Holding) string {
	directory := strings.TrimSpace(fmt.Sprintf("node %d's directory %s", h.Node, h.Directory))
	switch {
	case h.Last <= e.Agreed:
		return directory + " holds no later command"
	case !e.Exact:
		return fmt.Sprintf("%s holds commands up to %d, some of which may be its own", directory, h.Last)
	}
	return fmt.Sprintf("%s holds its own commands %d to %d", directory, e.Agreed+1, h.Last)
}

// committedAt knows nothing of an entry that is archived, or may yet be replaced.
func (r *Replica) committedAt(index uint64) (_ journal.Point, known bool) {
	if index == 0 || index > r.Journal.Committed().Index {
		return journal.Point{}, false
	}
	point, err := r.Journal.PointAt(index)
	return point, err == nil
}

func (p *peer) differsAt(index uint64) {
	if p.fork == nil {
		p.fork = &fork{differs: index}
	}
	if p.fork.differs = min(p.fork.differs, index); p.agreed.Index >= index {
		p.agreed = journal.Point{}
	}
}

// compareHistories is done by whichever node is further on, which then sends the other points that it can check.
func (r *Replica) compareHistories(p *peer, s *standing) {
	compare := func(theirs journal.Point) {
		switch own, known := r.committedAt(theirs.Index); {
		case !known:
		case own != theirs:
			p.differsAt(own.Index)
		case own.Index > p.agreed.Index && (p.fork == nil || own.Index < p.fork.differs):
			p.agreed = own
		}
	}
	compare(s.Committed)
	for _, point := range s.Points {
		compare(point)
	}
	for _, reign := range s.Reigns {
		if reign.Index <= p.agreed.Index {
			continue
		}
		if own, known := r.committedAt(reign.Index); known && own.Term != reign.Term {
			p.differsAt(own.Index)
		}
	}
}

// noteReigns keeps a trace of the history that outlasts archiving. Without it, a leader
// that had archived a conflict would send its snapshot over the other history's only copy.
func (r *Replica) noteReigns(committed []*pb.Entry) {
	state := &r.storage.state
	for _, e := range committed {
		if n := len(state.Reigns); n == 0 || e.GetTerm() > state.Reigns[n-1].Term {
			state.Reigns = append(slices.Clone(state.Reigns[max(n+1-maxReigns, 0):]), position{e.GetTerm(), e.GetIndex()})
			r.storage.unsaved = true
		}
	}
}

func (r *Replica) pointsBefore(p *peer) (points []journal.Point) {
	add := func(index uint64) {
		if point, known := r.committedAt(index); known {
			points = append(points, point)
		}
	}
	from, differs := min(max(p.agreed.Index, r.Journal.Base().Index), p.fork.differs), p.fork.differs
	for index, stride := from, (differs-from)/pointsInReport+1; index < differs; index += stride {
		add(index)
	}
	add(differs)
	return points
}

// checkLeadersLog finds a leader that lacks what this node has committed, even before
// it has committed anything itself. Raft would answer that it has those very entries.
func (r *Replica) checkLeadersLog(p *peer, m *pb.Message) {
	committed := r.Journal.Committed().Index
	if m.GetIndex() >= committed || m.GetTerm() < r.storage.state.Term {
		return
	}
	index, term := m.GetIndex(), m.GetLogTerm()
	for _, e := range m.GetEntries() {
		if e.GetIndex() <= committed {
			index, term = e.GetIndex(), e.GetTerm()
		}
	}
	if own, known := r.committedAt(index); known && own.Term != term {
		p.differsAt(index)
		p.fork.elected = true
	}
}

// judgeForks runs once a round. It returns whether any conflict is still being narrowed
// down, and one that should stop this node. A node goes on only with a majority on its side.
func (r *Replica) judgeForks() (narrowing bool, conflict error) {
	members, side := r.storage.state.Membership, 0
	for _, id := range members.inRole(Voter) {
		if id == r.ID && !r.isBarred() || r.agreement.of(id).isActive() && r.peer(id).fork == nil {
			side++
		}
	}
	self, _ := members.Member(r.ID)
	for _, member := range members.Members {
		p := r.peer(member.ID)
		if p.fork == nil {
			continue
		}
		if p.fork.rounds++; p.fork.rounds != forkRounds {
			narrowing = narrowing || p.fork.rounds < forkRounds
			continue
		}
		found := r.conflictWith(member.ID, p)
		if r.isBarred() || p.fork.elected || side < members.quorum() && (member.Role == Voter || self.Role != Voter) {
			conflict = found
		} else {
			r.Logger.Error("going on without a node", "node", member.ID, "cause", found)
		}
	}
	return narrowing, conflict
}

func (r *Replica) conflictWith(id NodeID, p *peer) error {
	theirs := Holding{Node: id, Last: r.agreement.of(id).applied}
	if p.standing != nil {
		theirs.Directory, theirs.Last = p.standing.Directory, p.standing.Holds
	}
	return &ConflictError{
		Agreed: p.agreed.Last, Exact: p.fork.differs == p.agreed.Index+1, Own: Holding{r.ID, r.Directory, r.Journal.Tail().Last}, Theirs: theirs,
	}
}
