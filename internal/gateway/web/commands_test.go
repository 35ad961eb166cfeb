package web_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

func TestARetryAppliesOnceAndGetsTheSameAnswerAcrossARestart(t *testing.T) {
	dir := t.TempDir()
	v := webtest.Open(t, dir)
	v.SetUp(t, markets+order("Q", 1, "C", "offer")+order("Q", 2, "C", "offer"))
	ann, bob := caller{t, v.URL, v.User(t, "ann", message.Trader, "P")}, caller{t, v.URL, v.User(t, "bob", message.Trader, "R")}
	buy, refused := order("P", 1, "C", "bid"), `{"type":"cancel","participant":"P","id":9}`

	answers := make([]string, 4)
	var racing sync.WaitGroup
	for i := range answers {
		racing.Go(func() { answers[i] = ann.send("k", buy).Raw })
	}
	racing.Wait()
	first := ann.send("k", buy)
	require.Equal(t, `["accepted","match","confirmation"]`, first.Get("events.#.type").Raw)
	assert.Equal(t, []string{first.Raw, first.Raw, first.Raw, first.Raw}, answers)
	refusal := ann.send("refused", refused)
	ann.succeed("POST", "/v1/commands", order("P", 9, "B", "bid"))
	assert.Equal(t, "accepted", bob.send("k", order("R", 1, "B", "bid")).Get("events.0.type").Str, "keys are a user's own")

	for range 2 {
		assert.Equal(t, first.Raw, ann.send("k", buy).Raw)
		assert.Equal(t, refusal.Raw, ann.send("refused", refused).Raw, "though the order now exists")
		status, _ := ann.do("POST", "/v1/commands", order("P", 2, "C", "bid"), "Idempotency-Key", "k")
		assert.Equal(t, http.StatusConflict, status)
		assert.Equal(t, "[1]", ann.get("/v1/trades").Get("items.#.trade").Raw)
		v.Stop()
		v = webtest.Open(t, dir)
		ann.url = v.URL
	}
	assert.EqualValues(t, 2, ann.send("new", buy).Get("events.1.trade").Int(), "another key is another command")
}

func TestARequestThatIsAbandonedAtAnyPointAppliesOnceOnItsRetry(t *testing.T) {
	_, ann := start(t)
	ann.get("/v1/me")
	const orders = 30
	for id := 1; id <= orders; id++ {
		ctx, cancel := context.WithTimeout(t.Context(), time.Duration(id)*100*time.Microsecond)
		request, err := http.NewRequestWithContext(ctx, "POST", ann.url+"/v1/commands", strings.NewReader(order("P", id, "C", "bid")))
		require.NoError(t, err)
		request.Header = http.Header{"Authorization": {"Bearer " + ann.token}, "Idempotency-Key": {fmt.Sprint(id)}}
		if response, err := http.DefaultClient.Do(request); err == nil {
			_ = response.Body.Close()
		}
		cancel()
		ann.succeed("POST", "/v1/commands", `{"type":"usage","participant":"P","market":"C"}`) // which may take its number
		answer := ann.send(fmt.Sprint(id), order("P", id, "C", "bid"))
		require.Equal(t, `["accepted"]`, answer.Get("events.#.type").Raw)
		require.EqualValues(t, id, answer.Get("events.0.id").Int())
	}
	assert.EqualValues(t, orders, ann.get("/v1/usage?market=C").Get("items.0.entries").Int())
}

func TestBadRequestsAreRefusedWithTheirCause(t *testing.T) {
	_, ann := start(t)
	buy := order("P", 1, "C", "bid")
	for _, c := range []struct {
		method, path, body string
		headers            []string
		status             int
		says               string
	}{
		{"POST", "/v1/commands", buy, []string{"Authorization", ""}, 401, "Bearer"},
		{"POST", "/v1/commands", buy, []string{"Authorization", "Bearer ann:not the secret"}, 401, "unknown user or wrong secret"},
		{"POST", "/v1/commands", buy, []string{"Authorization", "Bearer " + web.Token("nobody", webtest.Secret)}, 401, "unknown user or wrong secret"},
		{"POST", "/v1/commands", buy, []string{"Sec-Fetch-Site", "cross-site"}, 403, "another site"},
		{"POST", "/v1/commands", buy, []string{"Origin", "https://other.example"}, 403, "another site"},
		{"GET", "/metrics", "", []string{"Host", "other.example"}, 403, "loopback"},
		{"OPTIONS", "/v1/commands", "", []string{"Origin", "https://other.example"}, 405, "POST"},
		{"GET", "/v1/commands", "", nil, 405, "POST"},
		{"POST", "/v1/commands", buy + strings.Repeat(" ", jsonform.MaxBytes), nil, 413, "at most"},
		{"POST", "/v1/commands", buy, []string{"Idempotency-Key", strings.Repeat("k", 129)}, 400, "Idempotency-Key"},
		{"POST", "/v1/commands", `{"type":"<b>"}`, nil, 400, `\u003cb\u003e`},
		{"POST", "/v1/commands", `{"type":"cancel_all","participant":"P","time":"2027-01-12T09:00:00Z"}`, nil, 400, "stamps the time"},
		{"GET", "/v1/orders?participnat=P", "", nil, 400, "unknown parameter"},
		{"GET", "/v1/orders?limit=1001", "", nil, 400, "1 to 1000"},
		{"GET", "/v1/orders?market=C&market=B", "", nil, 400, "too many times"},
		{"GET", "/v1/orders?market=X", "", nil, 404, "no such market"},
		{"GET", "/v1/orders?participant=Q", "", nil, 403, "unknown or not the user's"},
		{"GET", "/v1/orders?participant=NOBODY", "", nil, 403, "unknown or not the user's"},
		{"GET", "/v1/depth", "", nil, 400, "missing parameter"},
		{"GET", "/v1/status", "", nil, 403, "operator"},
		{"GET", "/v1/latency", "", nil, 403, "operator"},
		{"GET", "/v1/events", "", []string{"Last-Event-ID", "x"}, 400, "Last-Event-ID"},
		{"GET", "/v1/events?from=99999", "", nil, 410, "another venue"},
		{"GET", "/v1/nothing", "", nil, 404, "openapi"},
		{"POST", "/v1/preview", strings.Replace(buy, "3.6", "3.60001", 1), nil, 422, "tick"},
	} {
		status, text := ann.do(c.method, c.path, c.body, c.headers...)
		assert.Equal(t, c.status, status, "%s %s %v", c.method, c.path, c.headers)
		assert.Contains(t, text, c.says)
	}
	assert.Empty(t, ann.get("/v1/orders").Get("items").Array())

	page := ann.open("GET", "/", "", "Origin", "https://other.example")
	assert.Equal(t, http.StatusOK, page.StatusCode)
	assert.Contains(t, page.Header.Get("Content-Security-Policy"), "frame-ancestors 'none'")
	assert.Empty(t, page.Header.Get("Access-Control-Allow-Origin"))
}

func TestEveryPathOfTheAPINeedsAToken(t *testing.T) {
	_, nobody := start(t)
	nobody.token = ""
	paths := nobody.get("/openapi.json").Get("paths").Map()
	require.Contains(t, paths, "/v1/commands")
	for path, item := range paths {
		for method := range item.Map() {
			status, _ := nobody.do(strings.ToUpper(method), path, "")
			assert.Equal(t, map[bool]int{true: 401, false: 200}[strings.HasPrefix(path, "/v1/")], status, path)
		}
	}
}

func TestCommandsAndReadsShareTheFirmsMessageLimit(t *testing.T) {
	v, ann := start(t)
	v.SetUp(t, `{"type":"set_message_limit","participant":"P","per_second":4}`)
	ann.get("/v1/me")
	began := time.Now()
	for id := range 3 {
		ann.send(fmt.Sprint(id), order("P", id+1, "C", "bid"))
		ann.get("/v1/orders")
	}
	assert.GreaterOrEqual(t, time.Since(began), 490*time.Millisecond, "six requests are two more than the burst")
}

func TestAClientCannotTakeTheLinkOfHTTP(t *testing.T) {
	v, _ := start(t)
	_, err := client.Dial(t.Context(), client.Config{Address: v.Native, User: "ann", Secret: webtest.Secret, Link: "tenor-http"})
	assert.ErrorContains(t, err, "the venue's own")
}

func TestOnlyLoopbackGoesWithoutTLSUnasked(t *testing.T) {
	assert.ErrorContains(t, web.Config{Address: ":7480"}.Check(), "not a loopback address")
	assert.NoError(t, web.Config{Address: ":7480", AllowPlaintext: true}.Check())
}
