package browser_test

import (
	"context"
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

const bund, bobl, schatz = "DE0001135275", "DE0001102341", "DE0001135325"

// formula is a firm's name that a spreadsheet would run, and that has a comma.
const formula = "=SUM(1,2)"

func bond(isin, name, markets string) string {
	return fmt.Sprintf(`{"type":"add_security","isin":%q,"name":%q,"markets":[%s],"currency":"EUR","coupon":"0","frequency":1,"day_count":"ACT/ACT-ICMA",`+
		`"issue_date":"2005-01-04","maturity_date":"2097-01-04"}`+"\n"+`{"type":"set_price","isin":%[1]q,"clean_price":"100"}`+"\n", isin, name, markets)
}

// dealingFloor has a repo market, a bond market and one of quotes. The Bund's spot-next book stands at 1.835 to 1.825.
func dealingFloor() string {
	const all, hours = `"DE","BONDS","EX"`, `"currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"`
	floor := `{"type":"add_market","market":"DE","rulebook":"brokertec-repo-2024","clearing":"bilateral","unwind_seconds":0,"negotiated_unwind_seconds":0,` + hours + `}
{"type":"add_market","market":"BONDS","rulebook":"brokertec-bonds-2019","clearing":"LCH SA","min_size":1000000,"lot":1000000,"tick":"0.005",` + hours + `}
{"type":"add_market","market":"EX","rulebook":"eurex-repo-2026","segment":"special","clearing":"Eurex Clearing","pre_open":"00:00",` + hours + "}\n" +
		bond(bund, "Bund", all) + bond(bobl, "Bobl é", all) + bond(schatz, "Schatz", all)
	for _, firm := range []string{"ALPHA", "BETA", formula} {
		floor += fmt.Sprintf(`{"type":"add_participant","participant":%q,"markets":[%s]}`+"\n", firm, all)
	}
	for id, order := range []struct{ tenor, side, rate string }{
		{"SN", "bid", "1.835"}, {"SN", "bid", "1.845"}, {"SN", "bid", "1.855"}, {"SN", "offer", "1.825"}, {"1W", "bid", "1.9"}, {"1M", "offer", "1.95"},
	} {
		floor += fmt.Sprintf(`{"type":"order","participant":%q,"id":%d,"market":"DE","isin":%q,"tenor":%q,"side":%q,"kind":"store","rate":%q,"quantity":40000000}`+"\n",
			formula, id+1, bund, order.tenor, order.side, order.rate)
	}
	return floor
}

// TestDealing has a trader and a colleague who only reads work through one day, so each step needs those before it.
func TestDealing(t *testing.T) {
	browser, v := startChromium(t), webtest.Start(t, dealingFloor())
	trader := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	reader := logIn(browser, t, v.URL, v.User(t, "rita", message.ReadOnly, "ALPHA"))
	for _, p := range []page{reader, trader} {
		clicksTheGrid(p)
		searchesWatchesAndReloads(p)
	}
	isQuestioned(trader)
	isQuestionedInOtherMarkets(trader, v)
	asksForQuotes(trader, reader, v)
	changesATrade(trader, reader, v)
	for _, p := range []page{reader, trader} {
		addsUpAndExports(p)
	}
}

// cellOf selects a side of a tenor's cell. The instrument's is the first column, and ON the second.
func cellOf(tenor, side string) string {
	column := map[string]int{"ON": 2, "TN": 3, "SN": 4, "1W": 5, "1M": 7}[tenor]
	return fmt.Sprintf("#books td:nth-child(%d) .%s", column, side)
}

func (p page) holds(field, value string) {
	p.t.Helper()
	p.until(field+" hold "+value, fmt.Sprintf(`%s.value === %s ? "held" : ""`, find("[name="+field+"]", nil), literal(value)))
}

func (p page) rowsAre(selector string, want int) {
	p.t.Helper()
	p.until(fmt.Sprint(want, " of ", selector), fmt.Sprintf(`document.querySelectorAll(%s).length === %d ? "so" : ""`, literal(selector+" tbody tr"), want))
}

func clicksTheGrid(p page) {
	p.see("#books thead", "ON", "TN", "SN", "1W", "1M", "14 Feb")
	p.see("#ladder header", bund+" SN")
	p.click(cellOf("1M", "offer"), "1.950", "40m")
	p.holds("side", "bid")
	p.holds("level", "1.950")
	p.holds("quantity", "40m")
	p.holds("end", "2027-02-14")
	p.click(cellOf("SN", "bid"), "1.835")
	p.holds("side", "offer")
	p.see("#preview", "40,000,000.00")
	p.fill("[name=quantity]", "")
	p.eval(`document.activeElement.blur(); ""`)
	p.shortcut("l")
	p.see("#ladder", bund+" 1W", "1.900")
}

func searchesWatchesAndReloads(p page) {
	p.shortcut("/")
	p.keys("BOBL E\n")
	p.rowsAre("#books", 1)
	p.see("#ladder header", bobl+" 1W")
	p.shortcut("w")
	p.fill("#books [name=search]", "")
	p.fill("[name=list]", "list:Watchlist")
	p.click("#books button", "New list")
	p.keys("Shorts\n")
	p.see("#books", "Nothing to list")
	p.fill("#books [name=search]", "5325")
	p.rowsAre("#books", 1)
	p.click("#books .star")
	p.fill("#books [name=search]", "")
	p.fill("[name=market]", "EX")
	p.click(cellOf("TN", "bid"))
	p.see("#ladder header", schatz+" TN")

	p.reload()
	p.see("#ladder header", schatz+" TN")
	p.holds("market", "EX")
	p.rowsAre("#books", 1)
	p.click("#books button", "Delete")
	p.click("dialog button", "Delete")
	p.fill("[name=list]", "list:Watchlist")
	p.see("#books tr", "Bobl")
	p.rowsAre("#books", 1)
	p.fill("[name=list]", "all")
	p.fill("[name=market]", "DE")
	p.rowsAre("#books", 3)
	p.see("#ladder header", bund+" SN")
}

// reload goes on noting the page's faults.
func (p page) reload() {
	p.t.Helper()
	require.Empty(p.t, p.eval(`faults.join()`))
	p.do(chromedp.Reload())
	p.eval(noteFaults)
}

// backsOut presses Enter on a question, as a hasty trader would.
func (p page) backsOut(texts ...string) {
	p.t.Helper()
	p.see("dialog:has(.danger)", texts...)
	p.keys("\n")
	p.see(".problem", "Not sent")
}

func (p page) enter(level, size string) {
	p.t.Helper()
	p.fill("#ticket [name=level]", level)
	p.fill("#ticket [name=quantity]", size)
	p.keys("\n")
}

func isQuestioned(p page) {
	p.shortcut("o")
	p.keys("18.25\t25bn\n")
	p.backsOut("Sell 25000m", "16.420 above the middle of the book, 1.830", "625 times the usual 40m")
	p.see("#trades", "No trades")
	p.enter("1.855", "500m")
	p.click("dialog button", "Send anyway")
	p.see("#notice.warn", "3 trades: sold 120m", "1.835 to 1.855, on average 1.845", "380m rests at 1.855")

	p.clickIn("#orders tr", "380m", "Amend")
	p.keys("0.185\n")
	p.backsOut("at 0.185", "below the book's best level")
	p.fill("dialog [name=level]", "1.85")
	p.keys("\n")
	p.see("#notice", "380m rests at 1.850")
	p.clickIn("#orders tr", "380m", "Cancel")

	p.click(cellOf("1W", "offer"))
	p.enter("19", "25m")
	p.backsOut("above the book's best level, 1.900")
	p.click(cellOf("ON", "bid"))
	p.enter("18.25", "25m")
	p.backsOut("above its other terms")
	p.fill("[name=instrument]", "scha")
	p.keys("\n")
	p.fill("[name=tenor]", "5M")
	p.enter("-1.825", "25m")
	p.backsOut(schatz, "below the market's other books")
	p.enter("1.9", "25m")
	p.see("#notice", "is in: bid 25m "+schatz, "14 Jun", "at 1.900")
}

func isQuestionedInOtherMarkets(p page, v *webtest.Venue) {
	p.fill("[name=market]", "BONDS")
	p.see("#books thead", "Outright")
	p.click("#books .cell .offer")
	p.enter("10", "5m")
	p.backsOut("90.000 below its clean price, 100.000")

	p.fill("[name=market]", "EX")
	p.click(cellOf("SN", "bid"))
	p.fill("[name=kind]", "quote")
	p.enter("18.25", "25bn")
	p.backsOut("no market to compare it with", "The size is large")
	v.SetUp(p.t, `{"type":"set_fixing","rate_index":"ESTR","date":"2027-01-11","rate":"1.93"}
{"type":"quote","participant":"BETA","id":1,"market":"EX","isin":"`+bund+`","tenor":"SN","side":"bid","rate":"5.5","quantity":50000000}`)
	p.click(cellOf("SN", "bid"), "5.500")
	p.click("dialog button", "Take")
	p.backsOut("Sell 50m", "above the last ESTR fixing, 1.930")
	p.click("dialog button", "Back")
	p.fill("[name=market]", "DE")
}

// asksForQuotes leaves ALPHA the seller in trade 4, an open repo with BETA.
func asksForQuotes(p, reader page, v *webtest.Venue) {
	for _, each := range []page{reader, p} {
		each.click(cellOf("TN", "offer"))
		each.fill("[name=kind]", "rfq")
		each.see("#addressees", "BETA", formula)
		assert.NotContains(p.t, each.eval(`document.querySelector("#addressees").textContent`), "ALPHA")
	}
	p.fill("[name=end]", "open")
	p.enter("", "50m")
	p.see("#ticket .problem", "Choose the firms to ask")
	p.see("#preview", "need a level")
	p.click("#addressees button", "All these")
	p.keys("\n")
	p.see("#notice", "Request 1 is in", "to "+formula+", BETA")
	reader.click("#tab-inbox")
	reader.see("#rfqs tr", "Out", "BETA, "+formula)
	v.SetUp(p.t, `{"type":"quote_rfq","participant":"BETA","id":2,"rfq":1,"rate":"1.9"}`)
	p.click("#tab-inbox")
	p.confirm("#offers tr", "1.900", "Accept")
	p.see("#notice", "Trade 4: sold 50m")
}

func changesATrade(p, reader page, v *webtest.Venue) {
	agree := func(trade, proposal int, firm string) {
		p.see("#notice", fmt.Sprintf("(proposal %d)", proposal))
		v.SetUp(p.t, fmt.Sprintf(`{"type":"answer","participant":%q,"trade":%d,"proposal":%d,"accept":true}`, firm, trade, proposal))
	}
	for _, each := range []page{p, reader} {
		each.click("#tab-blotter")
		each.click("#blotter td", "BETA")
		each.see("#changes", "Trade 4")
	}
	assert.Empty(p.t, reader.eval(buttonsThatSend))

	p.click("#changes button", "Re-rate")
	p.keys("21\n")
	p.backsOut("at 21.000")
	p.fill("dialog [name=level]", "2.1")
	p.keys("\n")
	agree(4, 1, "BETA")
	p.see("#blotter tr", "2.100", "changed since")

	p.click("#changes button", "Substitute")
	p.keys("bobl\n50m\n")
	p.see("#blotter tr", "Change proposed")
	agree(4, 2, "BETA")
	p.see("#notice", "Trade 4 is 50m", "consent")
	p.click("#changes button", "Terminate")
	p.fill("dialog [name=end]", "2027-01-20")
	p.keys("\n")
	reader.see("#blotter tr", "2.100", "20 Jan")

	p.click("#blotter td", "1.855")
	p.see("#changes", "Trade 3")
	p.click("#changes button", "Propose change")
	p.fill("dialog [name=quantity]", "10m")
	p.keys("\n")
	agree(3, 3, formula)
	p.click("#blotter td", "1.845")
	p.see("#changes", "Trade 2")
	p.click("#changes button", "Propose to cancel")
	p.click("dialog button", "Propose")
	p.see("#blotter tr", "Cancellation proposed")
	v.SetUp(p.t, `{"type":"answer","participant":"`+formula+`","trade":2,"proposal":4,"accept":true}`)
}

func addsUpAndExports(p page) {
	// 40m at 1.835, 10m at 1.855 and 50m at 2.1 average 1.9695. The void trade does not count.
	p.see("#totals tr", "DE", "100m", "1.9695", "-100m")
	p.fill("[name=filter]", "past")
	p.reload() // after which only the journal has the void trade
	p.see("#blotter tr", "12 Jan", "1.845", "Void")
	p.see("#totals tr", "DE", "100m", "1.9695")
	p.fill("#blotter [name=search]", "sum(")
	p.rowsAre("#blotter", 3)

	p.eval(`URL.createObjectURL = (file) => { window.saved = file; return "#"; }; HTMLAnchorElement.prototype.click = () => {}; ""`)
	p.click("#blotter button", "Export CSV")
	rows, err := csv.NewReader(strings.NewReader(p.eval(`saved.text()`))).ReadAll()
	require.NoError(p.t, err)
	require.Len(p.t, rows, 4)
	// 1.835% of 40m for a day of 360 is 2,038.89.
	assert.Equal(p.t, []string{
		"confirmed", "ALPHA", "sell", "'" + formula, "DE", bund, "Bund", "", "2027-01-14", "2027-01-15", "classic", "", "", "1.835", "", "40000000", "EUR", "40000000.00", "40002038.89",
	}, rows[3][2:])

	p.fill("[name=last_day]", "2027-01-11")
	p.see("#totals", "Nothing to add up")
	p.fill("[name=last_day]", "2026-01-11")
	p.see("#blotter header", "is before")
}

// isinNumber gives the nth of a run of valid ISINs.
func isinNumber(n int) string {
	for check := 0; ; check++ {
		if isin := message.ISIN(fmt.Sprintf("XS%09d%d", n, check)); isin.Valid() {
			return string(isin)
		}
	}
}

func longLists(securities, inBasket int) string {
	var lines strings.Builder
	var basket []string
	lines.WriteString(scenario("LCH SA"))
	for n := range securities {
		added, priced, _ := strings.Cut(bond(isinNumber(n), fmt.Sprint("Note ", n), `"DE"`), "\n")
		lines.WriteString(added + "\n")
		if n < inBasket {
			lines.WriteString(priced)
			basket = append(basket, isinNumber(n))
		}
	}
	return lines.String() + `{"type":"set_basket","basket":"GC","isins":` + literal(basket) + "}"
}

// copesWithLongLists holds the page to a size that can be drawn between two keys. With -v it logs how long keys took.
func copesWithLongLists(browser context.Context, t *testing.T) {
	v := webtest.Start(t, longLists(50_000, 3_000))
	p := logIn(browser, t, v.URL, v.User(t, "ann", message.Trader, "ALPHA"))
	typed := func(what, keys string) {
		p.eval(`window.slowest = 0; ""`)
		for _, key := range keys {
			p.keys(string(key))
			p.eval(`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => done(""))))`)
		}
		t.Logf("%s: the slowest key was painted in %s ms", what, p.eval(`String(slowest || "under 16")`))
		assert.Equal(t, "true", p.eval(`String(document.querySelectorAll("*").length < 3000)`), what)
	}
	p.see("#ladder tr", "2.100")
	p.eval(`new PerformanceObserver((all) => { slowest = Math.max(slowest, ...all.getEntries().map((e) => e.duration)); }).observe({ type: "event", durationThreshold: 16 }); ""`)
	typed("moving in the grid", "hhjjjjlkkk")
	p.eval(`document.querySelector("#books .content").scrollTop = 1e7; ""`)
	p.see("#books tr", "Note 49999")
	p.shortcut("/")
	typed("searching", "note 43210")
	p.see("#books tr", isinNumber(43210))
	p.fill("#books [name=search]", "")
	p.fill("[name=instrument]", "")
	typed("picking an instrument", isinNumber(49876))
	p.keys("\n")
	p.see("#ladder header", isinNumber(49876))
	v.SetUp(t, `{"type":"correct_security","isin":"`+isinNumber(1)+`","name":"Renamed"}`)
	p.see("#books tr", "Renamed")

	p.click("#books .odd .bid", "2.100")
	typed("an order", "50m")
	p.keys("\n")
	p.clickIn("#trades tr", "50m", "Allocate")
	typed("searching a basket", "note 2999")
	p.keys("\n20m")
	p.see("dialog", "Left to allocate, in nominal: 30m")
	p.fill("[name=paste]", isinNumber(3000)+" 50m")
	p.see("dialog", "Line 1: "+isinNumber(3000)+" cannot be delivered")
	p.fill("[name=paste]", "ISIN\tNominal\n"+isinNumber(7)+"\t25,000,000\n"+isinNumber(2500)+",5m\n")
	p.see("dialog", "Left to allocate, in nominal: 20m")
	p.clickIn("#collateral tr", isinNumber(2500), "Rest")
	p.click("dialog button", "Allocate")
	p.click("#tab-blotter")
	p.see("#legs tr", "Note 2500", "25m")
}
