package web_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/store/backup"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

func TestTenorsHaveTodaysDates(t *testing.T) {
	_, ann := start(t)
	tenors := ann.get("/v1/tenors?market=C").Get("items.0.tenors")
	assert.JSONEq(t, `{"tenor":"ON","start":"2027-01-12","end":"2027-01-13"}`, tenors.Get("0").Raw)
	assert.JSONEq(t, `{"tenor":"1M","start":"2027-01-14","end":"2027-02-14"}`, tenors.Get(`#(tenor=="1M")`).Raw)
}

func TestCounterpartiesShowMembershipAndNothingElse(t *testing.T) {
	v, _ := start(t)
	v.SetUp(t, `{"type":"add_participant","participant":"ELSEWHERE","markets":["C"]}
{"type":"add_market","market":"BOOK","rulebook":"brokertec-repo-2020","functions":["order_book"],"clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY"}
{"type":"add_participant","participant":"S","markets":["BOOK"]}
{"type":"add_participant","participant":"T","markets":["BOOK"]}
{"type":"set_credit","participant":"Q","counterparty":"P","blocked":true}
{"type":"kill_switch","participant":"R"}`)
	desk := caller{t, v.URL, v.User(t, "desk", message.ReadOnly, "P", "S")}
	assert.Equal(t, `["Q","R"]`, desk.get("/v1/counterparties?market=B&participant=P").Get("items.#.participant").Raw)
	assert.Equal(t, `[]`, desk.get("/v1/counterparties?market=BOOK&participant=S").Get("items").Raw, "nobody is addressed there")
	for _, query := range []string{"market=B&participant=Q", "market=B&participant=S"} {
		status, _ := desk.do("GET", "/v1/counterparties?"+query, "")
		assert.Equal(t, http.StatusForbidden, status, query)
	}
}

func TestAnAnonymousMarketListsOnlyTheFirmsThatTheAskerHasNamed(t *testing.T) {
	v, _ := start(t)
	desk := caller{t, v.URL, v.User(t, "desk", message.ReadOnly, "P")}
	listed := func() string {
		return desk.get("/v1/counterparties?market=C&participant=P").Get("items.#.participant").Raw
	}
	v.SetUp(t, `{"type":"set_credit","participant":"Q","counterparty":"P","currency":"EUR","limit":1000000}
{"type":"set_credit","participant":"P","counterparty":"Q","currency":"GBP","limit":1000000}`)
	assert.Equal(t, `[]`, listed(), "neither another firm's line nor one in another currency counts")
	v.SetUp(t, `{"type":"set_credit","participant":"P","counterparty":"R","currency":"EUR","limit":1000000}`)
	assert.Equal(t, `["R"]`, listed())
	v.SetUp(t, `{"type":"change_market","market":"C","disclose_names":true}`)
	assert.Equal(t, `["Q","R"]`, listed())
}

func TestOnlyItsSenderSeesWhomARequestNamed(t *testing.T) {
	v, _ := start(t)
	const terms = `"isin":"DE0001135275","tenor":"SN","side":"bid","quantity":10000000}`
	v.SetUp(t, `{"type":"rfq","participant":"P","to":["Q","R"],"market":"C",`+terms+`
{"type":"change_market","market":"B","functions":["rfq","rfq_to_all"]}
{"type":"rfq","participant":"P","market":"B",`+terms)
	desk := caller{t, v.URL, v.User(t, "desk", message.Trader, "P", "Q")}
	assert.Equal(t, `["Q","R"]`, desk.get("/v1/rfqs?market=C&participant=P").Get("items.0.to").Raw)
	assert.NotContains(t, desk.get("/v1/rfqs?market=C&participant=Q").Raw, `"to"`)
	assert.Contains(t, desk.get("/v1/rfqs?market=B&participant=P").Raw, `"sent"`)
	assert.NotContains(t, desk.get("/v1/rfqs?market=B&participant=P").Raw, `"to"`)
	v.SetUp(t, `{"type":"change_market","market":"B","functions":["rfq"]}`)
	assert.NotContains(t, desk.get("/v1/rfqs?market=B&participant=P").Raw, `"to"`)
}

func TestPastTradesAreAFirmsOwnWithTheNamesThatItMayKnow(t *testing.T) {
	v, _ := start(t)
	v.SetUp(t, order("P", 1, "C", "bid")+order("Q", 1, "C", "offer")+order("P", 2, "B", "bid")+order("Q", 2, "B", "offer")+
		order("R", 1, "C", "bid")+order("Q", 3, "C", "offer")+`{"type":"void_trade","trade":1}`)
	desk := caller{t, v.URL, v.User(t, "desk", message.ReadOnly, "P")}
	const path, today = "/v1/history/trades?participant=", "&first_day=2027-01-12&last_day=2027-01-12"
	assert.JSONEq(t, `[{"trade":1,"status":"void"},{"trade":2,"status":"matched","seller":"Q"}]`,
		desk.get(path+"P"+today).Get("trades.#.{trade,status,seller}").Raw)
	assert.Equal(t, "[]", desk.get(path+"P&first_day=2027-01-01&last_day=2027-01-11").Get("trades").Raw)
	for query, want := range map[string]int{
		"Q" + today: http.StatusForbidden,
		today:       http.StatusBadRequest,
		"P&first_day=2027-01-12&last_day=2027-01-11": http.StatusBadRequest,
		"P&first_day=12/1/27&last_day=2027-01-12":    http.StatusBadRequest,
	} {
		status, _ := desk.do("GET", path+query, "")
		assert.Equal(t, want, status, query)
	}
}

func TestPastTradesGoOnFromWhereTheArchiveEnds(t *testing.T) {
	const path = "/v1/history/trades?participant=P&first_day=2027-01-12&last_day=2027-01-12"
	dir := t.TempDir()
	v := webtest.Open(t, dir)
	v.SetUp(t, markets+order("P", 1, "C", "bid")+order("Q", 1, "C", "offer")+order("P", 2, "C", "bid"))
	desk := caller{t, v.URL, v.User(t, "desk", message.ReadOnly, "P")}
	before := desk.get(path)
	assert.False(t, before.Get("archived_until").Exists())
	v.SetUp(t, order("Q", 2, "C", "offer")+order("P", 3, "B", "bid")+order("Q", 3, "B", "offer")+`{"type":"void_trade","trade":1}`)
	whole := desk.get(path).Get("trades").Array()
	require.Len(t, whole, 3)
	v.Stop()

	until := replay.Range{Until: sequencer.Seq(before.Get("seq").Uint())}
	_, _, err := backup.Archive(t.Context(), backup.Archiving{Data: dir, To: t.TempDir(), Until: until, Remove: true})
	require.NoError(t, err)
	desk.url = webtest.Open(t, dir).URL
	after := desk.get(path)
	assert.JSONEq(t, "["+whole[1].Raw+","+whole[2].Raw+"]", after.Get("trades").Raw)
	assert.WithinRange(t, after.Get("archived_until").Time(), whole[0].Get("time").Time(), whole[1].Get("time").Time())
}
