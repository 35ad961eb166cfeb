package web_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func TestACommandThatFollowsAnotherSharesOneBatchWithItsKey(t *testing.T) {
	v, ann := start(t)
	batches := func() (count int) {
		for _, err := range v.Node.History().Batches(1) {
			require.NoError(t, err)
			count++
		}
		return count
	}
	id := 0
	send := func() {
		id++
		ann.send(fmt.Sprint(id), order("P", id, "C", "bid"))
	}
	for cost := 0; cost != 1; { // a pause or a tick can add to it
		require.Less(t, id, 200, "no command cost one batch")
		send()
		before := batches()
		send()
		cost = batches() - before
	}
}

func TestEachKeyOnAKeptLinkIsItsOwnCommandsAfterARestart(t *testing.T) {
	dir := t.TempDir()
	v := webtest.Open(t, dir)
	v.SetUp(t, markets)
	ann := caller{t, v.URL, v.User(t, "ann", message.Trader, "P")}
	var answers []string
	for id := 1; id <= 10; id++ {
		answers = append(answers, ann.send(fmt.Sprint(id), order("P", id, "C", "bid")).Raw)
		if id%2 == 0 {
			ann.send("1", order("P", 1, "C", "bid"))
		}
		ann.succeed("POST", "/v1/commands", order("P", 100+id, "C", "bid"))
	}
	v.Stop()
	ann.url = webtest.Open(t, dir).URL
	for i, answer := range answers {
		assert.Equal(t, answer, ann.send(fmt.Sprint(i+1), order("P", i+1, "C", "bid")).Raw)
	}
}

func TestAKeptLinkFollowsEachChangeToItsUser(t *testing.T) {
	v, ann := start(t)
	for id := 1; id <= 10; id++ {
		firm := []string{"P", "Q"}[id%2]
		v.User(t, "ann", message.Trader, message.Participant(firm))
		assert.Equal(t, "accepted", ann.send(fmt.Sprint(id), order(firm, id, "C", "bid")).Get("events.0.type").Str)
	}
	v.SetUp(t, `{"type":"remove_user","user":"ann"}`)
	status, _ := ann.do("POST", "/v1/commands", order("P", 11, "C", "bid"))
	assert.Equal(t, http.StatusUnauthorized, status)
}

func TestAnIdleLinkLogsOut(t *testing.T) {
	v, ann := start(t)
	ann.send("k", order("P", 1, "C", "bid"))
	assert.Eventually(t, func() (ended bool) {
		assert.NoError(t, v.Node.Inspect(func(state *venue.Venue, _ message.Seq) {
			link, known := state.Link(message.LinkName{User: "ann", Link: "tenor-http"})
			ended = known && !link.Connected
		}))
		return ended
	}, time.Minute, 10*time.Millisecond)
	assert.Equal(t, "accepted", ann.send("next", order("P", 2, "C", "bid")).Get("events.0.type").Str)
}
