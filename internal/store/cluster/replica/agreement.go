package replica

import (
	"fmt"

	"github.com/tenor/tenor/journal"
)

// Digests gives the venue's running digest after each recent command.
type Digests interface {
	Last() journal.Seq
	At(seq journal.Seq) (digest uint64, known bool)
}

// DivergenceError stops a node whose venue has given other events than its peers'.
type DivergenceError struct {
	Peer NodeID
	// The first command that differs is after Agreed and not after Differs. They are
	// neighbours unless the digests between them are too old to have been kept.
	Agreed, Differs journal.Seq
}

func (e *DivergenceError) Error() string {
	where := fmt.Sprintf("first at sequence number %d", e.Differs)
	if e.Differs > e.Agreed+1 {
		where = fmt.Sprintf("first at a sequence number from %d to %d", e.Agreed+1, e.Differs)
	}
	return fmt.Sprintf("this node has halted because its events differ from node %d's, %s: check that it runs the same release, and its hardware", e.Peer, where)
}

const (
	samplesInReport = 256
	// These count rounds of reports.
	silentRounds    = 8  // after which a peer is taken to be down
	narrowingRounds = 12 // after which a difference is reported as it is known
	isolatedRounds  = 24 // for which a follower waits for a peer to take its side
)

// agreement compares digests with each peer. Two digests that once differ do so
// for good, so samples between the last that agreed and the first that did not
// soon find the very command.
type agreement struct {
	digests Digests
	peers   map[NodeID]*verdict
}

type verdict struct {
	applied         journal.Seq
	ahead           journal.Checkpoint // of the peer's, until this node gets there
	agreed, differs journal.Seq        // differs is zero while they agree
	rounds          int                // since they were found to differ
	heard           int                // rounds until it is taken to be down
}

func (v *verdict) isActive() bool { return v.heard > 0 }

func (a *agreement) of(peer NodeID) *verdict {
	if a.peers[peer] == nil {
		a.peers[peer] = new(verdict)
	}
	return a.peers[peer]
}

func (a *agreement) hear(peer NodeID, report *Report) {
	v := a.of(peer)
	v.heard = silentRounds
	if v.ahead.Seq != 0 && v.ahead.Seq <= a.digests.Last() {
		a.compare(v, v.ahead)
		v.ahead = journal.Checkpoint{}
	}
	for _, sample := range report.Samples {
		if v.applied = sample.Seq; sample.Seq <= a.digests.Last() {
			a.compare(v, sample)
		} else if v.ahead.Seq == 0 {
			v.ahead = sample
		}
	}
}

func (a *agreement) compare(v *verdict, theirs journal.Checkpoint) {
	switch mine, known := a.digests.At(theirs.Seq); {
	case !known || theirs.Seq == 0:
	case mine == theirs.Digest && v.differs != 0 && theirs.Seq >= v.differs:
		*v = verdict{applied: v.applied, agreed: theirs.Seq, heard: v.heard} // the peer has been mended
	case mine == theirs.Digest:
		v.agreed = max(v.agreed, theirs.Seq)
	case v.differs == 0 || theirs.Seq < v.differs:
		v.differs, v.agreed = theirs.Seq, min(v.agreed, theirs.Seq-1)
	}
}

func (a *agreement) reportFor(peer NodeID) *Report {
	report, v := new(Report), a.of(peer)
	add := func(seq journal.Seq) {
		if digest, known := a.digests.At(seq); known {
			report.Samples = append(report.Samples, journal.Checkpoint{Seq: seq, Digest: digest})
		}
	}
	if v.differs != 0 {
		for seq, stride := v.agreed, (v.differs-v.agreed)/samplesInReport+1; seq < v.differs; seq += stride {
			add(seq)
		}
		add(v.differs)
	}
	add(a.digests.Last())
	return report
}

// judge runs once a round. A node halts if a majority of the voters differ from it,
// which catches a leader too. A follower also halts if it differs from the leader
// and too few take its side, so that it does not help to acknowledge what is in doubt.
func (a *agreement) judge(self, leader NodeID, members Membership) error {
	var against, with int
	var witness NodeID
	for _, member := range members.Members {
		v := a.of(member.ID)
		if v.heard = max(v.heard-1, 0); v.differs != 0 {
			v.rounds++
		}
		switch {
		case member.Role != Voter:
		case member.ID == self || v.isActive() && v.differs == 0 && v.agreed >= a.of(leader).differs:
			with++
		case v.differs != 0 && (v.differs == v.agreed+1 || v.rounds > narrowingRounds) && v.isActive():
			against, witness = against+1, member.ID
		}
	}
	if against < members.quorum() {
		if v := a.of(leader); leader == 0 || !v.isActive() || v.rounds <= isolatedRounds || with >= members.quorum() {
			return nil
		}
		witness = leader
	}
	return &DivergenceError{Peer: witness, Agreed: a.of(witness).agreed, Differs: a.of(witness).differs}
}
