package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/check/release"
	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

const randomCases, randomCommands = 8, 2500

// cases has the program journal each scenario, and some random days.
func (s set) cases(scenarios []string) (cases []release.Case) {
	for _, path := range scenarios {
		name := filepath.Base(filepath.Dir(path)) + "/" + filepath.Base(path)
		cases = append(cases, s.caseOf(name, commandLines(got(os.ReadFile(path)))))
	}
	for seed := range uint64(randomCases) {
		cases = append(cases, s.caseOf(fmt.Sprint("random days ", seed), randomDays(seed)))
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

// randomDays ends years later, so that every trade has run its course.
func randomDays(seed uint64) [][]byte {
	s, random := newScript(seed), rand.New(rand.NewPCG(seed, 1))
	s.now = unit.DateOf(2027, time.March, 22).Midnight().Add(9 * time.Hour)
	for _, command := range traffic.SetUp() {
		s.keep(command)
	}
	for range randomCommands {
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

// caseOf stops the program two thirds of the way, when most cases have live orders and trades.
func (s set) caseOf(name string, lines [][]byte) release.Case {
	dir, c := got(os.MkdirTemp(s.scratch, "case")), release.Case{Name: name}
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
