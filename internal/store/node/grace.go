package node

import (
	"cmp"
	"time"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// graceRenewals start each grace period again, since no client could resume while nobody served.
//
// They resume the link and end it once more, which every rule version can follow. They must come
// before any other command, and at the journal's last time, or a period that is over would end first.
func (s *Store) graceRenewals(live Live, now unit.Time) (renewals []message.Command) {
	v := s.machine.Venue
	grace := GraceSeconds(time.Duration(max(now-v.Now(), 0)) + cmp.Or(live.Grace, DefaultGrace))
	// A single node that is stopped on purpose leaves a snapshot, and its clients' time runs on.
	stopped := s.journal.State() == nil && s.keeper.snapshotted == s.machine.seq
	for _, g := range v.Graces() {
		if !stopped || g.Ends > now {
			renewals = append(renewals, &g.Resume, &message.Disconnect{LinkName: g.Resume.LinkName, GraceSeconds: grace})
		}
	}
	return renewals
}

func (n *Node) renewGraces(live Live) error {
	var renewals []message.Command
	var then unit.Time
	err := n.Inspect(func(v *venue.Venue, _ message.Seq) { then, renewals = v.Now(), n.store.graceRenewals(live, n.Now()) })
	if err != nil {
		return err
	}
	sender := n.NewSender()
	for _, command := range renewals {
		if err := sender.Add(then, message.Origin{}, command); err != nil {
			return err
		}
	}
	return cmp.Or(sender.Flush(), n.Drain())
}
