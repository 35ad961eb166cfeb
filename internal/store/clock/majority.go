package clock

import (
	"slices"
	"time"

	"github.com/tenor/tenor/unit"
)

// Node is a node's number in its cluster.
type Node uint64

// Reading is what a node tells the others of its clock. The zero Reading stands for a
// node of the first release, which tells nothing.
type Reading struct {
	// These are a unit.Time's number, since a wrong clock may show what that cannot print.
	Wall  int64 `json:"wall"`
	Venue int64 `json:"venue"` // the time at which it would have the venue go on
	Sure  bool  `json:"sure"`  // Venue rests on more than its own wall clock
}

// witness is a node's latest Reading.
type witness struct {
	wall, venue origin
	sure, mute  bool
	heard       time.Duration
}

// leastMemory is how long a Reading counts, however small the leap that is allowed.
const leastMemory = 5 * time.Second

func (c *Clock) isFresh(w witness, m moment) bool {
	return m.elapsed-w.heard <= max(c.limits.MaxLeap, leastMemory)
}

// SetVoters says whose clocks count.
func (c *Clock) SetVoters(voters []Node) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.voters = voters
	c.alone.Store(len(voters) == 1 && voters[0] == c.self)
}

// Reading returns what to tell the other nodes now.
func (c *Clock) Reading() Reading {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	own := c.own(m)
	return Reading{int64(own.wall.at(m.elapsed)), int64(own.venue.at(m.elapsed)), own.sure}
}

func (c *Clock) own(m moment) witness {
	if c.sure {
		return witness{wall: m.wall, venue: c.venue.get(), sure: true}
	}
	return witness{wall: m.wall, venue: c.guess(m)}
}

// Hear takes another node's Reading. One that was delayed can only seem early, which is the safe side.
func (c *Clock) Hear(from Node, r Reading) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	for node, w := range c.peers {
		if !c.isFresh(w, m) {
			delete(c.peers, node)
		}
	}
	c.peers[from] = witness{originOf(unit.Time(r.Wall), m.elapsed), originOf(unit.Time(r.Venue), m.elapsed), r.Sure, r == Reading{}, m.elapsed}
	if c.leading {
		c.step(m)
	}
}

// HearLeader takes the time of a leader that is serving. It carries over a change of leader what
// no wall clock can: that the venue has not been down, and that a leap is being ignored.
func (c *Clock) HearLeader(from Node, now unit.Time) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.served = true
	if leader := c.peers[from]; !c.leading && (leader.sure || leader.mute) {
		c.moveTo(originOf(now, c.read().elapsed))
		c.sure, c.held = true, Memory{}
	}
}

// poll is what the voters that are being heard say.
type poll struct {
	walls, venues, sure []origin
	quorum              int // of the clocks that there are to count, or zero if a majority is not being heard
	complete            bool
}

func (c *Clock) poll(m moment) (p poll) {
	heard := 0
	for _, voter := range c.voters {
		w, known := c.peers[voter]
		if voter == c.self {
			w = c.own(m)
		} else if !known || !c.isFresh(w, m) {
			continue
		}
		if heard++; w.mute {
			continue
		}
		if p.walls, p.venues = append(p.walls, w.wall), append(p.venues, w.venue); w.sure {
			p.sure = append(p.sure, w.venue)
		}
	}
	if majority := len(c.voters)/2 + 1; heard >= majority {
		p.quorum = min(majority, len(p.walls))
	}
	p.complete = heard == len(c.voters)
	return p
}

// span returns the latest time that a majority has reached, and the earliest that a majority has
// not passed. With three of three both are the middle one, and with two of three they are the two.
func (p poll) span(times []origin) (reached, notPassed origin) {
	slices.Sort(times)
	return times[len(times)-p.quorum], times[p.quorum-1]
}

func clamp(o, low, high origin) origin { return min(max(o, low), high) }

// majorityTime is this node's wall clock if a majority bears that out. Otherwise it is the
// venue's time, moved no further than a majority's wall clocks demand.
func (c *Clock) majorityTime(m moment) origin {
	p, venue := c.poll(m), c.venue.get()
	if p.quorum == 0 || len(p.walls) == 1 && !c.alone.Load() && venue.aheadOf(p.walls[0]) > c.limits.MaxLeap {
		return venue // beside nodes of the first release too, one clock does not stop it
	}
	reached, notPassed := p.span(p.walls)
	if m.wall.aheadOf(reached) <= c.Tolerance() && notPassed.aheadOf(m.wall) <= c.Tolerance() {
		return m.wall
	}
	return clamp(venue, reached, notPassed)
}

// agreedStart is where the voters would have the venue go on. If they differ, and none
// of them has kept the venue's time, it is the earlier, and is not sure.
func (c *Clock) agreedStart(m moment) (start origin, sure bool) {
	p := c.poll(m)
	if p.quorum == 0 {
		return c.steady.get(), c.sure
	}
	reached, notPassed := p.span(p.venues)
	if len(p.sure) != 0 {
		return clamp(slices.Max(p.sure), reached, notPassed), true
	}
	return reached, notPassed.aheadOf(reached) <= c.limits.MaxLeap
}

// Readiness says whether a node has heard enough to call Lead.
type Readiness int

const (
	Unheard  Readiness = iota // no majority has told its time, so it must wait
	Doubtful                  // another voter could settle the time, and is worth a short wait
	Ready
)

// Readiness is for a node that has been elected.
func (c *Clock) Readiness() Readiness {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	p := c.poll(m)
	if p.quorum == 0 {
		return Unheard
	}
	if _, sure := c.agreedStart(m); p.complete || sure && (len(p.sure) != 0 || 2*len(p.walls) > len(c.voters)) {
		return Ready
	}
	return Doubtful
}

// Status is what an operator should know of the clocks.
type Status struct {
	Ignored time.Duration          // the leap that waits for accept_clock
	Split   bool                   // a majority is being heard, and no majority agrees
	Offsets map[Node]time.Duration // how far each wall clock is ahead of the majority's time
}

// Status covers this node, and the others that are being heard.
func (c *Clock) Status() Status {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	m := c.read()
	to := c.majorityTime(m)
	s := Status{Ignored: c.leapTo(to), Offsets: map[Node]time.Duration{c.self: m.wall.aheadOf(to)}}
	for node, w := range c.peers {
		if !w.mute && c.isFresh(w, m) {
			s.Offsets[node] = w.wall.aheadOf(to)
		}
	}
	if p := c.poll(m); p.quorum != 0 {
		reached, notPassed := p.span(p.walls)
		s.Split = notPassed.aheadOf(reached) > c.Tolerance()
	}
	return s
}
