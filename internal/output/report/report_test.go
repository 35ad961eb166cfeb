package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// script builds a scenario.
type script struct{ strings.Builder }

func (s *script) add(format string, args ...any) *script {
	_, _ = fmt.Fprintf(s, format+"\n", args...)
	return s
}

func (s *script) at(time string) *script { return s.add(`{"type":"tick","time":"%s:00Z"}`, time) }

func load(t *testing.T, path string) *script {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return new(script).add("%s", text)
}

// journal is the commands that a venue has carried out.
type journal []history.Applied

func (j *journal) apply(v *venue.Venue, at unit.Time, record []byte) (last journal) {
	*j = append(*j, history.Machine{Venue: v}.Applied(record, v.Apply(nil, message.Seq(len(*j)+1), at, record)))
	return (*j)[len(*j)-1:]
}

func (j journal) tell(t *testing.T, r *Report) {
	for _, applied := range j {
		require.NoError(t, r.Observe(applied))
	}
}

// run takes a scenario through a venue.
func (s *script) run(t *testing.T) (events journal) {
	v := venue.New()
	for _, step := range scenariotest.Parse(t, s.String()) {
		events.apply(v, step.Time, step.Record)
	}
	return events
}

// play is run for a scenario of which the venue must refuse nothing.
func (s *script) play(t *testing.T) journal {
	events := s.run(t)
	for _, refusal := range eventsOf[*message.Rejected](t, events) {
		t.Fatalf("%s", message.AppendJSON(nil, refusal.Explained()))
	}
	return events
}

func eventsOf[E message.Event](t *testing.T, events journal) (all []E) {
	for _, applied := range events {
		for record := range venue.Records(applied.Events) {
			event, err := message.DecodeEvent(record.Event)
			require.NoError(t, err)
			if e, ok := event.(E); ok {
				all = append(all, e)
			}
		}
	}
	return all
}

func build(t *testing.T, r *Report, events journal) (*Table, error) {
	events.tell(t, r)
	return r.Table()
}

func rowsIn(t *testing.T, table *Table) (rows []row) {
	require.Empty(t, table.draft[0], "a cell has no column")
	require.NoError(t, table.each(func(cells []string) error {
		r := row{}
		for i, name := range table.header() {
			r[name] = cells[i]
		}
		rows = append(rows, r)
		return nil
	}))
	return rows
}

// rowsOf returns some columns of a report, with - for an empty cell.
func rowsOf(t *testing.T, r *Report, events journal, names string) (rows []string) {
	table, err := build(t, r, events)
	require.NoError(t, err)
	listed := table.header()
	for _, r := range rowsIn(t, table) {
		var cells []string
		for name := range strings.FieldsSeq(names) {
			require.Contains(t, listed, name)
			if cells = append(cells, r[name]); r[name] == "" {
				cells[len(cells)-1] = "-"
			}
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return rows
}

func inMonth(t *testing.T, month string, firm message.Participant) Scope {
	period, err := ParseMonth(month)
	require.NoError(t, err)
	return Scope{Participant: firm, Period: period}
}

func onDay(t *testing.T, day string, firm message.Participant) Scope {
	date, err := unit.ParseDate(day)
	require.NoError(t, err)
	return Scope{Participant: firm, Period: Day(date)}
}

const bund = `{"type":"add_security","isin":"DE0001135275","markets":["M"],"currency":"EUR","coupon":"4","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2037-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"110.5"}`

const otherBund = `{"type":"add_security","isin":"DE0001102580","markets":["M"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2022-02-15","maturity_date":"2032-02-15"}
{"type":"set_price","isin":"DE0001102580","clean_price":"88"}`

// brokerTec opens market M, with two Bunds and firms A to G, before the hours of Monday 1 March 2027.
func brokerTec(rulebook, clearing string) *script {
	s := new(script).add(`{"type":"add_market","time":"2027-03-01T05:00:00Z","market":"M","rulebook":%q,"clearing":%q,"currency":"EUR","calendar":"TARGET"}`, rulebook, clearing)
	s.add(bund).add(otherBund)
	for _, firm := range "ABCDEFG" {
		s.add(`{"type":"add_participant","participant":"%c","markets":["M"]}`, firm)
	}
	return s
}

func (s *script) order(firm string, id int, side, kind string, millions int, more string) *script {
	return s.add(`{"type":"order","participant":%q,"id":%d,"market":"M","isin":"DE0001135275","side":%q,"kind":%q,"quantity":%d000000,%s}`, firm, id, side, kind, millions, more)
}

func TestNamesStayText(t *testing.T) {
	const name = `=SUM(A1) "ä", <b>`
	table := newTable([]column{{"firm", words}, {"unused", words}, {"trades", literal}, {"rate", exact}})
	table.add(row{"firm": name, "trades": "12", "rate": "-0.5"}, row{"firm": "B", "trades": "3"})
	var csv, lines, people bytes.Buffer
	require.NoError(t, table.WriteCSV(&csv))
	assert.Equal(t, "firm,unused,trades,rate\n\"'=SUM(A1) \"\"ä\"\", <b>\",,12,-0.5\nB,,3,\n", csv.String())

	require.NoError(t, table.WriteJSON(&lines))
	var first map[string]any
	require.NoError(t, json.NewDecoder(&lines).Decode(&first))
	assert.Equal(t, map[string]any{"firm": name, "trades": 12.0, "rate": "-0.5"}, first)

	require.NoError(t, table.WriteText(&people))
	assert.Equal(t, "firm               trades  rate\n"+name+"      12  -0.5\nB                       3\n", people.String())
}

func TestCellsAreAsTheStandardLibraryWritesThem(t *testing.T) {
	assert.Equal(t, fmt.Sprintln(message.ID(7), message.Market("M"), true, -3, message.Offer, unit.Cash(-5)),
		fmt.Sprintln(text(message.ID(7)), text(message.Market("M")), text(true), text(-3), text(message.Offer), text(unit.Cash(-5))))
	for _, at := range []unit.Time{0, 1, 1_800_000_000_120_000_000, unit.MaxTime} {
		assert.Equal(t, at.UTC().Format("2006-01-02T15:04:05.000000000Z"), instant(at))
	}
}

// The venue's own scenarios reach far more kinds of event than those here.
func TestEveryScenarioCanBeReported(t *testing.T) {
	for name, events := range venueScenarios(t) {
		for _, r := range append(tradeReports(Scope{}), Ratios(Scope{}), Dealers(Scope{}, false), Fees(inMonth(t, "2027-01", ""), builtIn(t))) {
			table, err := build(t, r, events)
			if err != nil {
				assert.ErrorContains(t, err, "no exchange rate", name)
				continue
			}
			assert.Empty(t, table.draft[0], "%s: a cell has no column", name)
			var lines bytes.Buffer
			require.NoError(t, table.WriteJSON(&lines))
			for line := range bytes.Lines(lines.Bytes()) {
				assert.True(t, json.Valid(line), "%s: %s", name, line)
			}
		}
	}
}

func TestAReportOnTradesLosesNothingByPassingOverOrders(t *testing.T) {
	events := randomWeeks(t, 0)
	for _, report := range []func(Scope) *Report{Trades, Confirmations, Settlement, Clearing, SFTR, Rates} {
		plain := report(Scope{})
		plain.view = struct{ view }{plain.view} // which is no tradesView
		want, err := build(t, plain, events)
		require.NoError(t, err)
		got, err := build(t, report(Scope{}), events)
		require.NoError(t, err)
		assert.Equal(t, rowsIn(t, want), rowsIn(t, got))
	}
}

func venueScenarios(t *testing.T) map[string]journal {
	all := map[string]journal{}
	for _, dir := range []string{"../../venue/testdata", "../../../examples"} {
		require.NoError(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
			if err == nil && filepath.Ext(path) == ".jsonl" {
				all[path] = load(t, path).run(t)
			}
			return err
		}))
	}
	require.NotEmpty(t, all)
	return all
}
