package lives

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

var (
	firstSeed = flag.Uint64("seed", 1, "the first seed")
	seeds     = flag.Uint64("seeds", usualSeeds, "how many seeds to run")
	trace     = flag.String("trace", "", "a file for the commands and events of a seed that fails")
)

const usualSeeds = 40

// wanted must each succeed in every other seed on average, so that refusing them all is no way to pass.
var wanted = []string{
	"confirmation", "allocated", "spread", "package", "coupon", "yearly interest", "void", "opposite trade",
	"rate by answer", "increase by answer", "return by answer", "substitution by answer", "end by answer", "end by terminate",
	"rate by override", "increase by override", "return by override", "substitution by override", "end by override",
	"start by override", "price by override", "rate by decide_review", "backdated", "later rate", "later collateral",
	"interest_due", "restated interest", "holidays_added", "holidays_removed", "price_set", "limits_set", "credit_set",
}

func TestTradesLiveAsTheModelSays(t *testing.T) {
	seen := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { newRun(t, seed, seen).play() })
	}
	t.Log(seen)
	if *seeds >= usualSeeds && !t.Failed() {
		for _, kind := range wanted {
			assert.GreaterOrEqual(t, seen[kind], int(*seeds/2), "too few of %q", kind)
		}
	}
}

// run is one venue, and the model that follows it.
type run struct {
	*rand.Rand
	model
	t       *testing.T
	venue   *venue.Venue
	version message.RuleVersion
	seq     message.Seq
	clock   time.Time
	log     []string
}

func newRun(t *testing.T, seed uint64, seen map[string]int) *run {
	r := &run{Rand: rand.New(rand.NewPCG(seed, 0)), t: t, clock: date("2027-03-15").midnight()}
	r.version = pick(r, rules.First, rules.Newest)
	r.venue, r.log = venue.NewAt(r.version), []string{fmt.Sprint("#rules ", r.version)}
	r.model = model{calendars: newCalendars(), prices: map[string]number{}, seen: seen, gate: newGate()}
	r.fail = func(format string, args ...any) {
		if *trace != "" {
			require.NoError(t, os.WriteFile(*trace, []byte(strings.Join(r.log, "\n")+"\n"), 0o600))
		}
		t.Fatalf("%s\n%s\nrepeat with -args -seed %d -seeds 1 -trace FILE", fmt.Sprintf(format, args...), r.log[len(r.log)-1], seed)
	}
	return r
}

func (r *run) play() {
	r.open()
	for first, d := r.today, r.today; d < first+26; d = (calendar{}).after(d, 1) {
		r.clock = d.midnight().Add(pick(r, 8*time.Hour, 14*time.Hour))
		r.send("tick", "")
		r.today = d
		r.answerOvernight()
		for range 24 {
			r.clock = r.clock.Add(2 * time.Minute)
			pick(r, steps...)(r)
		}
		r.checkInterest()
	}
	require.NoError(r.t, r.venue.Check())
}

// open sets the venue up, perhaps under the first rules, and leaves it at the newest.
func (r *run) open() {
	must := func(kind, format string, args ...any) {
		if answer := r.send(kind, format, args...); answer.Type == "rejected" {
			r.fail("%s", answer.Message)
		}
	}
	var all []string
	listed := map[string][]string{}
	for _, k := range markets {
		terms := either(k.cleared, `"clearing":"CCP"`, `"clearing":"bilateral"`)
		if k.segment != "" {
			terms += fmt.Sprintf(`,"segment":%q`, k.segment)
		} else if !k.bonds {
			terms += `,"gc_min_size":1000000,"gc_lot":1`
		}
		must("add_market", `"market":%q,"rulebook":%q,"currency":%q,"calendar":%q,%s`, k.name, k.rulebook, k.currency, k.calendar, terms)
		all = append(all, k.name)
		for _, isin := range k.isins {
			listed[isin] = append(listed[isin], k.name)
		}
	}
	for _, isin := range slices.Sorted(maps.Keys(securities)) {
		s := securities[isin]
		must("add_security", `"isin":%q,"markets":%s,"currency":%q,"coupon":%q,"frequency":%d,"day_count":%q,"issue_date":%q,"maturity_date":%q`,
			isin, list(listed[isin]), either(slices.Contains(gilts, isin), "GBP", "EUR"), s.coupon, s.frequency, s.dayCount, s.payday.plusMonths(-60), s.payday.plusMonths(120))
		must("set_price", `"isin":%q,"clean_price":%q`, isin, r.price())
	}
	must("add_basket", `"basket":"GC","markets":[%q,%q],"isins":%s`, bilateral.name, cashGC.name, list(euros))
	for _, firm := range append([]string{"IDLE"}, firms...) {
		must("add_participant", `"participant":%q,"markets":%s`, firm, list(all))
	}
	must("set_fixing", `"rate_index":"ESTR","date":"2027-03-02","rate":"1.9"`)
	must("upgrade_rules", "")
	r.version = rules.Newest
	must("set_limits", `"participant":"IDLE","max_daily_value":"1"`) // without some cap, the venue counts no values
	for _, k := range []*market{bilateral, sterling, spreads, special} {
		for _, isin := range k.isins {
			r.reference(k, "isin", isin)
		}
	}
	r.reference(bilateral, "basket", "GC")
	r.reference(cashGC, "basket", "GC")
}

func list(names []string) string { return `["` + strings.Join(names, `","`) + `"]` }

// send has the model follow a command's events, and returns the last.
func (r *run) send(kind, format string, args ...any) (last record) {
	fields := strings.TrimSuffix(fmt.Sprintf(`"type":%q,"time":%q,`, kind, r.clock.Format(time.RFC3339))+fmt.Sprintf(format, args...), ",")
	line := []byte("{" + fields + "}")
	r.log = append(r.log, string(line))
	command, at, err := message.ParseCommand(line)
	require.NoError(r.t, err, "%s", line)
	asked := r.read(line)
	r.seq++
	for event := range venue.Records(r.venue.Apply(nil, r.seq, at.Or(0), scenariotest.RecordUnder(r.t, r.version, message.Origin{}, command))) {
		decoded, err := message.DecodeEvent(event.Event)
		require.NoError(r.t, err)
		line = message.AppendEventJSON(nil, event.Stamp, decoded)
		r.log = append(r.log, "# "+string(line))
		last = r.read(line)
		r.follow(asked, last)
	}
	r.expect("whether changes were not repeated", false, r.toRepeat != nil)
	return last
}

func (r *run) read(line []byte) (fields record) {
	line = bytes.Replace(line, []byte(`"package":[`), []byte(`"legs":[`), 1) // elsewhere it is a trade's number
	if err := json.Unmarshal(line, &fields); err != nil {
		r.fail("%v", err)
	}
	return fields
}
