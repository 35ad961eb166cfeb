//go:build unix

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

const poison = `{"type":"cancel_all","participant":"POISON"}` + "\n"

// faulty is the program whose main is faultyMain.
const faulty = "faulty-tenor"

// faultyMain panics half-way through a command that names POISON, and at every command after one that adds a user called cursed.
func faultyMain() {
	history.PlantedFault = func(m history.Machine, record []byte) {
		_, cursed := m.Account("cursed")
		if cursed && !bytes.Contains(record, []byte("cursed")) || bytes.Contains(record, []byte("POISON")) {
			_ = record[len(record)] //nolint:gocritic // the panic is the point
		}
	}
	main()
}

// haltOf runs a command that must end in a plain error, and returns that.
func haltOf(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	_, stderr, err := runProgram(faulty, stdin, args...)
	require.EqualError(t, err, "exit status 1", stderr)
	return stderr
}

// poisonIn returns the number of the command that a failure names.
func poisonIn(t *testing.T, failure string) string {
	t.Helper()
	named := regexp.MustCompile(`command (\d+) \(cancel_all, from user desk on link main, as its number \d+\).*index out of range.*docs/backup.md#`).FindStringSubmatch(failure)
	require.NotNil(t, named, failure)
	return named[1]
}

// These follow "A fault in Tenor itself" in docs/backup.md.
func TestACommandThatPanics(t *testing.T) {
	t.Parallel()
	for name, test := range map[string]func(t *testing.T){
		"on a single node":      refusesOnASingleNode,
		"in a cluster":          refusesInACluster,
		"that is not committed": refusesWhatMayYetBeCommitted,
		"twice in a row":        refusesSeveralCommands,
		"where it cannot help":  refusesOnlyWhatItShould,
	} {
		t.Run(name, test)
	}
}

// requireOneRefusal follows a desk that has sent a hundred orders, the poison and one more order.
func (d *desk) requireOneRefusal() {
	t := d.site.t
	d.site.must(d.Wait(d.site.ctx, 102))
	require.Len(t, told[*message.Accepted](d), 101)
	require.Len(t, told[*message.Rejected](d), 1)
	assert.Contains(t, told[*message.Rejected](d)[0].Explained().Message, "the operator refused this command")
}

func refusesOnASingleNode(t *testing.T) {
	s, n := startAlone(t, faulty)
	d := s.dial(client.Config{Link: "main"})
	d.trade()
	d.send(poison + orderLine(1000))
	require.ErrorContains(t, n.Wait(s.ctx), "exit status 1")
	seq := poisonIn(t, n.Output())
	assert.Contains(t, n.Output(), "history.Machine.Apply", "the log has the stack")

	backup, restored := t.TempDir(), t.TempDir()
	succeedWith(t, faulty, "", "backup", "--data", n.Dir, "--to", backup)
	for _, args := range [][]string{
		{"serve", "--data", n.Dir, "--listen", "127.0.0.1:0"}, {"verify", "--data", n.Dir}, {"replay", "--data", n.Dir}, {"restore", "--from", backup, "--to", restored},
		{"mend", "--data", n.Dir, "--to", restored}, {"cut", "--data", n.Dir, "--to", restored, "--accept-loss"},
	} {
		assert.Equal(t, seq, poisonIn(t, haltOf(t, "", args...)), args[0])
	}

	mark := filepath.Join(n.Dir, "HIGHWATER")
	oldMark, err := os.ReadFile(mark)
	s.must(err)
	succeedWith(t, faulty, "", "refuse", "--data", n.Dir, "--command", seq)
	s.must(os.WriteFile(mark, oldMark, 0o600)) // as if it had crashed before it moved the mark
	assert.Contains(t, succeedWith(t, faulty, "", "refuse", "--data", n.Dir, "--command", seq), "refused already")
	evidence, err := os.ReadFile(filepath.Join(n.Dir, "REFUSED-"+seq))
	s.must(err)
	assert.Contains(t, string(evidence), "POISON")
	head := printedHead(t, succeedWith(t, faulty, "", "verify", "--data", n.Dir))
	assert.Equal(t, head, printedHead(t, succeedWith(t, faulty, "", "restore", "--from", backup, "--to", restored, "--refuse", seq)))
	assert.Equal(t, head, printedHead(t, succeedWith(t, faulty, "", "mend", "--data", n.Dir, "--to", t.TempDir())))

	s.must(n.Start(s.ctx))
	d.requireOneRefusal()
	s.must(n.Stop(s.ctx))
	n.Flags = append(n.Flags, "--lock-out", "desk")
	s.must(n.Start(s.ctx))
	require.ErrorContains(t, d.awaitEnd(), "locked this user out")
	s.passTime() // others are let in
}

func refusesInACluster(t *testing.T) {
	s := layOutSite(t, "--start-wait", "1s")
	for _, n := range s.Nodes {
		n.Binary = faulty
	}
	s.must(s.Start(s.ctx))
	s.setUp(twoFirms)
	d := s.dial(client.Config{Link: "main"})
	d.trade()
	leader := s.leader()
	absent := s.others(leader)[0]
	absent.Kill()
	d.send(poison + orderLine(1000))
	require.ErrorContains(t, leader.Wait(s.ctx), "exit status 1")
	seq := poisonIn(t, leader.Output())
	for _, n := range s.Nodes {
		n.Kill() // the other follower may or may not have heard that the command is committed
		said := succeedWith(t, faulty, "", "refuse", "--data", n.Dir, "--command", seq)
		assert.Equal(t, n == absent, strings.Contains(said, "nothing to refuse"), said)
	}
	s.must(s.Start(s.ctx))
	d.requireOneRefusal()
	s.must(d.Close())
	s.settle()
	heads := map[string]bool{}
	for _, n := range s.Nodes {
		heads[printedHead(t, succeedWith(t, faulty, "", "verify", "--data", n.Dir))] = true
	}
	assert.Len(t, heads, 1)
}

func refusesWhatMayYetBeCommitted(t *testing.T) {
	t.Parallel()
	const state = `{"version":1,"node":2}`
	leader, follower := t.TempDir(), t.TempDir()
	haltOf(t, poison, "run", "--data", leader, "-")
	var entries []journal.Batch
	laterInJournal(func(j *journal.Journal) error {
		require.NoError(t, appendCommand(j, new(message.Tick).Append(nil)))
		for b, err := range j.Entries(1, 2) {
			require.NoError(t, err)
			b.Data = bytes.Clone(b.Data)
			entries = append(entries, b)
		}
		return nil
	})(t, leader)
	laterInJournal(func(j *journal.Journal) error { return j.Store(entries, []byte(state)) })(t, follower)

	succeedWith(t, faulty, "", "refuse", "--data", follower, "--command", "1")
	succeedWith(t, faulty, "", "refuse", "--data", leader, "--command", "1")
	head := printedHead(t, succeedWith(t, faulty, "", "verify", "--data", leader))
	laterInJournal(func(j *journal.Journal) error {
		assert.Equal(t, head, fmt.Sprintf("2:%x", j.Tail().Hash))
		assert.Zero(t, j.Committed())
		assert.Equal(t, state, string(j.State()))
		return j.Check()
	})(t, follower)
}

func refusesSeveralCommands(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	assert.Contains(t, haltOf(t, poison+poison+alwaysOpen+orderLine(1), "run", "--data", dir, "-"), "command 1 (cancel_all, from the venue itself")
	// The node stopped at once, so the rest are put after the first by hand.
	laterInJournal(func(j *journal.Journal) error {
		return appendCommand(j, (&message.CancelAll{Participant: "POISON"}).Append(nil))
	})(t, dir)
	assert.Contains(t, haltOf(t, "", "refuse", "--data", dir, "--command", "2"), "does not halt at command 2")
	next := regexp.MustCompile(`still halts, at another command: command (\d+)`)
	refused := 0
	for seq := "1"; seq != ""; refused++ {
		_, stderr, err := runProgram(faulty, "", "refuse", "--data", dir, "--command", seq)
		if seq = ""; err != nil {
			require.Regexp(t, next, stderr)
			seq = next.FindStringSubmatch(stderr)[1]
		}
	}
	assert.GreaterOrEqual(t, refused, 2)
	assert.Len(t, journaled(t, dir, "rejected"), refused)
	assert.Contains(t, succeedWith(t, faulty, `{"type":"upgrade_rules"}`, "run", "--data", dir, "-"), "already", "the founding mark is kept")
}

func refusesOnlyWhatItShould(t *testing.T) {
	t.Parallel()
	applied, cursed := t.TempDir(), t.TempDir()
	succeed(t, poison, "run", "--data", applied, "-")
	refusedWith(t, "without a fault", "refuse", "--data", applied, "--command", "1")
	assert.Contains(t, haltOf(t, "", "refuse", "--data", applied, "--command", "1"), "was once carried out")
	refusedWith(t, "no journal found", "refuse", "--data", filepath.Join(applied, "mistyped"), "--command", "1")

	curse := fmt.Sprintf(`{"type":"set_user","user":"cursed","role":"operator","secret":%q}`, deskSecret)
	haltOf(t, curse+"\n"+`{"type":"tick"}`, "run", "--data", cursed, "-")
	assert.Contains(t, haltOf(t, "", "refuse", "--data", cursed, "--command", "2"), "in a timer or in the state")
	assert.Contains(t, haltOf(t, "", "verify", "--data", cursed), "command 2 (tick")
}
