package node

import (
	"cmp"
	"time"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// renewGraces starts each grace period again, since no client could resume while nobody served.
//
// It resumes the link and ends it once more, which every rule version can follow. That must come
// before any other command, and at the journal's last time, or a period that is over would end first.
func (n *Node) renewGraces(live Live) error {
	var renewals []message.Command
	var then unit.Time
	now, s := n.Now(), n.store
	err := n.Inspect(func(v *venue.Venue, last message.Seq) {
		then = v.Now()
		grace := GraceSeconds(time.Duration(max(now-then, 0)) + cmp.Or(live.Grace, DefaultGrace))
		// A single node that is stopped on purpose leaves a snapshot, and its clients' time runs on.
		stopped := s.journal.State() == nil && s.keeper.snapshotted == sequencer.Seq(last)
		for _, g := range v.Graces() {
			if !stopped || g.Ends > now {
				renewals = append(renewals, &g.Resume, &message.Disconnect{LinkName: g.Resume.LinkName, GraceSeconds: grace})
			}
		}
	})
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
