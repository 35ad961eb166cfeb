package web_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

func TestAStreamThatKeepsBreakingLosesAndRepeatsNothingAcrossARestart(t *testing.T) {
	dir := t.TempDir()
	v := webtest.Open(t, dir)
	v.SetUp(t, markets)
	ann := caller{t, v.URL, v.User(t, "ann", message.Trader, "P")}
	id, _ := ann.follow("/v1/events")("heartbeat")

	// Each round gives three events, and two are read, so the breaks fall everywhere and ever further back.
	var want, got []string
	read := func(events int) {
		ctx, hangUp := context.WithCancel(t.Context())
		defer hangUp()
		next := ann.followUntil(ctx, "/v1/events", "Last-Event-ID", id)
		for range events {
			at, event := next("")
			id, got = at, append(got, event.Get("type").Str+" "+event.Get("[order,trade].0").Raw)
		}
	}
	const rounds = 12
	for round := 1; round <= rounds; round++ {
		v.SetUp(t, order("Q", round, "C", "offer")+order("P", round, "C", "bid"))
		want = append(want, fmt.Sprint("accepted ", 2*round), fmt.Sprint("match ", round), fmt.Sprint("confirmation ", round))
		if round == rounds/2 {
			v.Stop()
			v = webtest.Open(t, dir)
			ann.url = v.URL
		}
		read(2)
	}
	read(rounds)
	assert.Equal(t, want, got)
}

func TestPagesLoseAndRepeatNothingWhileTheListChanges(t *testing.T) {
	v, ann := start(t)
	var lines string
	for id := 1; id <= 10; id++ {
		lines += order("P", id, "B", "bid") + order("Q", id, "C", "offer") + order("P", 100+id, "C", "bid")
	}
	v.SetUp(t, lines)
	walk := func(path, field string, between func(last int64)) (seen []int64) {
		for after := ""; ; {
			page := ann.get(path + "?limit=3" + after)
			for _, number := range page.Get("items.#." + field).Array() {
				seen = append(seen, number.Int())
			}
			if !page.Get("next").Exists() {
				return seen
			}
			after = "&after=" + page.Get("next").Str
			require.Less(t, len(seen), 100, "the pages never end")
			between(seen[len(seen)-1])
		}
	}
	// The order that a page ended on goes, and a new one may take its place in the pool.
	assert.Equal(t, []int64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 23, 26, 29, 46}, walk("/v1/orders", "id", func(last int64) {
		v.SetUp(t, fmt.Sprintf(`{"type":"cancel","participant":"P","id":%d}`+"\n", last)+order("P", int(last)+20, "B", "bid"))
	}))
	assert.Equal(t, []int64{10, 9, 8, 7, 6, 5, 4, 3, 2, 1}, walk("/v1/trades", "trade", func(last int64) {
		v.SetUp(t, order("Q", 200+int(last), "C", "offer")+order("P", 200+int(last), "C", "bid"))
	}))
}
