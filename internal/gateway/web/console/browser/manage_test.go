package browser_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/input/refdata"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// office is an operator's window on a venue. Its checks share both, and each leaves what the next needs.
type office struct {
	page
	venue   *webtest.Venue
	browser context.Context
	token   string
}

func TestOperator(t *testing.T) {
	browser := startChromium(t)
	// The first rules took names that later ones refuse.
	v := webtest.StartAtFirstRules(t, scenario("bilateral")+`
{"type":"add_participant","participant":"BANKA","markets":["DE"]}
{"type":"add_participant","participant":"BANKA ","markets":["DE"]}
{"type":"add_participant","participant":"\u200bBANKA","markets":["DE"]}
{"type":"add_participant","participant":"B\u0410NKA","markets":["DE"]}
{"type":"add_participant","participant":" ","markets":["DE"]}
{"type":"add_participant","participant":"Société","markets":["DE"]}`)
	v.SetUp(t, `{"type":"upgrade_rules"}`)
	token := v.User(t, "olga", message.Operator)
	window := logIn(browser, t, v.URL, token)
	for _, check := range []struct {
		name string
		run  func(office)
	}{
		{"tells like names apart", office.tellsLikeNamesApart},
		{"watches orders and trades", office.watchesOrdersAndTrades},
		{"manages firms", office.managesFirms},
		{"manages users", office.managesUsers},
		{"manages limits", office.managesLimits},
		{"manages securities and fixings", office.managesSecuritiesAndFixings},
		{"manages holidays", office.managesHolidays},
		{"previews and imports", office.previewsAndImports},
		{"is alone in all that", office.isAloneInAllThat},
		{"halts one of 50,000", office.haltsOneOfMany},
	} {
		t.Run(check.name, func(t *testing.T) { check.run(office{page{t, window.ctx}, v, browser, token}) })
	}
	t.Run("watches a cluster", func(t *testing.T) { watchesACluster(browser, t) })
}

// holds reads the venue itself, and not the page.
func (o office) holds(path, query string) string {
	o.t.Helper()
	request, err := http.NewRequestWithContext(o.t.Context(), http.MethodGet, o.venue.URL+"/v1/"+path, http.NoBody)
	require.NoError(o.t, err)
	request.Header.Set("Authorization", "Bearer "+o.token)
	response, err := http.DefaultClient.Do(request)
	require.NoError(o.t, err)
	defer func() { require.NoError(o.t, response.Body.Close()) }()
	body, err := io.ReadAll(response.Body)
	require.NoError(o.t, err)
	return gjson.GetBytes(body, query).String()
}

// enter fills the open dialog's fields, given as names and values by turns, and sends it.
func (o office) enter(fields ...string) {
	o.t.Helper()
	for i := 0; i < len(fields); i += 2 {
		o.fill("dialog [name="+fields[i]+"]", fields[i+1])
	}
	o.click("dialog [type=submit]")
}

// save is enter for a dialog that must then close.
func (o office) save(fields ...string) {
	o.t.Helper()
	o.enter(fields...)
	o.see("body:not(:has(dialog))")
}

func (o office) lose(rows, text string) {
	o.t.Helper()
	o.until(text+" go", find(rows, []string{text})+` ? "" : "gone"`)
}

func (o office) tellsLikeNamesApart() {
	o.click("#tab-firms")
	o.see("#firms tr", "Société")
	names := strings.Split(o.eval(`[...document.querySelectorAll("#firms .name")].map((name) => name.innerText).join("|")`), "|")
	assert.Subset(o.t, names, []string{"ALPHA", "BANKA (no. 4)", "BANKA⟨space⟩ (no. 5)", "⟨U+200B⟩BANKA (no. 6)", "B⟨U+0410⟩NKA (no. 7)", "⟨space⟩", "Société"})
	o.clickIn("#firms tr", "U+0410", "Kill switch")
	o.see("dialog", "B⟨U+0410⟩NKA")
	o.click("dialog button", "Pull the kill switch")
	o.see("#firms tr", "U+0410", "kill switch on")
	assert.Equal(o.t, "[\"B\u0410NKA\"]", o.holds("participants", "items.#(killed==true)#.participant"))
}

func (o office) watchesOrdersAndTrades() {
	o.click("#tab-activity")
	o.see("#live-orders tr", markup, "GC", "2.100", "100m")
	o.venue.SetUp(o.t, `{"type":"order","participant":"BANKA","id":1,"market":"DE","isin":"DE0001135275","start":"2027-01-22","end":"2027-01-29","side":"offer","kind":"fak","rate":"1.95","quantity":20000000}`)
	o.see("#live-trades tr", "SHY", "BANKA", "1.950", "20m", "unwind")
	o.see("#live-orders tr", "SHY", "30m", "20m")
	o.fill("#live-orders [name=participant]", "ALPHA")
	o.lose("#live-orders tr", "SHY")
	o.clickIn("#live-orders tr", "ALPHA", "Cancel")
	o.click("dialog button", "Cancel the order")
	o.see("#live-orders", "No resting orders")
	o.fill("#live-orders [name=participant]", "")
	o.clickIn("#live-trades tr", "SHY", "Void")
	o.save("note", "a test")
	o.see("#live-trades", "No live trades")

	o.click("#tab-history")
	o.fill("#moment [name=instrument]", "gc")
	o.click("#moment .picker td", "GC")
	o.click("#moment [type=submit]")
	o.see("#past tr", "GC", "100m")
	o.lose("#past tr", "DE0001135275")
}

func (o office) managesFirms() {
	o.click("#tab-firms")
	o.click("#firms button", "Add a firm")
	o.click("dialog [name=markets]")
	o.enter("participant", "NEW", "lei", "529900T8BM49AURSDO56", "member_of", "none", "fee_group", "liquidity_provider_1")
	o.see("dialog .problem", "check digits")
	o.save("lei", "529900T8BM49AURSDO55")
	o.see("#firms tr", "NEW", "529900T8BM49AURSDO55", "DE")
	o.clickIn("#firms tr", "NEW", "Edit")
	o.save("class", "institution")
	o.see("#firms tr", "NEW", "institution")
	assert.Equal(o.t, `[[],"liquidity_provider_1"]`, o.holds("participants?participant=NEW", "items.0.[member_of,fee_group]"), "what was not edited stays")
	o.venue.SetUp(o.t, `{"type":"set_participant","participant":"NEW","class":"financial_firm","accounts_at":["Euroclear, Brussels"]}`)
	o.clickIn("#firms tr", "financial firm", "Edit")
	o.save("class", "institution")
	assert.Equal(o.t, `["Euroclear, Brussels"]`, o.holds("participants?participant=NEW", "items.0.accounts_at"))
	o.clickIn("#firms tr", "NEW", "End membership")
	o.save("market", "DE")
	o.see("#firms tr", "NEW", "in no market")
	o.clickIn("#firms tr", "NEW", "Admit")
	o.save()
	o.see("#firms tr", "NEW", "active")
}

func (o office) managesUsers() {
	o.click("#tab-firms")
	secret := func() string {
		o.see("dialog [name=secret]")
		return o.eval(`document.querySelector("dialog [name=secret]").value`)
	}
	roleWith := func(secret string) string {
		as := o
		as.token = "nina:" + secret
		return as.holds("me", "role")
	}
	o.click("#users button", "Add a user")
	first := secret()
	o.click("dialog [value=ALPHA]")
	o.enter("user", "olga")
	o.see("dialog .problem", "There is a user olga already")
	o.save("user", "nina")
	assert.Equal(o.t, "trader", roleWith(first))
	o.clickIn("#users tr", "nina", "Edit")
	o.save("role", "read_only")
	o.see("#users tr", "nina", "read only", "ALPHA")
	assert.Equal(o.t, "read_only", roleWith(first))
	o.clickIn("#users tr", "nina", "New secret")
	second := secret()
	o.save()
	assert.Empty(o.t, roleWith(first))
	assert.Equal(o.t, "read_only", roleWith(second))
	o.confirm("#users tr", "nina", "Remove")
	o.lose("#users tr", "nina")
	assert.Empty(o.t, roleWith(second))
}

func (o office) managesLimits() {
	o.click("#tab-limits")
	o.click("#limits button", "Set limits")
	o.enter("market", "DE")
	o.save("max_size", "1.5bn", "max_value", "2bn", "rate_collar", "0.25")
	o.see("#limits tr", "every firm", "DE", "0.250")
	o.click("#limits button", "Set limits")
	o.enter("market", "DE")
	o.save("max_rate", "9")
	assert.JSONEq(o.t, `[{"market":"DE","max_size":1500000000,"max_value":"2000000000.00","max_rate":"9","rate_collar":"0.25"}]`, o.holds("limits", "items"))

	o.click("#tab-markets")
	o.clickIn("#instruments tr", "GC", "Going rate")
	o.save("rate", "2.1")
	o.venue.SetUp(o.t, `{"type":"order","participant":"ALPHA","id":5,"market":"DE","basket":"GC","tenor":"SN","side":"bid","kind":"fas","rate":"2.35","quantity":25000000}`)

	o.click("#tab-limits")
	o.confirm("#limits tr", "every firm", "Lift")
	o.see("#limits", "No limits are set")
	o.clickIn("#message-limits tr", "SHY", "Edit")
	o.save("per_second", "2500")
	o.clickIn("#message-limits tr", "2,500", "Edit")
	o.save()
	assert.Equal(o.t, "2500", o.holds("participants?participant=SHY", "items.0.messages_per_second"))
}

func (o office) managesSecuritiesAndFixings() {
	const isin = "DE000BU2Z007"
	o.click("#tab-prices")
	o.click("#securities button", "Add a security")
	o.click("dialog [name=markets]")
	o.save("isin", isin, "name", "Bund 33", "currency", "EUR", "coupon", "0.023", "frequency", "1", "issue_date", "2023-01-13", "maturity_date", "2033-02-15")
	o.clickIn("#securities tr", isin, "Correct")
	o.save("coupon", "2.3")
	o.clickIn("#securities tr", "2.3%", "Price")
	o.save("clean_price", "98.5")
	o.clickIn("#securities tr", "98.500", "Price")
	o.enter("clean_price", "9.86")
	o.see("dialog", "from 98.500 to 9.860")
	o.click("dialog:not(:has(form)) button", "Back")
	o.see("dialog .problem", "Not sent")
	o.save("clean_price", "98.6")
	o.see("#securities tr", "Bund 33", "2.3%", "98.600")
	o.clickIn("#securities tr", isin, "Delist")
	o.save("market", "")
	o.clickIn("#securities tr", "delisted", "List")
	o.save()
	o.lose("#securities tr", "delisted")

	o.click("#fixings button", "Add a fixing")
	o.save("rate_index", "SONIA", "date", "2027-01-11", "rate", "3.07")
	o.clickIn("#fixings tr", "3.070", "Correct")
	o.save("rate", "3.7")
	o.see("#fixings tr", "2027-01-11", "SONIA", "3.700")
}

func (o office) managesHolidays() {
	o.click("#tab-markets")
	o.fill("#holidays [name=calendar]", "EVERY_DAY")
	o.click("#holidays button", "Add")
	o.enter("dates", "2027-01-11")
	o.see("dialog .problem", "Refused")
	o.save("dates", "2027-03-01, 2027-03-02")
	o.confirm("#holidays tr", "Monday", "Remove")
	o.lose("#holidays tr", "Monday")
	o.see("#holidays tr", "2027-03-02", "Tuesday")
	assert.Equal(o.t, `["2027-03-02"]`, o.holds("calendars", `items.#(calendar=="EVERY_DAY").holidays`))
}

// choose gives the import's file field a file, as its chooser would.
func (o office) choose(name, content string) {
	o.see("#upload [type=file]")
	o.eval(fmt.Sprintf(`{ const field = document.querySelector("#upload [type=file]"), chosen = new DataTransfer();
		chosen.items.add(new File([%s], %s)); field.files = chosen.files; field.dispatchEvent(new Event("input", { bubbles: true })); "" }`, literal(content), literal(name)))
}

func (o office) previewsAndImports() {
	price := func() string { return o.holds("securities?isin=DE0001135275", "items.0.clean_price") }
	o.click("#tab-import")
	o.choose("closes.csv", "isin,price\nDE0001135275,lots\n")
	assert.ElementsMatch(o.t, strings.Fields(strings.Trim(fmt.Sprint(refdata.Kinds()), "[]")),
		strings.Fields(o.eval(`[...document.querySelector("#upload [name=kind]").options].map((option) => option.value).join(" ")`)))
	o.click("#upload button", "Preview")
	o.see("#outcome .problem", "closes.csv:2", "nothing was imported")

	o.choose(markup, "isin,Last\nDE0001135275,9.95\nDE0001135325,100\n")
	o.fill("#upload [name=column]", "clean_price=Last")
	o.click("#upload [name=skip-unlisted]")
	o.click("#upload button", "Preview")
	o.see("#changes tr", markup+":2", "DE0001135275", "clean price", "99.5", "9.95")
	o.see("#remarks tr", "9.95", "from the last")
	o.see("#remarks tr", "DE0001135325", "skipped")
	o.see("#upload button:enabled", "Import what was previewed")
	assert.Equal(o.t, "99.5", price())
	assert.Equal(o.t, "0", o.eval(`String(document.images.length)`), "a file's name is text")

	o.choose("closes.csv", "isin,Last\nDE0001135275,99.55\n")
	o.see("#upload button:disabled", "Import what was previewed")
	o.click("#upload button", "Preview")
	o.click("#upload button", "Import what was previewed")
	o.see("#outcome", "prices: 1 imported")
	assert.Equal(o.t, "99.55", price())
}

func (o office) isAloneInAllThat() {
	for user, role := range map[message.User]message.Role{"tom": message.Trader, "rita": message.ReadOnly} {
		p := logIn(o.browser, o.t, o.venue.URL, o.venue.User(o.t, user, role, "ALPHA"))
		assert.Empty(o.t, p.eval(`["markets", "firms", "activity", "limits", "prices", "import", "health"].filter((view) => document.getElementById("tab-" + view)).join()`), user)
		// What the operator's views would send.
		answers := p.eval(`import("./core/api.js").then(async ({ get, command }) => {
			const body = new FormData();
			body.append("prices", new Blob(["isin,price\nDE0001135275,1\n"]));
			const reads = [get("users"), get("import", {}, { method: "POST", body }), get("import/preview", {}, { method: "POST", body })].map((read) => read.catch((error) => error.status));
			const commands = [
				{ type: "set_limits", participant: "ALPHA" }, { type: "set_price", isin: "DE0001135275", clean_price: "1" }, { type: "set_user", user: "tom", role: "operator" },
				{ type: "end_membership", participant: "SHY" }, { type: "remove_holidays", calendar: "EVERY_DAY", dates: ["2027-03-02"] },
			].map(async (body) => (await command(body))[0].reason);
			return (await Promise.all([...reads, ...commands])).join(" ");
		})`)
		assert.Equal(o.t, "403 403 403"+strings.Repeat(" not_entitled", 5), answers, user)
	}
}

func (o office) haltsOneOfMany() {
	bonds := make([]message.Command, 50_000)
	var last message.ISIN
	for i := range bonds {
		for digit := 0; digit == 0 || !last.Valid(); digit++ {
			last = message.ISIN(fmt.Sprintf("XS%09d%d", i, digit))
		}
		bonds[i] = &message.AddSecurity{Security: message.Security{
			ISIN: last, Markets: []message.Market{"DE"}, Currency: "EUR", Frequency: 1, DayCount: message.ActActICMA,
			IssueDate: unit.DateOf(2020, time.January, 15), MaturityDate: unit.DateOf(2030, time.January, 15),
		}}
	}
	require.NoError(o.t, o.venue.Node.SetUp(bonds...))
	o.click("#tab-markets")
	o.see("#instruments header", "50,00")
	assert.Equal(o.t, "true", o.eval(`String(document.querySelectorAll("#instruments tr").length < 100)`), "only the rows in sight are drawn")
	o.fill("#instruments [name=search]", strings.ToLower(string(last)))
	o.confirm("#instruments tr", string(last), "Halt")
	o.see("#instruments tr", string(last), "halted")
	assert.Equal(o.t, string(last), o.holds("markets", "items.0.halted_instruments.0"))
	o.fill("#instruments [name=search]", "no such bond")
	o.see("#instruments .empty", "Nothing matches")
	o.fill("#instruments [name=search]", "")
	o.fill("#instruments [name=state]", "halted")
	o.see("#instruments tr", string(last), "Resume")

	o.click("#tab-prices")
	o.fill("#securities [name=search]", string(last))
	o.clickIn("#securities tr", string(last), "Price")
	o.save("clean_price", "87.25")
	o.see("#securities tr", string(last), "87.250")
}
