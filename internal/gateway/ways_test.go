package gateway_test

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

func summary(event gjson.Result) string {
	if kind := event.Get("type").Str; kind != "rejected" {
		return kind
	}
	return "rejected " + event.Get("reason").Str
}

type showsEverything struct{}

func (showsEverything) canShow(string) bool { return true }

type nativeWay struct {
	showsEverything
	t      *testing.T
	client *client.Client
	mutex  sync.Mutex
	heard  []byte
}

func overNative(t *testing.T, v *webtest.Venue) func(message.User) way {
	return func(user message.User) way { return dialNative(t, v, user) }
}

func dialNative(t *testing.T, v *webtest.Venue, user message.User) way {
	w := &nativeWay{t: t}
	var err error
	w.client, err = client.Dial(t.Context(), client.Config{
		Address: v.Native, User: user, Secret: webtest.Secret, From: client.Beginning(),
		OnEvent: func(e client.Event) { w.hear(e.Event) }, OnMarketData: func(d client.MarketData) { w.hear(d.Event) },
	})
	require.NoError(t, err)
	t.Cleanup(func() { _ = w.client.Close() })
	return w
}

func (w *nativeWay) hear(event message.Event) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if _, echoes := event.(*message.Rejected); event != nil && !echoes {
		w.heard = message.AppendJSON(w.heard, event)
	}
}

func (w *nativeWay) send(command message.Command) (answers []string, carried bool) {
	events, err := w.client.Do(w.t.Context(), command)
	require.NoError(w.t, err)
	for _, e := range events {
		answers = append(answers, summary(gjson.ParseBytes(message.AppendEventJSON(nil, e.Stamp, e.Event))))
	}
	return answers, true
}

func (w *nativeWay) readEverything(firm message.Participant, markets ...message.Market) string {
	for _, market := range markets {
		for _, as := range []message.Participant{"", firm} {
			_ = w.client.Subscribe(w.t.Context(), market, as, 10) // what comes of it is heard
			w.send(&message.GetDepth{Book: message.Book{Market: market, ISIN: "DE0001135275", Tenor: "SN"}, Participant: as})
		}
		w.send(&message.GetUsage{Participant: firm, Market: market}) // its answer follows every past event
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	return string(w.heard)
}

type httpWay struct {
	showsEverything
	t          *testing.T
	url, token string
}

func overHTTP(t *testing.T, v *webtest.Venue) func(message.User) way {
	return func(user message.User) way { return httpWay{t: t, url: v.URL, token: web.Token(user, webtest.Secret)} }
}

func (w httpWay) open(method, path, body string) *http.Response {
	request, err := http.NewRequestWithContext(w.t.Context(), method, w.url+path, strings.NewReader(body))
	require.NoError(w.t, err)
	request.Header.Set("Authorization", "Bearer "+w.token)
	response, err := http.DefaultClient.Do(request)
	require.NoError(w.t, err)
	return response
}

func (w httpWay) do(method, path, body string) string {
	response := w.open(method, path, body)
	defer func() { _ = response.Body.Close() }()
	text, err := io.ReadAll(response.Body)
	require.NoError(w.t, err)
	require.Contains(w.t, []int{http.StatusOK, http.StatusForbidden}, response.StatusCode, "%s %s", path, text)
	return string(text)
}

func (w httpWay) send(command message.Command) (answers []string, carried bool) {
	for _, event := range gjson.Get(w.do("POST", "/v1/commands", string(message.AppendJSON(nil, command))), "events").Array() {
		answers = append(answers, summary(event))
	}
	return answers, true
}

// readEverything goes by /openapi.json, so it takes in any new read.
func (w httpWay) readEverything(firm message.Participant, markets ...message.Market) string {
	var all strings.Builder
	for path, item := range gjson.Get(w.do("GET", "/openapi.json", ""), "paths").Map() {
		if !item.Get("get").Exists() || path == "/openapi.json" {
			continue
		}
		for _, market := range markets {
			for _, as := range []string{"", string(firm)} {
				if as == "" && item.Get(`get.parameters.#(name=="participant").required`).Bool() {
					continue
				}
				given, query := map[string]string{
					"market": string(market), "participant": as, "at": "2199-01-01T00:00:00Z", "from": "1", "first_day": "2000-01-01", "last_day": "2199-01-01",
				}, url.Values{}
				for _, name := range item.Get("get.parameters.#.name").Array() {
					if value := given[name.Str]; value != "" {
						query.Set(name.Str, value)
					}
				}
				all.WriteString(w.read(path, query))
			}
		}
	}
	for _, market := range markets {
		all.WriteString(w.do("POST", "/v1/preview", fmt.Sprintf(
			`{"type":"order","participant":%q,"id":1,"market":%q,"isin":"DE0001135275","tenor":"SN","side":"bid","kind":"store","rate":"2","quantity":1000000}`, firm, market)))
	}
	return all.String()
}

// read follows a stream until its subscription is answered and it has had the last event that all may see.
func (w httpWay) read(path string, query url.Values) string {
	if path != "/v1/events" {
		return w.do("GET", path+"?"+query.Encode(), "")
	}
	response := w.open("GET", path+"?"+query.Encode(), "")
	defer func() { _ = response.Body.Close() }()
	var text strings.Builder
	for lines := bufio.NewScanner(response.Body); !strings.Contains(text.String(), "event: subscribed") || !strings.Contains(text.String(), lastPublic); {
		require.True(w.t, lines.Scan(), "the stream ended: %s", &text)
		text.WriteString(lines.Text())
	}
	return text.String()
}
