package venue_test

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// withLinks has three, in this order: a trader of one firm, one of two, and an operator.
func withLinks(t *testing.T) *harness {
	h := harnessFor(t, scenariotest.Parse(t, setUp+unpriced))
	h.logIn("p", message.Trader, "P")
	h.logIn("a user whose name is longer than the head of an encoded run", message.Trader, "Q", "R")
	h.logIn("o", message.Operator)
	return h
}

// lengthened spends two bytes on the length of a command's participant, which only the plain path takes.
func lengthened(record []byte) []byte {
	const atMask = 13
	_, maskBytes := binary.Uvarint(record[atMask:])
	at := atMask + maskBytes
	return slices.Concat(record[:at], []byte{record[at] | 0x80, 0}, record[at+1:])
}

// One venue looks ahead, reads flat commands and keeps clearances. The other decodes
// each command, and has its clearances voided before it by an operator's command.
func TestTheFlatPathGivesThePlainPathsEvents(t *testing.T) {
	voiding := (&message.AcceptClock{}).Append(message.Origin{}.Append(nil))
	for seed := range uint64(8) {
		random, h := rand.New(rand.NewPCG(seed, 4)), withLinks(t)
		fast, plain, steps := h.venue, withLinks(t).venue, h.steps
		now, last, passed := steps[0].Time, [4]message.Number{}, 0
		for i := range 8000 {
			line := strings.TrimSuffix(edgyLine(random), "}")
			if random.IntN(8) == 0 {
				line = `{"type":"cancel","participant":"` + "PQR"[i%3:][:1] + `","id":` + "1234"[i%4:][:1] + "01234"[i%5:][:1]
			}
			var origin message.Origin
			if isEntry := strings.Contains(line, `"id"`); isEntry {
				line += []string{"", "", "", `,"trader":"Zoë"`, `,"algorithm":"a"`, `,"trader":"t","algorithm":"a"`}[random.IntN(6)]
				if origin.Link = message.LinkID(random.IntN(len(last))); random.IntN(4) != 0 {
					origin.Link = map[bool]message.LinkID{true: 1, false: 2}[strings.Contains(line, `"P"`)]
				}
				last[origin.Link]++
				origin.Number = last[origin.Link]
			}
			command, _, err := message.ParseCommand([]byte(line + "}"))
			require.NoError(t, err, line)
			if now = now.Add(3 * time.Second); i%3000 == 2999 {
				now = now.Add(22 * time.Hour)
			}

			seq, record := message.Seq(len(steps)+1+i), command.Append(origin.Append(nil))
			fast.Expect(seq, record)
			got := fast.Apply(nil, seq, now, record)
			var c flat.Command
			if c.Read(record); c.Type != flat.None {
				record = lengthened(record)
			}
			want := plain.Apply(nil, seq, now, record)
			plain.Apply(nil, seq, now, voiding)
			if string(want) != string(got) {
				require.Fail(t, "the events differ", "seed %d: %s\nwant %s\ngot  %s", seed, line, describe(t, want), describe(t, got))
			}
			for record := range venue.Records(got) {
				if _, isRefusal := decode(t, record).(*message.Rejected); !isRefusal && c.Type != flat.None {
					passed++
				}
			}
			if i%200 == 0 {
				require.NoError(t, fast.Check())
			}
		}
		require.Greater(t, passed, 200)
	}
}
