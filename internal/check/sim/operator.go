package sim

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/store/tuning"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// unusedHash stands for a secret that nobody logs in with.
const unusedHash = "pbkdf2-sha256$1$salt$VawEblbjCJ/sFpHCJUS2BflBhSFt3gRl5oudV8INrLw"

// operator follows the runbooks: it asks the leader for one change of membership
// after another, until the cluster is as it should be.
type operator struct {
	*world
	clustered bool
	size      int
	remote    replica.NodeID
	upgrading bool // the time has come to upgrade the rules, if they are old
}

// found sets up a single venue, and most often seeds a cluster from it.
func (o *operator) found(w *world, size int) {
	*o = operator{world: w, size: size, clustered: size > 1 || w.oneIn(3)}
	for range size {
		w.addServer()
	}
	j, err := journal.Open(dataDir, tuning.Small(tuning.OnFS(w.servers[0].files, journal.Options{})))
	must(checkRuns, err)
	batch := encodeBatch(1, 0, o.setUp())
	err = j.Append(batch.First, batch.Count, batch.Data)
	if o.clustered {
		w.count(fmt.Sprint("cluster of ", size), nil)
		var others []replica.Member
		for _, s := range w.servers[1:] {
			others = append(others, o.member(s))
		}
		err = errors.Join(err, replica.Seed(j, 1, o.member(w.servers[0]), others))
		o.watch()
	} else {
		w.count("single node", nil)
		w.after(w.between(0, troubleLasts/2), func() { w.leapAndCrash(w.servers[0]) })
	}
	must(checkRuns, errors.Join(err, j.Close()))
	if size > 1 && w.oneIn(2) {
		w.spoilOneClock(pick(w, w.servers...))
	}
	for _, s := range w.servers {
		s.start()
	}
}

func (o *operator) setUp() (commands []arrival) {
	founded := pick(o.world, rules.First, rules.Newest)
	o.after(o.between(time.Second, troubleLasts), func() { o.upgrading = true })
	desk := &message.SetUser{Account: message.Account{User: user, Role: message.Operator, Participants: traffic.Firms}, SecretHash: unusedHash}
	for _, command := range append(traffic.SetUp(), desk, &message.SetSoftware{Software: software}) {
		must(checkRuns, o.rulebooks.Expand(command, founded))
		commands = append(commands, arrival{o.calendar.now(), command.Append(message.Origin{}.Append(nil))})
	}
	commands[0].record = append(founding.AppendMark(nil, uint16(founded)), commands[0].record...)
	return commands
}

// permit plays the leader's gate, which keeps out what needs later rules than the venue's.
func (o *operator) permit(command message.Command) message.Command {
	version := o.history.venue.Rules()
	_, isUpgrade := command.(*message.UpgradeRules)
	switch {
	case version != rules.Newest && o.upgrading:
		o.Happened["rules upgraded part-way"]++
		command = new(message.UpgradeRules)
	case version != rules.Newest && (isUpgrade || message.VersionOf(command) > version):
		return &message.Unreadable{Cause: "it needs later rules"}
	}
	must(checkRuns, o.rulebooks.Expand(command, version))
	return command
}

func (o *operator) member(s *server) replica.Member {
	m := replica.Member{ID: s.id, Address: fmt.Sprint("node-", s.id), Role: replica.Joining}
	if s.id == o.remote {
		m.Role = replica.Remote
	}
	return m
}

func (o *operator) watch() {
	o.after(100*time.Millisecond, o.watch)
	leader := o.leader()
	if leader == nil {
		return
	}
	leader.step(func() {
		members := leader.replica.Status().Membership
		for _, s := range o.servers {
			// A refusal, as from a leader that is busy, only means asking again later.
			if _, in := members.Member(s.id); s.retired && s == leader {
				to, _ := leader.replica.Transfer(0)
				o.note("node %d hands over to node %d, to be removed", s.id, to)
				return
			} else if in && s.retired {
				o.note("removing node %d: refused is %t", s.id, leader.replica.Remove(s.id) != nil)
				return
			} else if !in && !s.retired {
				o.note("adding node %d: refused is %t", s.id, leader.replica.Add(o.member(s)) != nil)
				return
			}
		}
	})
}

// unfinished is nil once every member knows the membership as it should be.
func (o *operator) unfinished() error {
	if !o.clustered {
		return nil
	}
	if o.oldCopy != nil {
		return errors.New("an old copy is yet to be put back")
	}
	if at := slices.IndexFunc(o.servers, func(s *server) bool { return s.stays }); at >= 0 {
		return fmt.Errorf("node %d has not stopped, though it is out of the cluster", o.servers[at].id)
	}
	var want []replica.Member
	for _, s := range o.members() {
		m := o.member(s)
		if m.Role == replica.Joining {
			m.Role = replica.Voter
		}
		want = append(want, m)
	}
	for _, s := range o.members() {
		if s.process == nil {
			return fmt.Errorf("node %d is down", s.id)
		}
		if got := s.replica.Status().Membership.Members; !slices.Equal(got, want) {
			return fmt.Errorf("node %d has the members %v, not %v", s.id, got, want)
		}
	}
	return nil
}

// maySpare reports whether a voter can be lost now. A second loss before the first
// is made good could cost the majority, so that takes a whole cluster.
func (o *operator) maySpare(s *server) bool {
	return o.size != 1 && s.id != o.remote && o.unfinished() == nil
}

// replace retires a voter, with or without its disk.
func (o *operator) replace(s *server) {
	if !o.maySpare(s) {
		return
	}
	switch o.retire(s); o.random.IntN(3) {
	case 0:
		o.count("disk lost", s)
		s.release()
		s.stays = false
	case 1:
		o.count("node removed while down", s)
		s.crash(false)
	}
}

func (o *operator) retire(s *server) {
	s.retired, s.stays = true, true
	o.count("node replaced", s)
	o.addServer().start()
}

func (o *operator) addRemote() {
	if o.clustered && o.remote == 0 {
		s := o.addServer()
		o.remote = s.id
		o.count("remote replica", s)
		s.start()
	}
}
