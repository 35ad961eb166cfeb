package replica

import "slices"

// maxLives is how many of its own starts a node recalls.
const maxLives = 8

// position is how far a node has been. Neither part ever falls while it keeps its disk.
type position struct {
	Term  uint64 `json:"term"`
	Index uint64 `json:"index"`
}

func (p position) isWithin(limit position) bool {
	return p.Term <= limit.Term && p.Index <= limit.Index
}

// life is a run of a node, at some position in it. A count of starts would not do
// alone, since an old copy starts again to the same count.
type life struct {
	ID     uint64 `json:"id"` // random, and never zero
	Number uint64 `json:"number"`
	position
}

func (l life) isAfter(other life) bool {
	return other.isWithin(l.position) && (l.position != other.position || l.Number > other.Number)
}

// past is a node's latest lives as each began, oldest first, and all that it has stored now.
type past struct {
	Lives  []life   `json:"lives"`
	Stored position `json:"stored"`
}

func (p past) life() life { return p.Lives[len(p.Lives)-1] }

// accountsFor reports whether a node with this past can be the one that was seen.
//
// A sighting has the committed index, and a past the stored one, since a power cut
// can undo a commit but never takes away the entry.
func (p past) accountsFor(seen life) bool {
	// A life that is not recalled must have ended before the oldest that is. The
	// first release recalls none, and drops the list.
	next := slices.IndexFunc(p.Lives, func(l life) bool { return l.ID == seen.ID }) + 1
	if next == len(p.Lives) {
		return seen.isWithin(p.Stored)
	}
	return seen.isWithin(p.Lives[next].position)
}

// memory is the latest that is known of another node, at first hand and from others.
// Hearsay never displaces the first, for it may be of a copy that has gone back.
type memory struct {
	Seen life `json:"seen,omitzero"`
	Told life `json:"told,omitzero"`
}

func (m memory) fits(p past) bool { return p.accountsFor(m.Seen) && p.accountsFor(m.Told) }

func (r *Replica) past() past {
	state := &r.storage.state
	return past{state.Lives, position{state.Term, r.Journal.Tail().Index}}
}

func (r *Replica) beginLife() {
	state := &r.storage.state
	next := life{ID: r.Random.Uint64() | 1, position: r.past().Stored}
	if n := len(state.Lives); n != 0 {
		next.Number = state.Lives[n-1].Number + 1
	}
	state.Lives, r.born = append(slices.Clone(state.Lives[max(len(state.Lives)+1-maxLives, 0):]), next), true
}

// start begins a life, unless the last one met nobody. That waits for meet, so that
// a copy which is started again and again by itself does not forget where it came from.
func (r *Replica) start() error {
	if r.storage.state.Unmet {
		return nil
	}
	r.beginLife()
	r.storage.state.Unmet = true
	return r.storage.save()
}

// meet comes before anything that a message causes.
func (r *Replica) meet() error {
	if !r.storage.state.Unmet {
		return nil
	}
	if !r.born {
		r.beginLife()
	}
	r.storage.state.Unmet = false
	return r.storage.save()
}

// remember takes in a member's account of itself, and of the others. A new life is
// stored at once. Mere progress goes with the next entries, or when there is a lull.
func (r *Replica) remember(from NodeID, s *standing) error {
	state, urgent := &r.storage.state, false
	for _, member := range state.Membership.Members {
		was := state.Memories[member.ID]
		now := was
		if member.ID == from && was.fits(s.past) {
			now = memory{Seen: s.sighting()}
		} else if told := s.Memories[member.ID].Seen; member.ID != r.ID && told.isAfter(was.Seen) && told.isAfter(was.Told) {
			now.Told = told
		}
		if now != was {
			if state.Memories == nil {
				state.Memories = map[NodeID]memory{}
			}
			state.Memories[member.ID], r.storage.unsaved = now, true
			urgent = urgent || now.Seen.ID != was.Seen.ID || now.Told.ID != was.Told.ID && now.Told.ID != 0 && now.Told.ID != now.Seen.ID
		}
	}
	if urgent {
		return r.storage.save()
	}
	return nil
}

// saveInLull runs once a round.
func (r *Replica) saveInLull() error {
	tail := r.Journal.Tail().Index
	lull := tail == r.lastTail
	if r.lastTail = tail; lull && r.storage.unsaved {
		return r.storage.save()
	}
	return nil
}
