package node

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// gate is what a Node's senders share, to keep out of the journal whatever a program
// that has only the venue's rule version could not read. Even a command that the venue
// refuses would stop such a program.
//
// Its version is that at the end of the input ring, ahead of the state machine's. If an
// upgrade is never committed, nor is anything behind it, and the next Node starts afresh.
type gate struct {
	rules sharedVersion
	// unmarked holds until the first record of a new journal has its place in the ring.
	unmarked atomic.Bool
	// turn is held from the judging of a record until it has its place, by the records
	// whose order matters: the first, an upgrade, and a change in who may send one.
	turn sync.Mutex
}

// open starts a new venue at the newest version that all its members can follow.
func (g *gate) open(s *Store) {
	version := s.machine.Rules()
	if s.machine.seq == 0 {
		version = s.support().common()
		g.unmarked.Store(version > rules.First)
	}
	g.rules.store(version)
}

// versionFor returns the rule version that a program needs, to carry out a command.
func versionFor(command message.Command) message.RuleVersion {
	if upgrade, ok := command.(*message.UpgradeRules); ok {
		return max(message.VersionOf(command), upgrade.To)
	}
	return message.VersionOf(command)
}

// admit queues the record of a command, or its refusal if that needs later rules than the venue's.
func (s *Sender) admit(received unit.Time, origin message.Origin, command message.Command, record []byte) error {
	needs := versionFor(command)
	if needs > s.rules {
		s.rules = s.node.Rules()
	}
	switch c := command.(type) {
	case *message.UpgradeRules:
		if needs > s.rules {
			return s.inTurn(func() error { return s.upgrade(received, origin, c, record) })
		}
	case *message.BeginEpoch:
		if origin.Link == 0 { // the venue's own, which cannot wait for an upgrade
			return s.queue(received, record)
		}
	case *message.SetUser, *message.RemoveUser:
		if needs <= s.rules && s.rules < rules.Newest {
			return s.inTurn(func() error { return s.place(received, record) })
		}
	}
	if needs > s.rules {
		record = refusalOf(origin, fmt.Sprintf("%s needs rule version %d, and the venue has version %d: an operator can send upgrade_rules",
			command.Type(), needs, s.rules))
	}
	return s.queue(received, record)
}

func refusalOf(origin message.Origin, cause string) []byte {
	return (&message.Unreadable{Cause: message.NoteOf(cause)}).Append(origin.Append(nil))
}

// queue takes a record that has been admitted. No sender holds one back while the journal
// lacks its first, which is how the marked one comes before them all.
func (s *Sender) queue(received unit.Time, record []byte) error {
	if s.mayBeFirst {
		s.mayBeFirst = false
		if s.node.gate.unmarked.Load() {
			err := s.inTurn(func() error { return s.place(received, record) })
			s.mayBeFirst = err != nil
			return err
		}
	}
	return s.add(received, record)
}

func (s *Sender) inTurn(step func() error) error {
	s.node.gate.turn.Lock()
	defer s.node.gate.turn.Unlock()
	return step()
}

// place gives a record its place in the ring now, with the mark if it is the journal's first. It needs the turn.
func (s *Sender) place(received unit.Time, record []byte) error {
	g := &s.node.gate
	if g.unmarked.Load() {
		record = append(founding.AppendMark(nil, uint16(g.rules.load())), record...)
	}
	if err := s.add(received, record); err != nil {
		return err
	}
	if err := s.Flush(); err != nil {
		return err
	}
	g.unmarked.Store(false)
	return nil
}

// upgrade journals a command that is sure to raise the version, and otherwise its refusal. It needs the turn.
func (s *Sender) upgrade(received unit.Time, origin message.Origin, c *message.UpgradeRules, record []byte) error {
	n := s.node
	if versionFor(c) <= n.Rules() { // another sender has just done it
		return s.place(received, record)
	}
	// The venue must have applied all that comes before, for its answer to hold.
	if err := s.Flush(); err != nil {
		return err
	}
	if err := n.Drain(); err != nil {
		return err
	}
	var objection string
	if err := n.Inspect(func(v *venue.Venue, _ message.Seq) { objection = objectionToSender(v, origin) }); err != nil {
		return err
	}
	if objection == "" {
		objection = objectionToVersion(n.Rules(), c.To, n.store.support())
	}
	if objection != "" {
		return s.place(received, refusalOf(origin, c.Type()+": "+objection))
	}
	if err := s.place(received, record); err != nil {
		return err
	}
	n.gate.rules.store(c.To)
	s.rules = c.To
	return nil
}

func objectionToSender(v *venue.Venue, origin message.Origin) string {
	if !v.MayOperate(origin.Link) {
		return "only an operator may send it"
	}
	if !v.IsNext(origin) {
		return "it is not the next command of a link that is connected"
	}
	return ""
}

func objectionToVersion(from, to message.RuleVersion, members Support) string {
	switch {
	case to > rules.Newest:
		return fmt.Sprintf("there is no rule version %d in this release, whose newest is %d", to, rules.Newest)
	case to <= from:
		return fmt.Sprintf("the venue has rule version %d already, and to must be a later one", from)
	case to > members.common():
		return fmt.Sprintf("not every member of the cluster can follow rule version %d: %s", to, members.obstacles(to))
	}
	return ""
}
