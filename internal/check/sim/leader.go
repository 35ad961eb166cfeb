package sim

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// leadership models the parts of a leader that are goroutines: the sequencer, the
// gateway, and the cluster's wait for a commit. As there, one batch is on its way
// at a time, and its events are published only if the term has not ended.
type leadership struct {
	*server
	term    uint64
	live    *node.Stepped
	waiting []arrival
	flight  *flight
	logins  map[*client]message.LinkID // zero until its connect has been applied
	renewed sequencer.Seq              // the last command that renews a grace period, which answers no client
}

type arrival struct {
	received unit.Time
	record   []byte
}

// flight is a batch that has yet to be acknowledged.
type flight struct {
	index   uint64
	began   time.Duration
	members replica.Membership
	first   sequencer.Seq
	events  [][]byte // of each command applied
}

// playRole reports whether it has changed the journal.
func (s *server) playRole() bool {
	status := replica.Status{Leading: true, Settled: true}
	if s.replica != nil {
		status = s.replica.Status()
	}
	if l := s.lead; l != nil && l.flight != nil && status.Term == l.term && status.Leader == status.ID && s.checked.Index >= l.flight.index {
		l.publish(status.Membership)
	}
	if l := s.lead; l != nil && (!status.Leading || status.Term != l.term) {
		if s.lead = nil; l.flight != nil {
			s.world.count("leader deposed with a batch on its way", s)
		}
	}
	if s.followRole(status); s.lead == nil && status.Leading && status.Settled && s.hasHeardClocks() {
		s.takeLead(status.Term)
	}
	return s.process != nil && s.lead != nil && s.lead.propose(status.Membership)
}

func (s *server) takeLead(term uint64) {
	w := s.world
	w.note("node %d leads in term %d", s.id, term)
	w.history.checkLeader(s, term)
	live, err := s.store.GoLiveStepped(s.time, node.Live{Grace: w.calendar.speed * time.Second})
	if err != nil {
		s.refuseToLead(err)
		return
	}
	s.checkStillIgnoring()
	s.lead = &leadership{server: s, term: term, live: live, logins: map[*client]message.LinkID{}}
	_, last, lastTime := s.store.Venue()
	if s.time.Now() < unit.Time(lastTime) {
		w.count("new leader with a slower clock", s)
	}
	if s.lead.renewed = last + sequencer.Seq(len(live.Renewals)); len(live.Renewals) != 0 {
		w.count("grace renewed", s)
	}
	for _, command := range live.Renewals {
		s.lead.waiting = append(s.lead.waiting, arrival{unit.Time(lastTime), command.Append(message.Origin{}.Append(nil))})
	}
	for _, command := range live.HangUps {
		s.lead.add(message.Origin{}, command.Append(nil))
	}
}

func (l *leadership) isBusy() bool {
	return l.flight != nil || len(l.waiting) != 0 || l.live.TickIsDue()
}

func (l *leadership) add(origin message.Origin, command []byte) {
	l.waiting = append(l.waiting, arrival{l.stamp(), append(origin.Append(nil), command...)})
}

func (l *leadership) tick() {
	if l.live.TickIsDue() && l.flight == nil {
		l.add(message.Origin{}, new(message.Tick).Append(nil))
	}
}

// encodeBatch writes the format that sequencer.Batch documents.
func encodeBatch(first sequencer.Seq, before sequencer.Time, commands []arrival) journal.Batch {
	le := binary.LittleEndian
	data := le.AppendUint64(nil, uint64(before))
	for _, c := range commands {
		data = append(le.AppendUint64(le.AppendUint32(data, uint32(len(c.record))), uint64(c.received)), c.record...)
	}
	return journal.Batch{First: journal.Seq(first), Count: len(commands), Data: data}
}

func (l *leadership) propose(members replica.Membership) bool {
	if l.flight != nil || len(l.waiting) == 0 {
		return false
	}
	_, last, lastTime := l.store.Venue()
	if first := &l.waiting[0]; last == 0 { // as a node's sender founds a venue
		first.record = append(founding.AppendMark(nil, uint16(rules.Newest)), first.record...)
	}
	j, batch := l.store.Journal(), encodeBatch(last+1, lastTime, l.waiting)
	l.flight, l.waiting = &flight{index: j.Tail().Index + 1, began: l.world.now, members: members, first: last + 1}, nil
	var err error
	if l.replica == nil {
		err = j.Append(batch.First, batch.Count, batch.Data)
	} else {
		l.flight.index, err = l.replica.Propose(l.term, batch)
	}
	if errors.Is(err, replica.ErrNotLeader) {
		l.lead = nil
	} else if err != nil && !l.disk.failed.Load() {
		fail(checkRuns, "node %d cannot journal a batch: %w", l.id, err)
	}
	return err == nil || l.disk.failed.Load()
}

func (s *server) applied(seq sequencer.Seq, events []byte) {
	s.world.history.compareEvents(s.id, seq, events)
	if s.lead != nil && s.lead.flight != nil {
		s.lead.flight.events = append(s.lead.flight.events, bytes.Clone(events))
	}
}

func (l *leadership) publish(members replica.Membership) {
	f := l.flight
	if l.flight = nil; l.replica != nil && !l.isHeardBy(f.members, f.began) && !l.isHeardBy(members, f.began) {
		fail(checkCutOff, "node %d acknowledges entry %d, and no majority has reached it since it proposed that", l.id, f.index)
	}
	for i, events := range f.events {
		seq := f.first + sequencer.Seq(i)
		l.world.history.published(l.term, seq, events)
		if seq > l.renewed {
			l.tell(seq, events)
		}
	}
}

func (l *leadership) isHeardBy(members replica.Membership, since time.Duration) bool {
	var voters, heard int
	for _, member := range members.Members {
		if member.Role == replica.Voter {
			if voters++; member.ID == l.id || l.heard[member.ID] >= since {
				heard++
			}
		}
	}
	return 2*heard > voters
}

var (
	connectedCode     = new(message.Connected).Append(nil)[0]
	clockAcceptedCode = new(message.ClockAccepted).Append(nil)[0]
)

// tell answers the sender of one command.
func (l *leadership) tell(seq sequencer.Seq, events []byte) {
	var origin message.Origin
	for r := range venue.Records(events) {
		if r.Origin.Link != 0 {
			origin = r.Origin
		}
		switch r.Event[0] {
		case clockAcceptedCode:
			l.live.AcceptLeap()
			l.ignoring = 0
		case connectedCode:
			l.welcome(decode(r).(*message.Connected))
		}
	}
	for _, c := range l.world.clients {
		if origin.Link != 0 && l.logins[c] == origin.Link {
			l.world.network.carry(func() { c.hearAnswer(origin.Number, answer{seq, events}) })
		}
	}
}

func (l *leadership) welcome(e *message.Connected) {
	v, _, _ := l.store.Venue()
	link, _ := v.Link(e.LinkName)
	c := l.world.clients[slices.IndexFunc(l.world.clients, func(c *client) bool { return c.name == e.LinkName })]
	l.logins[c] = link.ID
	l.world.network.carry(func() { c.hearWelcome(l.server, link.ID, e.LastNumber) })
}
