package browser_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

const markup = `<img src=x onerror=alert(1)>`

// scenario has one market, in which the firm named in markup bids for a basket and a bond for a week. The bond has no
// coupon, so that its cash is the same on any day. SHY's better bid is one that ALPHA has no credit for.
func scenario(clearing string) string {
	date := func(days int) string { return webtest.Morning.AddDate(0, 0, days).Format(time.DateOnly) }
	return strings.NewReplacer("MARKUP", markup, "CLEARING", clearing, "DATES", fmt.Sprintf(`"start":%q,"end":%q`, date(10), date(17))).Replace(`
{"type":"add_market","market":"DE","rulebook":"brokertec-repo-2020","clearing":"CLEARING","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_security","isin":"DE0001135275","markets":["DE"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2097-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"99.5"}
{"type":"add_basket","basket":"GC","markets":["DE"],"isins":["DE0001135275"]}
{"type":"add_participant","participant":"ALPHA","markets":["DE"]}
{"type":"add_participant","participant":"SHY","markets":["DE"]}
{"type":"add_participant","participant":"MARKUP","markets":["DE"]}
{"type":"set_credit","participant":"SHY","counterparty":"ALPHA","blocked":true}
{"type":"order","participant":"MARKUP","id":1,"market":"DE","basket":"GC",DATES,"side":"bid","kind":"store","rate":"2.1","quantity":100000000}
{"type":"order","participant":"MARKUP","id":2,"market":"DE","isin":"DE0001135275",DATES,"side":"bid","kind":"store","rate":"2","quantity":50000000}
{"type":"order","participant":"SHY","id":1,"market":"DE","isin":"DE0001135275",DATES,"side":"bid","kind":"store","rate":"1.95","quantity":50000000}
{"type":"order","participant":"ALPHA","id":18446744073709551615,"market":"DE","isin":"DE0001135275",DATES,"side":"offer","kind":"store","rate":"1.5","quantity":10000000}
`)
}

func TestConsole(t *testing.T) {
	browser := startChromium(t)
	for _, test := range []struct {
		name string
		run  func(context.Context, *testing.T)
	}{
		{"logs in by form and trades", logsInAndTrades},
		{"allocates and is reviewed", allocatesAndIsReviewed},
		{"negotiates", negotiates},
		{"quotes and takes", quotesAndTakes},
		{"counters, rejects and withdraws", countersRejectsAndWithdraws},
		{"enters all or nothing and cancels all", entersAllOrNothingAndCancelsAll},
		{"answers proposals", answersProposals},
		{"copes with long lists", copesWithLongLists},
		{"only reads", onlyReads},
		{"does not guess at undisclosed credit", doesNotGuessAtUndisclosedCredit},
		{"halts a market", haltsAMarket},
		{"stops and restarts trading", stopsAndRestartsTrading},
		{"names a price and surveys", namesAPriceAndSurveys},
		{"sees that the rules can be upgraded", seesThatTheRulesCanBeUpgraded},
		{"survives a bad connection", survivesABadConnection},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(browser, t) })
	}
}

func logIn(browser context.Context, t *testing.T, address, token string) page {
	p := openPage(browser, t, address+"/#token="+token)
	p.see("#link", "Live")
	return p
}

func logsInAndTrades(browser context.Context, t *testing.T) {
	v := webtest.Start(t, scenario("bilateral"))
	_, escaped, _ := strings.Cut(v.User(t, "ann", message.Trader, "ALPHA"), ":")
	secret, err := url.PathUnescape(escaped)
	require.NoError(t, err)
	p := openPage(browser, t, v.URL)
	p.fill("[name=user]", "ann")
	p.fill("[name=secret]", "not the secret")
	p.keys("\n")
	p.see(".problem", "does not know that user and secret")
	p.fill("[name=secret]", secret)
	p.keys("\n")

	p.see("#ladder tr", "100m", "2.100")
	p.shortcut("j")
	p.see("#ladder tr", "50m", "2.000")
	assert.NotContains(t, p.eval(`document.querySelector("#ladder").textContent`), "1.950", "the ladder is screened for credit")

	p.shortcut("o")
	p.keys("2\t1,5m\n")
	p.see("#ticket .problem", "Size: write a whole amount")
	p.fill("[name=quantity]", "36m")
	// 36m at 99.5 is 35,820,000, and 2% of that for 7 days of 360 is 13,930.
	p.see("#preview", "35,820,000.00", "13,930.00", "35,833,930.00")
	p.keys("\n")
	p.see("#trades tr", "Sell", "2.000", "36m", "Unwind", markup)
	p.see("#ladder tr", "14m", "2.000")
	p.see("#tape tr", "2.000", "36m")
	assert.Equal(t, "0", p.eval(`String(document.images.length)`), "a name is text")

	// This order's id is the greatest that 64 bits hold, so the venue finds it only if no digit was lost.
	p.clickIn("#orders tr", "1.500", "Amend")
	p.keys("1.6\n")
	p.clickIn("#orders tr", "1.600", "Cancel")
	p.see("#orders", "No resting orders")
	p.clickIn("#trades tr", "36m", "Reject")
	p.click("dialog button", "Reject")
	p.see("#trades tr", "36m", "Void: match rejected")

	p.click("#tab-risk")
	p.fill("[name=counterparty]", markup)
	p.fill("[name=limit]", "1.5bn")
	p.keys("\n")
	p.see("#credit tr", markup, "1500m")
	p.click("button", "Log out")
	p.see("#login")
	assert.Equal(t, "0", p.eval(`String(sessionStorage.getItem("token")?.length ?? 0)`))
}

func allocatesAndIsReviewed(browser context.Context, t *testing.T) {
	v := webtest.Start(t, scenario("LCH SA"))
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	assert.Equal(t, v.URL+"/", p.eval("location.href"), "the token leaves the address bar")
	p.click("#ladder .depth.bid", "100m")
	p.keys("50m\n")
	p.see("#tab-blotter .count", "1")
	p.click("#tab-blotter")
	p.clickIn("#blotter tr", "50m", "Allocate")
	p.fill("#collateral input", "30m")
	p.see("dialog", "Left to allocate, in nominal: 20m")
	p.keys("\n")
	p.see("dialog .problem", "Refused")
	p.fill("#collateral input", "50m")
	p.keys("\n")
	// 50m at 99.5 is 49,750,000, and 2.1% of that for 7 days of 360 is 20,314.58.
	p.see("#blotter tr", "Confirmed", "49,750,000.00", "49,770,314.58")
	p.see("#legs tr", "DE0001135275", "50m")

	p.clickIn("#blotter tr", "50m", "Review")
	p.click("dialog button", "Request review")
	p.see("#blotter tr", "Review: ")
	operator := logIn(browser, t, v.URL, v.User(t, "olga", message.Operator))
	operator.shortcut("3")
	operator.clickIn("#reviews tr", markup, "Decide")
	operator.fill("dialog [name=finding]", "undo")
	operator.fill("dialog [name=note]", "off market")
	operator.keys("\n")
	operator.see("#reviews", "No review is open")
	p.see("#blotter tr", "Void: error trade")
}

func negotiates(browser context.Context, t *testing.T) {
	v := webtest.Start(t, strings.Replace(scenario("bilateral"), "repo-2020", "repo-2024", 1))
	asker := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	asker.see("#ladder tr", "2.100")
	asker.fill("[name=kind]", "rfq")
	asker.fill("[name=quantity]", "75m")
	asker.fill("[name=to]", markup)
	asker.keys("\n")

	dealer := logIn(browser, t, v.URL, v.User(t, "bob", message.Trader, markup))
	dealer.shortcut("3")
	dealer.see("#rfqs tr", "In", "Offer", "75m")
	dealer.clickIn("#rfqs tr", "75m", "Quote")
	dealer.keys("-0.125\n")
	dealer.click("dialog button", "Send anyway")
	asker.click("#tab-inbox")
	asker.clickIn("#offers tr", "-0.125", "Accept")
	asker.see("dialog", "Buy 75m GC", "at -0.125", "below the book's best level")
	asker.click("dialog button", "Accept")
	dealer.see("#notice", "sold 75m GC", "at -0.125")
}

const eurex = `
{"type":"add_market","market":"EX","rulebook":"eurex-repo-2026","segment":"special","clearing":"Eurex Clearing","currency":"EUR","calendar":"EVERY_DAY","pre_open":"00:00","open":"00:00","close":"24:00"}
{"type":"add_security","isin":"DE0001135275","markets":["EX"],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2097-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"99.5"}
{"type":"add_participant","participant":"ALPHA","markets":["EX"]}
{"type":"add_participant","participant":"BETA","markets":["EX"]}
`

func quotesAndTakes(browser context.Context, t *testing.T) {
	v := webtest.Start(t, eurex)
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA", "BETA"))
	p.see("#ladder header", "DE0001135275")
	p.fill("[name=kind]", "quote")
	p.fill("[name=tenor]", "spot1w")
	p.fill("[name=level]", "2")
	p.fill("[name=quantity]", "50m")
	p.keys("\n")
	p.see("#orders tr", "Bid", "2.000", "50m")

	p.fill("[name=firm]", "BETA")
	p.see("#orders", "No resting orders")
	p.clickIn("#ladder tr", "2.000", "Take")
	p.see("dialog", "Sell", "at 2.000")
	p.keys("36m\n")
	p.see("#trades tr", "Sell", "36m", "35,833,930.00")
}

func haltsAMarket(browser context.Context, t *testing.T) {
	v := webtest.Start(t, scenario("bilateral"))
	trader := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	trader.see("#ladder tr", "2.100")
	p := logIn(browser, t, v.URL, v.User(t, "olga", message.Operator))
	v.SetUp(t, `{"type":"halt_instrument","market":"DE","basket":"GC"}`)
	trader.see("#ladder header", "HALTED GC")
	beforeHalt := p.eval(`import("./core/api.js").then((api) => api.get("me")).then((me) => me.seq)`)
	p.clickIn("#markets tr", "bilateral", "Halt")
	p.click("dialog button", "Halt")
	p.see("#markets tr", "halted", "Resume")

	trader.see("#books header", "HALTED")
	trader.see("#orders", "No resting orders")
	trader.see("#ladder", "No orders")
	trader.shortcut("b")
	trader.keys("2\t25m\n")
	trader.see("#ticket .problem", "Refused", "halted")

	p.shortcut("2")
	p.clickIn("#firms tr", markup, "Kill switch")
	p.see("dialog", markup)
	assert.Equal(t, "0", p.eval(`String(document.images.length)`), "a name is text")
	p.click("dialog button", "Pull the kill switch")
	p.see("#firms tr", markup, "kill switch on")
	p.shortcut("4")
	p.see("#node", "single", "p99")
	p.shortcut("5")
	p.fill("[name=at]", beforeHalt)
	p.keys("\n")
	p.see("#past tr", "ALPHA", "1.500", "18446744073709551615", "10m")
}

// badLine stands between the page and the venue. It can be cut, and can lose the answer to a command.
type badLine struct {
	venue             http.Handler
	cut, loseAnAnswer atomic.Bool
	forget            atomic.Bool // every position in the stream, as a venue does that has archived them
}

func (b *badLine) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	switch {
	case b.cut.Load():
		w.WriteHeader(http.StatusBadGateway)
	case b.forget.Load() && r.Header.Get("Last-Event-ID") != "":
		w.WriteHeader(http.StatusGone)
	case r.URL.Path == "/v1/commands" && b.loseAnAnswer.Swap(false):
		b.venue.ServeHTTP(httptest.NewRecorder(), r)
		w.WriteHeader(http.StatusBadGateway)
	default:
		b.venue.ServeHTTP(w, r)
	}
}

func survivesABadConnection(browser context.Context, t *testing.T) {
	v := webtest.Start(t, scenario("bilateral"))
	target, err := url.Parse(v.URL)
	require.NoError(t, err)
	line := &badLine{venue: httputil.NewSingleHostReverseProxy(target)}
	proxy := httptest.NewServer(line)
	t.Cleanup(proxy.Close)
	p := logIn(browser, t, proxy.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	p.see("#ladder tr", "2.100")

	line.loseAnAnswer.Store(true)
	p.shortcut("o")
	p.keys("2.1\t25m\n")
	p.until("the ticket sent", `document.querySelector("[name=quantity]").value === "" ? "sent" : ""`)
	p.see("#trades tr", "25m")
	assert.False(t, line.loseAnAnswer.Load())

	line.cut.Store(true)
	line.forget.Store(true)
	p.eval(`window.heldFrames = []; window.realFrames = requestAnimationFrame; requestAnimationFrame = (f) => heldFrames.push(f); ""`) // as in a background tab
	proxy.CloseClientConnections()
	p.until("the tab's warning", `document.title.startsWith("DISCONNECTED") ? "warned" : ""`)
	p.eval(`requestAnimationFrame = realFrames; heldFrames.forEach((f) => f()); ""`)
	p.see("#outage", "Disconnected")
	p.see("#ticket [type=submit]:disabled")
	require.NoError(t, v.Node.SetUp(&message.CancelAll{Participant: "ALPHA"}))
	line.cut.Store(false)
	p.see("#link", "Live")
	p.see("#orders", "No resting orders")
	p.see("#ladder tr", "75m", "2.100") // of 100m: the order that was sent twice traded once
}
