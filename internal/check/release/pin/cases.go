package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/check/release"
	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

const randomCases, upgradedCases, randomCommands = 8, 2, 2500

var randomStart = unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)

// cases has the program journal each scenario, and some random days.
func (s set) cases(scenarios []string) (cases []release.Case) {
	for _, path := range scenarios {
		name := filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
		cases = append(cases, s.caseOf(name, s.newDir(), commandLines(got(os.ReadFile(path)))))
	}
	for seed := range uint64(randomCases) {
		cases = append(cases, s.caseOf(fmt.Sprint("random days ", seed), s.newDir(), randomDays(seed, rules.Newest)))
	}
	for seed := range uint64(upgradedCases) {
		cases = append(cases, s.upgradedCase(seed))
	}
	return cases
}

// commandLines leaves out comments and commands that are yet to be built, and gives
// a time to a scenario that is meant for a live venue.
func commandLines(scenario []byte) [][]byte {
	lines := slices.DeleteFunc(slices.Collect(bytes.Lines(scenario)), func(line []byte) bool {
		_, _, err := message.ParseCommand(line)
		return err != nil
	})
	if !bytes.Contains(lines[0], []byte(`"time"`)) {
		lines = slices.Insert(lines, 0, []byte(`{"type":"tick","time":"2027-01-12T09:00:00Z"}`+"\n"))
	}
	return lines
}

// randomDays ends years later, so that every trade has run its course. It starts with
// a tick, and if its rules are not the newest it upgrades them half-way.
func randomDays(seed uint64, version message.RuleVersion) [][]byte {
	s, random := newScript(seed, version), rand.New(rand.NewPCG(seed, 1))
	s.now = randomStart
	s.keep(&message.Tick{})
	for _, command := range traffic.SetUp() {
		s.keep(command)
	}
	for i := range randomCommands {
		if i == randomCommands/2 && version < rules.Newest {
			s.keep(&message.UpgradeRules{})
		}
		if s.now = s.now.Add(time.Duration(random.IntN(20)) * time.Second); random.IntN(250) == 0 {
			s.now = (s.now.Date() + 1).Midnight().Add(time.Duration(6+random.IntN(9)) * time.Hour)
			for s.now.Date().Weekday()%6 == 0 {
				s.now = s.now.Add(24 * time.Hour)
			}
		}
		s.keep(s.source.Next(s.now))
	}
	s.now = s.now.Add(3 * 365 * 24 * time.Hour)
	s.keep(&message.Tick{})
	return s.lines
}

// upgradedCase pins what an upgrade does to live orders and trades. The program would found
// a venue at the newest rules, so the first tick is journaled for it, without a mark.
func (s set) upgradedCase(seed uint64) release.Case {
	le, dir, tick := binary.LittleEndian, s.newDir(), new(message.Tick).Append(message.Origin{}.Append(nil))
	batch := le.AppendUint64(le.AppendUint32(le.AppendUint64(nil, 0), uint32(len(tick))), uint64(randomStart))
	j := got(journal.Open(dir, journal.Options{}))
	must(errors.Join(j.Append(1, 1, append(batch, tick...)), j.Close()))
	return s.caseOf(fmt.Sprint("upgraded days ", seed), dir, randomDays(seed, rules.First))
}

func (s set) newDir() string { return got(os.MkdirTemp(s.scratch, "case")) }

// caseOf journals the lines that dir lacks. It stops the program two thirds of the way,
// when most cases have live orders and trades.
func (s set) caseOf(name, dir string, lines [][]byte) release.Case {
	begun := got(journal.Open(dir, journal.Options{}))
	c := release.Case{Name: name, Commands: commandsOf(begun)}
	must(begun.Close())
	for _, end := range slices.Compact([]int{max(1, 2*len(lines)/3), len(lines)}) {
		s.tenor(bytes.Join(lines[len(c.Commands):end], nil), "run", "--data", dir, "-")
		stop := release.Stop{After: end}
		_, verified, _ := strings.Cut(string(s.tenor(nil, "verify", "--data", dir)), "digest ")
		got(fmt.Sscanf(verified, "%x", &stop.Digest))
		j := got(journal.Open(dir, journal.Options{ReadOnly: true}))
		c.Commands, stop.Snapshot = commandsOf(j), got(j.Snapshot(journal.Seq(end)))
		c.Stops = append(c.Stops, stop)
		must(j.Close())
	}
	return c
}

func commandsOf(j *journal.Journal) (commands []release.Journaled) {
	for stored, err := range j.Batches(1) {
		must(err)
		for r := range (sequencer.Batch{First: sequencer.Seq(stored.First), Count: stored.Count, Data: stored.Data}).Records() {
			commands = append(commands, release.Journaled{Time: unit.Time(r.Time), Record: bytes.Clone(r.Command)})
		}
	}
	return commands
}
