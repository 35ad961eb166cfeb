package browser_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// confirm presses a row's button, and then its namesake in the question that follows.
func (p page) confirm(rows, text, label string) {
	p.t.Helper()
	p.clickIn(rows, text, label)
	p.click("dialog button", label)
}

func stopsAndRestartsTrading(browser context.Context, t *testing.T) {
	v := webtest.Start(t, scenario("bilateral")+`{"type":"halt_market","market":"DE"}`)
	p := logIn(browser, t, v.URL, v.User(t, "olga", message.Operator, "SHY"))
	p.clickIn("#markets tr", "halted", "Resume")
	p.see("#markets tr", "open", "Halt")
	p.confirm("#instruments tr", "GC", "Halt")
	p.see("#instruments tr", "GC", "halted")
	p.see("#instruments tr", "DE0001135275", "listed")
	p.clickIn("#instruments tr", "GC", "Resume")
	p.see("#instruments tr", "GC", "listed")

	p.click("#tab-firms")
	p.confirm("#firms tr", "SHY", "Suspend")
	p.see("#firms tr", "SHY", "suspended")
	p.see("#stopped", "SHY: suspended")
	p.confirm("#firms tr", "SHY", "Reinstate")
	p.see("#firms tr", "SHY", "active")
	p.see("body:has(#stopped[hidden])")
}

func namesAPriceAndSurveys(browser context.Context, t *testing.T) {
	v := webtest.Start(t, eurex+`
{"type":"add_participant","participant":"F1","markets":["EX"]}
{"type":"add_participant","participant":"F2","markets":["EX"]}
{"type":"add_participant","participant":"F3","markets":["EX"]}
{"type":"quote","participant":"ALPHA","id":1,"market":"EX","isin":"DE0001135275","tenor":"SPOT1W","side":"bid","rate":"3","quantity":50000000}
{"type":"take","participant":"BETA","order":1,"rate":"3","quantity":50000000}
{"type":"request_review","participant":"BETA","trade":1}`)
	// The operator also acts for a party, so that one window has both sides.
	p := logIn(browser, t, v.URL, v.User(t, "olga", message.Operator, "ALPHA"))
	p.click("#tab-reviews")
	p.see("#reviews tr", "with operator")
	assert.NotContains(t, p.eval(`document.querySelector("#reviews tbody").textContent`), "Survey", "which this stage refuses")
	p.clickIn("#reviews tr", "BETA", "Name price")
	p.keys("2\n")
	p.see("#reviews tr", "price named")
	p.click("#tab-blotter")
	p.confirm("#blotter tr", "price named", "Escalate")
	p.click("#tab-reviews")
	p.clickIn("#reviews tr", "surveying", "Survey")
	for firm := 1; firm <= 3; firm++ {
		p.keys(fmt.Sprintf("F%d\t2.%[1]d\t", firm))
	}
	p.click("dialog button", "Enter survey")
	p.see("#reviews tr", "price binding")
}

func seesThatTheRulesCanBeUpgraded(browser context.Context, t *testing.T) {
	v := webtest.StartAtFirstRules(t, scenario("bilateral"))
	p := logIn(browser, t, v.URL, v.User(t, "olga", message.Operator))
	p.click("#tab-health")
	p.see("#node", "Rule version1", fmt.Sprintf("Version %d is available", rules.Newest))
	v.SetUp(t, `{"type":"upgrade_rules"}`)
	p.see("#notice", fmt.Sprint("now has rule version ", rules.Newest))
	p.see("#node", fmt.Sprint("Rule version", rules.Newest))
	assert.NotContains(t, p.eval(`document.querySelector("#node").textContent`), "available")
}
