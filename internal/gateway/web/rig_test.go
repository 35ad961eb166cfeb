package web_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

// The bill has no accrued interest, so its cash is the same on any day.
const markets = `
{"type":"add_market","market":"C","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_market","market":"B","rulebook":"brokertec-repo-2024","clearing":"bilateral","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_security","isin":"DE0001135275","markets":["C","B"],"currency":"EUR","coupon":"0","frequency":0,"day_count":"ACT/ACT-ICMA","issue_date":"2005-01-04","maturity_date":"2099-01-04"}
{"type":"set_price","isin":"DE0001135275","clean_price":"90"}
{"type":"add_basket","basket":"GC","markets":["C"],"isins":["DE0001135275"]}
{"type":"add_participant","participant":"P","markets":["C","B"]}
{"type":"add_participant","participant":"Q","markets":["C","B"]}
{"type":"add_participant","participant":"R","markets":["C","B"]}
`

func order(firm string, id int, market, side string) string {
	return fmt.Sprintf(`{"type":"order","participant":%q,"id":%d,"market":%q,"isin":"DE0001135275","tenor":"SN","side":%q,`+
		`"kind":"fas","rate":"3.6","quantity":10000000}`+"\n", firm, id, market, side)
}

type caller struct {
	t          *testing.T
	url, token string
}

func start(t *testing.T) (*webtest.Venue, caller) {
	v := webtest.Start(t, markets)
	return v, caller{t, v.URL, v.User(t, "ann", message.Trader, "P")}
}

// open takes headers as names and values by turns.
func (c caller) open(method, path, body string, headers ...string) *http.Response {
	return c.openUntil(c.t.Context(), method, path, body, headers...)
}

func (c caller) openUntil(ctx context.Context, method, path, body string, headers ...string) *http.Response {
	request, err := http.NewRequestWithContext(ctx, method, c.url+path, strings.NewReader(body))
	require.NoError(c.t, err)
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := http.DefaultClient.Do(request)
	require.NoError(c.t, err)
	c.t.Cleanup(func() { _ = response.Body.Close() })
	return response
}

func (c caller) do(method, path, body string, headers ...string) (int, string) {
	response := c.open(method, path, body, headers...)
	text, err := io.ReadAll(response.Body)
	require.NoError(c.t, err)
	return response.StatusCode, string(text)
}

func (c caller) succeed(method, path, body string, headers ...string) gjson.Result {
	status, text := c.do(method, path, body, headers...)
	require.Equal(c.t, http.StatusOK, status, text)
	return gjson.Parse(text)
}

func (c caller) get(path string) gjson.Result { return c.succeed("GET", path, "") }

func (c caller) send(key, command string) gjson.Result {
	return c.succeed("POST", "/v1/commands", command, "Idempotency-Key", key)
}
