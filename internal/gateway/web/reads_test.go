package web_test

import (
	"bufio"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func TestPagesAddUpToTheWholeList(t *testing.T) {
	v, _ := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	var lines string
	for id := 1; id <= 9; id++ {
		lines += order("P", id, "C", "bid") + order("R", id, "B", "bid")
	}
	for id := 1; id <= 2; id++ {
		lines += order("Q", id, "C", "offer") + fmt.Sprintf(`{"type":"request_review","participant":"P","trade":%d}
{"type":"rfq","participant":"P","to":["Q","R"],"market":"B","isin":"DE0001135275","tenor":"SN","side":"bid","quantity":10000000}
{"type":"quote_rfq","participant":"Q","id":1%[1]d,"rfq":%[1]d,"rate":"2"}
`, id)
	}
	v.SetUp(t, lines+order("Q", 3, "B", "offer"))
	// One bilateral trade uses a line in its market and one in its currency, and each has two sides.
	for list, count := range map[string]int{
		"markets": 2, "participants": 3, "users": 2, "orders": 15, "trades": 3, "rfqs": 6, "offers": 4, "credit": 4, "usage": 6, "reviews": 2,
	} {
		var items []string
		for after := ""; ; {
			page := chief.get("/v1/" + list + "?limit=1" + after)
			items = append(items, page.Get("items.0").Raw)
			if after = "&after=" + page.Get("next").Str; !page.Get("next").Exists() {
				break
			}
		}
		assert.Len(t, items, count, list)
		assert.Equal(t, chief.get("/v1/"+list).Get("items").Raw, "["+strings.Join(items, ",")+"]", list)
	}
	assert.Equal(t, "[3,4,5,6,7,8,9]", chief.get("/v1/orders?market=C").Get("items.#.id").Raw)
	assert.Equal(t, `["unwind","confirmed","confirmed"]`, chief.get("/v1/trades").Get("items.#.state").Raw)
	assert.Equal(t, "[2]", chief.get("/v1/trades?trade=2").Get("items.#.trade").Raw)
	assert.Equal(t, `["received","received"]`, chief.get("/v1/offers?participant=P").Get("items.#.direction").Raw)
}

func snapshot(t *testing.T, v *webtest.Venue) (state []byte) {
	require.NoError(t, v.Node.Inspect(func(v *venue.Venue, _ message.Seq) { state = v.Snapshot() }))
	return state
}

func TestAPreviewHasTheTradesCashAndNoReadChangesTheVenue(t *testing.T) {
	v, ann := start(t)
	v.SetUp(t, order("Q", 1, "C", "offer"))
	before := snapshot(t, v)
	preview := ann.succeed("POST", "/v1/preview", order("P", 1, "C", "bid"))
	for _, list := range strings.Fields("markets securities baskets participants depth?market=C orders trades rfqs offers credit usage reviews") {
		ann.get("/v1/" + list)
	}
	assert.Equal(t, before, snapshot(t, v))

	// 10m at 90 is 9m, and a day at 3.6% on 360 is a ten-thousandth of that.
	const legs = `[start_cash,end_cash,term_days]`
	assert.Equal(t, `["9000000.00","9000900.00",1]`, preview.Get(legs).Raw)
	confirmation := ann.send("k", order("P", 1, "C", "bid")).Get("events.2")
	leg := ann.get("/v1/trades").Get("items.0.legs.0")
	assert.Equal(t, preview.Get(legs).Raw, confirmation.Get(legs).Raw)
	for name, value := range leg.Map() {
		assert.Equal(t, confirmation.Get(name).Raw, value.Raw, name)
	}
	assert.Equal(t, "P", leg.Get("buyer").Str)
}

func TestABasketTradeWaitsForItsAllocation(t *testing.T) {
	v, ann := start(t)
	inBasket := strings.NewReplacer(`"isin":"DE0001135275"`, `"basket":"GC"`, "10000000", "25000000")
	v.SetUp(t, inBasket.Replace(order("Q", 1, "C", "bid")+order("P", 1, "C", "offer")))
	assert.Equal(t, `["awaiting_allocation",true]`, ann.get("/v1/trades").Get("items.0.[state,needs_allocation]").Raw)
	ann.send("k", `{"type":"allocate","participant":"P","trade":1,"securities":[{"isin":"DE0001135275","nominal":25000000}]}`)
	assert.Equal(t, `["confirmed","22500000.00"]`, ann.get("/v1/trades").Get("items.0.[state,legs.0.start_cash]").Raw)
}

func TestDepthIsScreenedAndThePastIsTheOperators(t *testing.T) {
	v, ann := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	v.SetUp(t, order("Q", 1, "B", "offer")+order("R", 1, "B", "offer")+`{"type":"set_credit","participant":"Q","counterparty":"P","blocked":true}`)
	assert.Equal(t, `[["3.6",20000000]]`, ann.get("/v1/depth?market=B").Get("items.0.offers").Raw)
	screened := ann.get("/v1/depth?market=B&participant=P")
	assert.Equal(t, `[["3.6",10000000]]`, screened.Get("items.0.offers").Raw)
	assert.Empty(t, ann.get("/v1/credit").Get("items").Array(), "the block is the other firm's")

	v.SetUp(t, `{"type":"cancel_all","participant":"Q"}`)
	assert.Equal(t, `["Q","R"]`, chief.get("/v1/history/books?market=B&at="+screened.Get("seq").Raw).Get("books.0.orders.#.participant").Raw)
}

func TestMetricsCountEveryCommand(t *testing.T) {
	v, ann := start(t)
	seq := ann.get("/v1/me").Get("seq").Int()
	require.NoError(t, v.Node.Drain())
	_, text := ann.do("GET", "/metrics", "")
	assert.Contains(t, text, fmt.Sprintf("tenor_command_latency_seconds_count %d\n", seq))
	for _, line := range []string{`tenor_journal_sync_seconds_bucket{le="10"}`, "tenor_ring_depth_bytes 0", "tenor_replica_lag_commands 0", "tenor_ready 1"} {
		assert.Contains(t, text, line)
	}
}

// follow returns a function that reads the next server-sent event of a name.
func (c caller) follow(path string, headers ...string) func(name string) (id string, data gjson.Result) {
	return c.followUntil(c.t.Context(), path, headers...)
}

func (c caller) followUntil(ctx context.Context, path string, headers ...string) func(name string) (id string, data gjson.Result) {
	response := c.openUntil(ctx, "GET", path, "", headers...)
	require.Equal(c.t, "text/event-stream", response.Header.Get("Content-Type"))
	lines := bufio.NewScanner(response.Body)
	return func(name string) (string, gjson.Result) {
		for fields := map[string]string{}; ; {
			require.True(c.t, lines.Scan(), "the stream ended before %q", name)
			field, value, _ := strings.Cut(lines.Text(), ": ")
			if fields[field] = value; field == "" && fields["event"] == name {
				return fields["id"], gjson.Parse(fields["data"])
			} else if field == "" {
				clear(fields)
			}
		}
	}
}

func TestAStreamResumesWithinACommandAndEndsWithItsUser(t *testing.T) {
	v, ann := start(t)
	next := ann.follow("/v1/events?market=C")
	opening, _ := next("heartbeat")
	next("subscribed")
	v.SetUp(t, order("Q", 1, "C", "offer"))
	_, depth := next("depth")
	assert.Equal(t, `[["3.6",10000000]]`, depth.Get("offers").Raw)
	answer := ann.send("k", order("P", 1, "C", "bid"))
	id, accepted := next("")
	assert.Equal(t, answer.Get("events.0").Raw, accepted.Raw)
	_, tape := next("trade")
	assert.Equal(t, "[1]", tape.Get("[trade,buyer,seller]").Raw)

	_, again := ann.follow("/v1/events", "Last-Event-ID", opening)("")
	assert.Equal(t, accepted.Raw, again.Raw)
	resumed := ann.follow("/v1/events?from=1", "Last-Event-ID", id)
	for _, want := range answer.Get("events").Array()[1:] {
		_, got := resumed("")
		assert.Equal(t, want.Raw, got.Raw)
	}

	v.SetUp(t, `{"type":"remove_user","user":"ann"}`)
	_, end := resumed("end")
	assert.Contains(t, end.Get("message").Str, "removed the user")
	status, _ := ann.do("GET", "/v1/me", "")
	assert.Equal(t, 401, status)
}

func TestAUserHasSixteenStreams(t *testing.T) {
	_, ann := start(t)
	for range 16 {
		ann.follow("/v1/events")
	}
	status, _ := ann.do("GET", "/v1/events", "")
	assert.Equal(t, 429, status)
}
