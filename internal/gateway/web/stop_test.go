package web_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

func TestTheAnswerToAKillSwitchIsBoundedUnderTheFirstRules(t *testing.T) {
	var orders strings.Builder
	for id := range 20_000 {
		orders.WriteString(order("P", id+1, "C", "bid"))
	}
	v := webtest.StartAtFirstRules(t, markets+orders.String())
	answer := caller{t, v.URL, v.User(t, "op", message.Operator)}.succeed("POST", "/v1/commands", `{"type":"kill_switch","participant":"P"}`)
	assert.Equal(t, "killed", answer.Get("events.0.standing").String())
	assert.EqualValues(t, 20_000, answer.Get("events.#").Int())
	assert.True(t, answer.Get("truncated").Bool())
}
