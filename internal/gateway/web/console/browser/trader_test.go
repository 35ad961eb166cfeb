package browser_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

func countersRejectsAndWithdraws(browser context.Context, t *testing.T) {
	const terms = `"market":"EX","isin":"DE0001135275","tenor":"SPOT1W","side":"bid","quantity":50000000`
	v := webtest.Start(t, eurex+`{"type":"offer","participant":"BETA","id":1,"to":"ALPHA","rate":"2.1",`+terms+`}
{"type":"offer","participant":"BETA","id":2,"to":"ALPHA","rate":"2.2",`+terms+`}
{"type":"rfq","participant":"ALPHA","to":["BETA"],`+terms+`}`)
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	p.see("#tab-inbox .count", "2")
	p.click("#tab-inbox")
	p.clickIn("#offers tr", "2.200", "Reject")
	p.see("#tab-inbox .count", "1")
	p.clickIn("#offers tr", "2.100", "Counter")
	p.keys("2.05\t30m\n")
	p.see("#offers tr", "Out", "Offer", "2.050", "30m")
	p.clickIn("#offers tr", "2.050", "Withdraw")
	p.see("#offers", "No offers")
	p.clickIn("#rfqs tr", "50m", "Withdraw")
	p.see("#rfqs", "No requests")
}

func entersAllOrNothingAndCancelsAll(browser context.Context, t *testing.T) {
	start := webtest.Morning.AddDate(0, 0, 10).Format("2 Jan")
	v := webtest.Start(t, scenario("LCH SA"))
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	p.see("#ladder tr", "2.100")
	p.fill("[name=show]", "25m") // which the kind then hides, and so must not send
	p.fill("[name=kind]", "aon")
	p.fill("[name=level]", "2.2")
	p.fill("[name=quantity]", "75m")
	p.keys("\n")
	p.see("#orders tr", "GC "+start+" 7d AON", "2.200", "75m")
	p.click("#orders button", "Cancel all")
	p.click("dialog button", "Cancel all")
	p.see("#orders", "No resting orders")
}

func answersProposals(browser context.Context, t *testing.T) {
	v := webtest.Start(t, strings.Replace(scenario("bilateral"), `"calendar"`, `"unwind_seconds":0,"calendar"`, 1)+`
{"type":"add_participant","participant":"BETA","markets":["DE"]}
{"type":"order","participant":"BETA","id":2,"market":"DE","isin":"DE0001135275","tenor":"TN","side":"bid","kind":"store","rate":"2","quantity":50000000}
{"type":"order","participant":"ALPHA","id":2,"market":"DE","isin":"DE0001135275","tenor":"TN","side":"offer","kind":"fas","rate":"2","quantity":50000000}
{"type":"propose","participant":"BETA","trade":1,"rate":"1.75"}`)
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	p.see("#tab-blotter .count", "1")
	p.click("#tab-blotter")
	p.clickIn("#blotter tr", "Change proposed", "Decline")
	p.see("dialog", "at 2.000", "a level of 1.750")
	p.click("dialog button", "Decline")
	p.see("#blotter tr", "2.000", "Confirmed")

	v.SetUp(t, `{"type":"propose","participant":"ALPHA","trade":1,"cancel":true}`)
	p.confirm("#blotter tr", "Cancellation proposed", "Withdraw")
	p.see("#blotter tr", "Confirmed")
	v.SetUp(t, `{"type":"propose","participant":"BETA","trade":1,"cancel":true}`)
	p.confirm("#blotter tr", "Cancellation proposed", "Agree")
	p.see("#blotter tr", "Void")
}

func onlyReads(browser context.Context, t *testing.T) {
	v := webtest.Start(t, eurex+`
{"type":"quote","participant":"ALPHA","id":1,"market":"EX","isin":"DE0001135275","tenor":"SPOT1W","side":"bid","rate":"2","quantity":50000000}
{"type":"take","participant":"BETA","order":1,"rate":"2","quantity":10000000}
{"type":"offer","participant":"BETA","id":1,"to":"ALPHA","market":"EX","isin":"DE0001135275","tenor":"SPOT1W","side":"bid","rate":"2.1","quantity":50000000}`)
	p := logIn(browser, t, v.URL, v.User(t, "rita", message.ReadOnly, "ALPHA"))
	p.see("#ladder tr", "2.000")
	for _, view := range []struct{ tab, rows, has string }{
		{"desk", "#orders tr", "40m"}, {"blotter", "#blotter tr", "10m"}, {"inbox", "#offers tr", "2.100"}, {"risk", "#usage tr", "EX"},
	} {
		p.click("#tab-" + view.tab)
		p.see(view.rows, view.has)
		assert.Empty(t, p.eval(buttonsThatSend), view.tab)
	}
}

func doesNotGuessAtUndisclosedCredit(browser context.Context, t *testing.T) {
	v := webtest.Start(t, strings.Replace(scenario("bilateral"), `"calendar"`, `"disclose_names":false,"calendar"`, 1)+
		`{"type":"set_credit","participant":"ALPHA","counterparty":"SHY","market":"DE","limit":50000000}`)
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	p.click("#tab-risk")
	p.see("#credit tr:not(:has(.gauge))", "SHY", "50m", "not disclosed")
}
