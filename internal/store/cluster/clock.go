package cluster

import (
	"context"
	"time"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/unit"
)

// doubtTimeouts is how many election timeouts a leader waits for a voter that could settle the time.
// With the start wait and an election before it, a cold start takes under two seconds.
const doubtTimeouts = 2

// VotersOf returns the nodes whose clocks count.
func VotersOf(members replica.Membership) (voters []clock.Node) {
	for _, member := range members.Members {
		if member.Role == replica.Voter {
			voters = append(voters, clock.Node(member.ID))
		}
	}
	return voters
}

// hearClock takes the times in a message. Only a leader that is serving sends its own. The mutex must be held.
func (c *Cluster) hearClock(m replica.Message, sent unit.Time) {
	if m.Report != nil {
		c.clock.Hear(clock.Node(m.From), m.Report.Clock)
	}
	if sent != 0 && m.From == c.status.Leader {
		c.clock.HearLeader(clock.Node(m.From), sent)
	}
}

// withClock adds this node's reading to a report, as late as can be.
func (c *Cluster) withClock(m replica.Message) replica.Message {
	if m.Report != nil {
		m.Report = new(*m.Report)
		m.Report.Clock = c.clock.Reading()
	}
	return m
}

// awaitClocks reports whether this node still leads in a term, once it has heard enough to settle the time.
func (c *Cluster) awaitClocks(ctx context.Context, term uint64) bool {
	doubtEnds, again := time.Now().Add(doubtTimeouts*c.electionTimeout()), time.Tick(c.electionTimeout()/replica.ElectionTicks)
	for {
		if readiness := c.clock.Readiness(); readiness == clock.Ready || readiness == clock.Doubtful && time.Now().After(doubtEnds) {
			return true
		}
		select {
		case <-again:
		case <-ctx.Done():
			return false
		case <-c.life.Done():
			return false
		}
		if v := c.view(); !v.Leading || v.Term != term {
			return false
		}
	}
}
