package venue_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// edgyLine is a command that passes or misses by little, or one that changes what passes.
// A choice is written {a|b}, and an earlier alternative is likelier.
func edgyLine(random *rand.Rand) string {
	const (
		firm  = `"participant":"{P|Q|R}"`
		id    = `"id":{1|2|3|4|5|6|7|8}{0|1|2|3|4|5|6|7|8|9}`
		bond  = `"isin":"{DE0001135275|DE0001030559}"`
		size  = `{5000000|4000000|5000000|6000000|20000000|21000000|5000001|500000|0|1000000000000}`
		rate  = `"rate":"{2|2.5|2|3|3.001|0.999|2.00001|-100|99|-0.5|99999|-40000}"`
		price = `"price":"{110|110.5|110|112.5|112.51|108.49|110.00001|55|221|0|0.01|9500}"`
		terms = `"side":"{bid|offer}","kind":"{fas|store|fak}","quantity":` + size +
			`{|||,"show":` + "2000000" + `|,"show":30000000|,"show":2000001|,"min_part":6000000|,"all_or_nothing":true}`
		repo = `"market":"{C|B}",{"isin":"DE0001135275"|"isin":"DE0001030559"|"basket":"GC"},` +
			`{"tenor":"SN"|"tenor":"1W"|"tenor":"6M"|"tenor":"SN","haircut":"-50"|"start":"2027-01-21","end":"2027-01-28"|"tenor":"1Y"|"tenor":"1W","haircut":"2"}`
	)
	orders := []string{
		`"order",` + firm + `,` + id + `,` + repo + `,` + terms + `,` + rate,
		`"order",` + firm + `,` + id + `,"market":"S","isin":"{DE0001135275|DE0001030559|DE0001102341}",` + terms + `,` + price,
		`"amend",` + firm + `,` + id + `,` + rate,
		`"amend",` + firm + `,` + id + `,` + price,
		`"amend",` + firm + `,` + id + `,"quantity":` + size,
		`"order",` + firm + `,` + id + `,{"market":"C","tenor":"SN","price":"2"|"market":"S","rate":"110"},` + bond + `,` + terms,
	}
	changes := []string{
		`"set_price",` + bond + `,"clean_price":"{110.5|120|400|0.0001}"`,
		`"set_price","isin":"DE0001030559","clean_price":"110.5","index_ratio":"{1|4}"`,
		`"set_limits",` + firm + `{|,"max_size":20000000}{|,"max_value":"5525000"|,"max_value":"22000000"}{|,"max_live_orders":9}`,
		`"set_limits","market":"{C|B}"{|,"rate_collar":"1"}{|,"max_daily_value":"90000000"}`,
		`"set_limits","market":"{C|B}"{|,"min_rate":"1","max_rate":"3"}`,
		`"set_limits","market":"S"{|,"price_collar":"2"|,"price_collar":"200"}`,
		`"{resume_market|resume_market|halt_market}","market":"{C|B|S}"`,
		`"{resume_instrument|resume_instrument|halt_instrument}","market":"{C|B|S}",` + bond,
		`"{reinstate|reinstate|reinstate|kill_switch}",` + firm,
		`"change_market","market":"{C|B|S}",{"tick":"0.001"|"tick":"0.5"|"lot":2000000|"min_size":5000000}`,
		`"add_holidays","calendar":"TARGET","dates":["2027-01-{14|15|19|20|22|25|26|27|28}"]`,
	}
	if random.IntN(40) == 0 {
		orders = changes
	}
	line := `"type":` + orders[random.IntN(len(orders))]
	for strings.Contains(line, "{") {
		before, rest, _ := strings.Cut(line, "{")
		choice, after, _ := strings.Cut(rest, "}")
		choices := strings.Split(choice, "|")
		line = before + choices[min(random.IntN(len(choices)), random.IntN(len(choices)+1))] + after
	}
	return "{" + line + "}"
}

const unpriced = `{"type":"add_security","isin":"DE0001030559","markets":["C","B","S"],"currency":"EUR","coupon":"0.5","frequency":1,` +
	`"day_count":"ACT/ACT-ICMA","issue_date":"2014-04-10","maturity_date":"2030-04-15","inflation_linked":true}
{"type":"add_security","isin":"DE0001102341","markets":["S"],"currency":"EUR","coupon":"2.5","frequency":1,` +
	`"day_count":"ACT/ACT-ICMA","issue_date":"2014-02-28","maturity_date":"2046-08-15"}`

// Books remember their names and dates, and seats their limits and standing. A restored venue has none of that.
func TestWhatTheOrderPathRemembersChangesNoEvent(t *testing.T) {
	causes, passed := map[message.Cause]int{}, 0
	for seed := range uint64(10) {
		random, steps := rand.New(rand.NewPCG(seed, 2)), scenariotest.Parse(t, setUp+unpriced)
		learning, forgetful := harnessFor(t, steps).venue, harnessFor(t, steps).venue
		now := steps[0].Time
		for i := range 6000 {
			line := edgyLine(random)
			command, _, err := message.ParseCommand([]byte(line))
			require.NoError(t, err, line)
			now = now.Add(5 * time.Second)
			if i%1500 == 1499 {
				now = now.Add(22 * time.Hour)
			}
			seq, record := message.Seq(len(steps)+1+i), command.Append(message.Origin{}.Append(nil))
			if i%5 == 0 {
				forgetful, err = venue.Restore(forgetful.Snapshot())
				require.NoError(t, err)
			}
			if i%50 == 0 {
				require.NoError(t, learning.Check())
			}
			want, got := forgetful.Apply(nil, seq, now, record), learning.Apply(nil, seq, now, record)
			if string(want) != string(got) {
				require.Fail(t, "the events differ", "seed %d: %s\nwant %s\ngot  %s", seed, line, describe(t, want), describe(t, got))
			}
			for record := range venue.Records(got) {
				switch e := decode(t, record).(type) {
				case *message.Rejected:
					causes[e.Cause]++
				case *message.Accepted, *message.Amended:
					passed++
				}
			}
		}
	}
	assert.Greater(t, passed, 2500)
	for _, code := range []message.Cause{
		cause.AboveMaxSize, cause.AboveMaxValue, cause.AboveCollar, cause.BelowCollar, cause.OffTick,
		cause.OffLot, cause.BelowMinimum, cause.AboveQuantity, cause.CashTooLarge, cause.DuplicateID,
		cause.NoPrice, cause.NoIndexRatio, cause.BadIndexRatio, cause.PriceNotPositive, cause.RateNeeded,
		cause.RepoOnly, cause.Halted, cause.InstrumentHalted, cause.Closed, cause.Killed,
		cause.TooMany, cause.ShowNeedsResting, cause.AllOrNothingNeedsStore, cause.NotBusinessDay,
	} {
		assert.NotZero(t, causes[code], "nothing was refused for cause %d", code)
	}
}
