package node

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/founding"
	"github.com/tenor/tenor/internal/input/secret/secrettest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// gated is a node whose cluster is whatever the test says.
type gated struct {
	*Node
	t       *testing.T
	told    tape
	members atomic.Pointer[Support]
}

func lead(t *testing.T, members Support) *gated {
	g := &gated{t: t}
	g.members.Store(&members)
	s, err := OpenStore(Config{Dir: "venue", FS: vfs.NewMem()})
	require.NoError(t, err)
	s.ConsultMembers(func() Support { return *g.members.Load() })
	g.Node, err = s.Lead(replay.Log(s.Journal()))
	require.NoError(t, err)
	g.Listen(g.told.add)
	t.Cleanup(func() {
		assert.NoError(t, g.Close())
		assert.NoError(t, s.Close())
	})
	return g
}

const operatorLink, readerLink, deputyLink message.LinkID = 1, 2, 3

func account(user message.User, role message.Role) *message.SetUser {
	return &message.SetUser{Account: message.Account{User: user, Role: role, Participants: []message.Participant{"A"}}, SecretHash: secrettest.Hash("a secret for a test")}
}

// leadAtFirstRules has a venue that could be upgraded, with those three links connected.
func leadAtFirstRules(t *testing.T) *gated {
	g := lead(t, Support{1: rules.First})
	connect := func(user message.User) message.Command {
		return &message.Connect{LinkName: message.LinkName{User: user, Link: "link"}, Token: 1}
	}
	require.NoError(t, g.SetUp(&message.AddParticipant{Participant: "A"},
		account("olga", message.Operator), account("rita", message.ReadOnly), account("dan", message.Operator),
		connect("olga"), connect("rita"), connect("dan")))
	g.members.Store(&Support{1: rules.Newest, 2: rules.Newest})
	return g
}

// answer returns the events of one command, in JSON.
func (g *gated) answer(origin message.Origin, command message.Command) (text string) {
	sender := g.NewSender()
	require.NoError(g.t, sender.Add(morning, origin, command))
	require.NoError(g.t, sender.Flush())
	require.NoError(g.t, g.Drain())
	last, events := g.told.read()
	for record := range venue.Records(events) {
		if record.Seq == last {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(g.t, err)
			text += string(message.AppendEventJSON(nil, record.Stamp, event))
		}
	}
	return text
}

// journaled returns the mark of each record, and its command.
func (g *gated) journaled() (marks []message.RuleVersion, commands []message.Command) {
	require.NoError(g.t, g.Drain())
	for b, err := range g.History().Batches(1) {
		require.NoError(g.t, err)
		for r := range (sequencer.Batch{First: sequencer.Seq(b.First), Count: b.Count, Data: b.Data}).Records() {
			mark, _ := founding.Split(r.Command)
			_, encoded, err := message.SplitOrigin(r.Command)
			require.NoError(g.t, err)
			command, err := message.DecodeCommand(encoded)
			require.NoError(g.t, err)
			marks, commands = append(marks, message.RuleVersion(mark)), append(commands, command)
		}
	}
	return marks, commands
}

// applied returns the state machine's version, which must be the gate's.
func (g *gated) applied() (version message.RuleVersion) {
	require.NoError(g.t, g.Drain())
	require.NoError(g.t, g.Inspect(func(v *venue.Venue, _ message.Seq) { version = v.Rules() }))
	require.Equal(g.t, version, g.Rules())
	return version
}

func (g *gated) requireOnlyFirstRules() {
	g.t.Helper()
	require.Equal(g.t, rules.First, g.applied())
	marks, commands := g.journaled()
	require.Zero(g.t, slices.Max(marks))
	for _, command := range commands {
		require.Equal(g.t, rules.First, message.VersionOf(command), command.Type())
	}
}

var cancelRecord = (&message.Cancel{Participant: "A", ID: 1}).Append(message.Origin{}.Append(nil))

func TestOnlyTheFirstRecordIsMarkedWhicheverSenderHasIt(t *testing.T) {
	const senders = 8
	for range 20 {
		g := lead(t, nil)
		assert.Equal(t, rules.Newest, g.Rules(), "for preparing the first command")
		var sending sync.WaitGroup
		for range senders {
			sender := g.NewSender()
			sending.Go(func() {
				assert.NoError(t, sender.AddRecord(morning, cancelRecord))
				assert.NoError(t, sender.Add(morning, message.Origin{}, &message.Tick{}))
				assert.NoError(t, sender.Flush())
			})
		}
		sending.Wait()
		want := make([]message.RuleVersion, 2*senders)
		want[0] = rules.Newest
		marks, _ := g.journaled()
		require.Equal(t, want, marks)
		require.Equal(t, rules.Newest, g.applied())
	}
}

func TestAFirstRecordThatIsTooLargeLeavesTheMarkToTheNext(t *testing.T) {
	g := lead(t, nil)
	sender := g.NewSender()
	require.ErrorIs(t, sender.AddRecord(morning, slices.Concat(cancelRecord, make([]byte, sequencer.MaxCommandBytes))), sequencer.ErrTooLarge)
	require.NoError(t, sender.AddRecord(morning, cancelRecord))
	require.NoError(t, sender.Flush())
	assert.Equal(t, rules.Newest, g.applied())
}

func TestAVenueStartsAtRulesThatEveryMemberIsKnownToFollow(t *testing.T) {
	for _, other := range []message.RuleVersion{0, rules.First} {
		g := lead(t, Support{1: rules.Newest, 2: other})
		require.NoError(t, g.Send(&message.Tick{}))
		g.requireOnlyFirstRules()
	}
	g := lead(t, Support{1: rules.Newest, 2: rules.Newest + 1})
	require.NoError(t, g.Send(&message.Tick{}))
	assert.Equal(t, rules.Newest, g.applied())
}

func TestAMarkCannotBeForged(t *testing.T) {
	for want, members := range map[message.RuleVersion]Support{rules.First: {1: rules.First}, rules.Newest: nil} {
		g := lead(t, members)
		sender := g.NewSender()
		require.NoError(t, sender.AddRecord(morning, append(founding.AppendMark(nil, uint16(rules.Newest+1)), cancelRecord...)))
		require.NoError(t, sender.Flush())
		assert.Equal(t, want, g.applied())
		_, commands := g.journaled()
		assert.IsType(t, new(message.Unreadable), commands[0])
	}
}

func TestAnUpgradeThatWouldFailIsNotJournaled(t *testing.T) {
	next := message.Origin{Link: operatorLink, Number: 1}
	for name, c := range map[string]struct {
		origin  message.Origin
		to      message.RuleVersion
		members Support
		want    string
	}{
		"from a reader":     {message.Origin{Link: readerLink, Number: 1}, rules.Newest, nil, "only an operator may send it"},
		"to what it has":    {next, rules.First, nil, "has rule version 1 already"},
		"unprepared":        {next, 0, nil, "to must be a later one"},
		"to an unknown one": {next, rules.Newest + 1, nil, fmt.Sprintf("there is no rule version %d in this release", rules.Newest+1)},
		"too soon": {
			message.Origin{}, rules.Newest, Support{1: rules.Newest, 2: rules.First, 3: 0},
			fmt.Sprintf(`rule version %d: node 2 supports only version 1, node 3 is not being heard"`, rules.Newest),
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := leadAtFirstRules(t)
			g.members.Store(&c.members)
			answer := g.answer(c.origin, &message.UpgradeRules{To: c.to})
			assert.Contains(t, answer, `"reason":"unreadable"`)
			assert.Contains(t, answer, c.want)
			g.requireOnlyFirstRules()
		})
	}
}

func TestAnUpgradeOutOfTurnIsNotJournaled(t *testing.T) {
	g := leadAtFirstRules(t)
	g.answer(message.Origin{Link: operatorLink, Number: 1}, &message.AcceptClock{})
	for _, origin := range []message.Origin{{Link: operatorLink, Number: 1}, {Link: operatorLink, Number: 3}, {Link: 99, Number: 1}} {
		assert.Empty(t, g.answer(origin, &message.UpgradeRules{To: rules.Newest}), "the venue ignores %v", origin)
	}
	g.requireOnlyFirstRules()
}

func TestAnUpgradeCannotPassItsSendersLossOfRights(t *testing.T) {
	for _, loss := range []message.Command{account("dan", message.Trader), &message.RemoveUser{User: "dan"}} {
		g := leadAtFirstRules(t)
		other := g.NewSender()
		require.NoError(t, other.Add(morning, message.Origin{Link: operatorLink, Number: 1}, loss)) // and not flushed
		assert.Contains(t, g.answer(message.Origin{Link: deputyLink, Number: 1}, &message.UpgradeRules{To: rules.Newest}), `"rejected"`)
		g.requireOnlyFirstRules()
	}
}

func TestWhatFollowsAnUpgradeMeetsTheNewRules(t *testing.T) {
	g := leadAtFirstRules(t)
	sender, other, upgrade := g.NewSender(), g.NewSender(), &message.UpgradeRules{To: rules.Newest}
	require.NoError(t, sender.Add(morning, message.Origin{Link: operatorLink, Number: 1}, &message.AcceptClock{}))
	require.NoError(t, sender.Add(morning, message.Origin{Link: operatorLink, Number: 2}, upgrade))
	assert.Equal(t, rules.Newest, g.Rules(), "before any flush")
	// Only the new rules have the command, and now the venue itself may refuse it.
	require.NoError(t, other.Add(morning, message.Origin{Link: readerLink, Number: 1}, upgrade))
	require.NoError(t, other.Flush())
	_, commands := g.journaled()
	assert.Equal(t, []message.Command{&message.AcceptClock{}, upgrade, upgrade}, commands[len(commands)-3:])
	assert.Equal(t, rules.Newest, g.applied())

	assert.Contains(t, g.answer(message.Origin{}, &message.UpgradeRules{To: rules.First}), "cannot go back")
	assert.Contains(t, g.answer(message.Origin{}, &message.UpgradeRules{To: rules.Newest + 1}), "there is no rule version")
	assert.Equal(t, rules.Newest, g.applied())
}

func TestACommandOfLaterRulesIsRefusedWithTheRemedy(t *testing.T) {
	g := leadAtFirstRules(t)
	g.gate.rules.store(0) // to which every command is later
	sender := g.NewSender()
	require.NoError(t, sender.AddRecord(morning, cancelRecord))
	require.NoError(t, sender.Add(morning, message.Origin{}, &message.Tick{}))
	require.NoError(t, sender.Flush())
	_, commands := g.journaled()
	assert.Equal(t, []message.Command{
		&message.Unreadable{Cause: "cancel needs rule version 1, and the venue has version 0: an operator can send upgrade_rules"},
		&message.Unreadable{Cause: "tick needs rule version 1, and the venue has version 0: an operator can send upgrade_rules"},
	}, commands[len(commands)-2:])
}

func TestTheGateCostsAnOrderNoAllocation(t *testing.T) {
	record := workload(1)[5].Append(message.Origin{}.Append(nil))
	for _, g := range []*gated{lead(t, nil), leadAtFirstRules(t)} {
		sender := g.NewSender()
		add := func() { _ = sender.AddRecord(morning, record) } // Flush reports any failure
		for range 100 {                                         // so that its buffer has grown
			add()
		}
		require.NoError(t, sender.Flush())
		require.NoError(t, g.Drain())
		assert.Zero(t, testing.AllocsPerRun(90, add))
	}
}

func TestTheStatusSaysWhatCanBeHadAndWhatHoldsItBack(t *testing.T) {
	assert.Equal(t, fmt.Sprintf("rule version %d, the newest", rules.Newest), ruleStatusOf(rules.Newest, Support{2: 0}).String())
	assert.Equal(t, fmt.Sprintf("rule version 1; version %d is available: an operator can send upgrade_rules", rules.Newest), ruleStatusOf(rules.First, nil).String())
	assert.Equal(t, fmt.Sprintf("rule version 1; version %d is held back: node 2 is not being heard", rules.Newest), ruleStatusOf(rules.First, Support{2: 0}).String())
	assert.Equal(t, "no rule version until its first command", ruleStatusOf(0, nil).String())
}
