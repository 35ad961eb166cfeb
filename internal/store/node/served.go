package node

import (
	"fmt"
	"time"

	"github.com/tenor/tenor/unit"
)

// GivenTimes checks the times that a file or a program gives to commands. In a venue that has
// been served, one that is ahead of the clock would close markets and end trades for good.
type GivenTimes struct {
	keeper *Timekeeper // nil if any time will do
	last   unit.Time
	hint   string
}

// GivenTimes is for a node that has taken no command yet. The hint says how to go on regardless.
//
// A backup and the first release keep no clock file, so a command on a link shows a served venue too.
func (n *Node) GivenTimes(allowFuture bool, hint string) GivenTimes {
	s := n.store
	if _, err := s.config.files().Stat(s.config.clockPath()); allowFuture || err != nil && !s.machine.HasHadLinkCommands() {
		return GivenTimes{}
	}
	return GivenTimes{s.KeepTime(Timekeeping{}), n.LastTime(), hint}
}

// Check lets pass any time that the journal has already reached.
func (g GivenTimes) Check(at unit.Time) error {
	if g.keeper == nil || at <= g.last {
		return nil
	}
	now := g.keeper.Now()
	if ahead := time.Duration(at - now); ahead > g.keeper.Tolerance() {
		return fmt.Errorf("the time %s is %s ahead of the clock, and this venue has been served: it would close markets "+
			"and end trades for good, so correct the time, or %s", at, ahead.Round(time.Second), g.hint)
	}
	return nil
}
