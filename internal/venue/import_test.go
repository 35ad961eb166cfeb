package venue_test

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// In a busy venue, an import must leave the state that its commands would one by
// one, and a dry run or a refusal the state that a tick would.
func TestAnImportIsAllOfItsCommandsOrNone(t *testing.T) {
	steps := trade(t, 2, 1500, audit.New(), map[string]int{})
	busy := venue.New()
	for i, step := range steps[:len(steps)-1] {
		busy.Apply(nil, message.Seq(i+1), step.Time, step.Record)
	}
	seq, now, before := message.Seq(len(steps)), busy.Now(), busy.Snapshot()
	// The digest follows the events, which differ, so it is left out of the state.
	stateAfter := func(commands ...message.Command) []byte {
		v, err := venue.Restore(before)
		require.NoError(t, err)
		for _, command := range commands {
			v.Apply(nil, seq, now, scenariotest.Record(t, message.Origin{}, command))
		}
		return bytes.Replace(v.Snapshot(), binary.LittleEndian.AppendUint64(nil, v.Digest()), nil, 1)
	}
	markets, today := []message.Market{"BILATERAL"}, now.Date()
	firm := message.AddParticipant{Participant: "NEWCOMER", Markets: markets}
	bill := message.Security{ISIN: "GB0004893086", Markets: markets, Currency: "GBP", DayCount: message.Act365Fixed, IssueDate: today, MaturityDate: today + 90, Calendar: "SE"}
	price := message.SetPrice{ISIN: bill.ISIN, CleanPrice: 99 * unit.Scale}
	basket := message.AddBasket{Basket: "BILLS", Markets: markets, ISINs: []message.ISIN{bill.ISIN}}
	line := message.SetCredit{Participant: "P", Counterparty: "NEWCOMER", Blocked: true}
	fixing := message.SetFixing{RateIndex: message.ESTR, Date: today, Rate: 3 * unit.Scale}
	all := message.Import{
		Participants: []message.AddParticipant{firm}, Securities: []message.Security{bill}, Prices: []message.ImportedPrice{{SetPrice: price}},
		Baskets: []message.AddBasket{basket}, Credit: []message.SetCredit{line}, Fixings: []message.SetFixing{fixing},
	}
	commands := []message.Command{&firm, &message.AddSecurity{Security: bill}, &price, &basket, &line}
	for day := today + 2; day < today+9; day++ {
		all.Holidays = append(all.Holidays, message.Holiday{Calendar: "TARGET", Date: day})
		commands = append(commands, &message.AddHolidays{Calendar: "TARGET", Dates: []unit.Date{day}})
	}
	dry, spoilt := all, all
	dry.DryRun = true
	spoilt.Fixings = append(spoilt.Fixings, message.SetFixing{RateIndex: message.ESTR, Date: today + 1})

	untouched := stateAfter(&message.Tick{})
	require.True(t, bytes.Equal(stateAfter(append(commands, &fixing)...), stateAfter(&all)), "applied")
	require.False(t, bytes.Equal(untouched, stateAfter(&all)), "applied")
	require.True(t, bytes.Equal(untouched, stateAfter(&dry)), "a dry run")
	require.True(t, bytes.Equal(untouched, stateAfter(&spoilt)), "refused at the last item")
}

func TestPartsAreBoundedAndLeaveNothingBehind(t *testing.T) {
	v, now := venue.New(), unit.DateOf(2027, 1, 12).Midnight()
	empty := len(v.Snapshot())
	send := func(part message.PartNumber, items int) (last message.Event) {
		fixings := slices.Repeat([]message.SetFixing{{RateIndex: message.ESTR, Date: now.Date()}}, items)
		command := &message.Import{DryRun: true, Batch: "b", Part: part, Parts: 3, Fixings: fixings}
		for record := range venue.Records(v.Apply(nil, 1, now, command.Append(message.Origin{}.Append(nil)))) {
			last = decode(t, record)
		}
		return last
	}
	require.IsType(t, new(message.ImportStaged), send(1, venue.MaxImportItems-1))
	require.IsType(t, new(message.Rejected), send(2, 2))
	require.IsType(t, new(message.ImportStaged), send(2, 1))
	require.IsType(t, new(message.Imported), send(3, 0))
	require.Less(t, len(v.Snapshot()), empty+100)

	send(1, 1000)
	require.Greater(t, len(v.Snapshot()), empty+1000)
	v.Apply(nil, 2, now.Add(10*time.Minute), scenariotest.Record(t, message.Origin{}, &message.Tick{}))
	require.Less(t, len(v.Snapshot()), empty+100)
}
