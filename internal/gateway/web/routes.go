package web

import (
	"net/http"
	"reflect"
	"strings"

	"github.com/tenor/tenor/internal/gateway/web/console"
	"github.com/tenor/tenor/internal/venue/query"
)

// route is one operation that takes a token. The server and /openapi.json are both made from these.
type route struct {
	method, path, about string
	needs, takes        string // parameters, with spaces between
	operatorOnly        bool
	pacesItself         bool // the native gateway charges it to the message limit
	endless             bool
	uploads             bool         // its body is a form of files
	answer              reflect.Type // or for a list, one item
	paged               bool
	serve               func(*call) error
}

func (rt route) parameters() []string { return strings.Fields(rt.needs + " " + rt.takes) }

func (rt route) repeats(parameter string) bool { return rt.endless && parameter == "market" }

func get[Answer any](path, about string, serve func(*call) error) route {
	return route{method: http.MethodGet, path: path, about: about, answer: reflect.TypeFor[Answer](), serve: serve}
}

func list[Item any](path, about, takes string, read func(query.Reader) query.Page[Item]) route {
	return listOf(path, about, takes, func(_ *call, r query.Reader) (query.Page[Item], error) { return read(r), nil })
}

func listOf[Item any](path, about, takes string, read func(*call, query.Reader) (query.Page[Item], error)) route {
	rt := get[Item](path, about, func(c *call) error { return servePage(c, read) })
	rt.takes, rt.paged = takes+" limit after", true
	return rt
}

func (rt route) forOperators() route { rt.operatorOnly = true; return rt }

func (rt route) with(needs, takes string) route {
	rt.needs, rt.takes = needs, rt.takes+" "+takes
	return rt
}

const commandsPath, previewPath = "/v1/commands", "/v1/preview"

func routes() []route {
	return []route{
		{method: http.MethodPost, path: commandsPath, about: "Send a command, and get its events", pacesItself: true, serve: serveCommand},
		{method: http.MethodPost, path: previewPath, about: "Work out an order's dates and cash", answer: reflect.TypeFor[query.Preview](), serve: servePreview},
		importRoute("/v1/import", "Import files of reference data, all or none", false),
		importRoute("/v1/import/preview", "Say what an import would change", true),
		{method: http.MethodGet, path: "/v1/events", about: "Follow events, depth and trades", takes: "from market participant levels", endless: true, serve: serveStream},
		get[identity]("/v1/me", "The user, its role and its firms", serveIdentity),
		list("/v1/markets", "Markets, their phases and their terms", "market", query.Reader.Markets),
		list("/v1/securities", "Securities and their prices", "market isin", query.Reader.Securities),
		list("/v1/baskets", "Baskets", "market basket", query.Reader.Baskets),
		list("/v1/calendars", "Calendars and their coming holidays", "", query.Reader.Calendars),
		list("/v1/fixings", "Overnight rates, newest first", "", query.Reader.Fixings),
		list("/v1/participants", "Firms and their standing", "participant", query.Reader.Participants),
		listOf("/v1/counterparties", "The firms to which a firm can send a request or an offer", "", readCounterparties).with("market participant", ""),
		listOf("/v1/tenors", "The dates of the usual tenors today", "market", readTenors),
		list("/v1/users", "Users", "", query.Reader.Users).forOperators(),
		listOf("/v1/depth", "What each of a market's books shows", "participant isin basket levels", readDepth).with("market", ""),
		list("/v1/orders", "Resting orders and quotes, oldest first", "participant market", query.Reader.Orders),
		listOf("/v1/trades", "Live trades, newest first", "participant market trade", readTrades),
		list("/v1/rfqs", "Live requests for quotes", "participant market", query.Reader.RFQs),
		list("/v1/offers", "Live offers", "participant market", query.Reader.Offers),
		list("/v1/credit", "Credit lines", "participant", query.Reader.Credit),
		list("/v1/limits", "The limits of markets and firms", "participant market", query.Reader.Limits),
		list("/v1/usage", "Today's order-to-trade counters", "participant market", query.Reader.Usage),
		list("/v1/reviews", "Open error-trade reviews", "participant", query.Reader.Reviews),
		get[Status]("/v1/status", "The node and its cluster", serveStatus).forOperators(),
		get[Latency]("/v1/latency", "Percentiles of latency and sync time", serveLatency).forOperators(),
		get[pastTrades]("/v1/history/trades", "The trades that a firm made on some days, as they now stand", servePastTrades).with("participant first_day last_day", "market"),
		get[pastBooks]("/v1/history/books", "A market's books as they stood, order by order", servePastBooks).with("market at", "isin basket").forOperators(),
	}
}

// openRoute is a GET that takes no token, and that every node answers.
type openRoute struct {
	path, about string
	responses   object
	handler     func(*Server) http.HandlerFunc
}

func openRoutes() []openRoute {
	health := content("application/json", schemaOf(reflect.TypeFor[readiness]()))
	only := func(mediaType, kind string) object {
		return object{"200": response("The answer", content(mediaType, typed(kind)))}
	}
	return []openRoute{
		{"/healthz", "Whether the process runs", object{"200": response("It does", health)}, func(s *Server) http.HandlerFunc { return s.serveHealth }},
		{"/readyz", "Whether the node takes commands", object{"200": response("It does", health), "503": response("It does not", health)},
			func(s *Server) http.HandlerFunc { return s.serveReadiness }},
		{"/metrics", "Prometheus metrics", only("text/plain", "string"), (*Server).metrics},
		{"/openapi.json", "This document", only("application/json", "object"), (*Server).document},
	}
}

// handlers has all that is served but the console, by path.
func (s *Server) handlers() map[string]http.HandlerFunc {
	all := map[string]http.HandlerFunc{}
	for _, rt := range openRoutes() {
		all[rt.path] = allowOnly(http.MethodGet, rt.handler(s))
	}
	for _, rt := range routes() {
		all[rt.path] = allowOnly(rt.method, func(w http.ResponseWriter, r *http.Request) {
			if err := s.admit(rt, w, r); err != nil {
				writeError(w, err)
			}
		})
	}
	return all
}

func (s *Server) handler() http.Handler {
	mux := http.NewServeMux()
	for path, h := range s.handlers() {
		mux.Handle(path, h)
	}
	mux.HandleFunc("/v1/", func(w http.ResponseWriter, _ *http.Request) {
		writeError(w, failure(http.StatusNotFound, "there is no such path: /openapi.json lists them"))
	})
	mux.Handle("/", allowOnly(http.MethodGet, console.Handler().ServeHTTP))
	return mux
}

func allowOnly(method string, h http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if r.Method != method && (r.Method != http.MethodHead || method != http.MethodGet) {
			w.Header().Set("Allow", method)
			writeError(w, failure(http.StatusMethodNotAllowed, "this path takes %s", method))
			return
		}
		h(w, r)
	}
}
