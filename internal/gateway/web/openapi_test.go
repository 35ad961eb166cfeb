package web_test

import (
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// contract holds JSON to the schemas in /openapi.json, and allows no field that they leave out.
type contract struct {
	t        *testing.T
	compiler *jsonschema.Compiler
}

func contractOf(t *testing.T, document string) contract {
	closed, err := jsonschema.UnmarshalJSON(strings.NewReader(strings.ReplaceAll(document, `"properties":{`, `"additionalProperties":false,"properties":{`)))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	require.NoError(t, compiler.AddResource("urn:tenor", closed))
	return contract{t, compiler}
}

func (c contract) check(path, method, part, text string) {
	schema, err := c.compiler.Compile("urn:tenor#/paths/" + strings.ReplaceAll(path, "/", "~1") + "/" + method + "/" + part + "/content/application~1json/schema")
	require.NoError(c.t, err)
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	require.NoError(c.t, err)
	assert.NoError(c.t, schema.Validate(value), "%s %s", path, text)
}

func TestRequestsAndAnswersKeepToTheOpenAPIDocument(t *testing.T) {
	v, _ := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	desk := caller{t, v.URL, v.User(t, "desk", message.Trader, "P", "Q")}
	document := chief.get("/openapi.json")
	c := contractOf(t, document.Raw)
	post := func(path, body string) {
		c.check(path, "post", "requestBody", body)
		c.check(path, "post", "responses/200", desk.succeed("POST", path, body).Raw)
	}
	post("/v1/preview", order("P", 1, "C", "bid"))
	for command := range strings.Lines(order("P", 1, "C", "bid") + order("Q", 1, "C", "offer") + order("P", 2, "B", "bid") + order("Q", 2, "B", "offer") +
		order("P", 3, "C", "bid") + order("P", 3, "C", "bid") + `{"type":"request_review","participant":"P","trade":1}
{"type":"set_credit","participant":"P","counterparty":"Q","market":"B","limit":50000000}
{"type":"rfq","participant":"P","to":["Q"],"market":"B","isin":"DE0001135275","tenor":"SN","side":"bid","quantity":10000000}
{"type":"quote_rfq","participant":"Q","id":9,"rfq":1,"rate":"2"}
{"type":"depth","participant":"P","market":"C","isin":"DE0001135275","tenor":"SN"}`) {
		post("/v1/commands", command)
	}

	v.SetUp(t, `{"type":"set_limits","market":"C","max_size":50000000}
{"type":"set_fixing","rate_index":"ESTR","date":"2027-01-11","rate":"1.93"}`)
	needs := map[string]string{"/v1/depth": "?market=C", "/v1/history/books": "?market=C&at=" + chief.get("/v1/me").Get("seq").Raw}
	needs["/v1/counterparties"], needs["/v1/history/trades"] = "?market=B&participant=P", "?participant=P&first_day=2027-01-12&last_day=2027-01-12"
	for path, item := range document.Get("paths").Map() {
		if !item.Get(`get.responses.200.content.application/json`).Exists() {
			continue
		}
		answer := chief.get(path + needs[path])
		assert.NotEqual(t, "[]", answer.Get("items").Raw, "an empty %s would show nothing", path)
		c.check(path, "get", "responses/200", answer.Raw)
	}
	_, refusal := desk.do("GET", "/v1/status", "")
	c.check("/v1/status", "get", "responses/default", refusal)
}

func TestTheOpenAPIDocumentGivesParametersTheirTypesAndBounds(t *testing.T) {
	_, ann := start(t)
	paths := ann.get("/openapi.json").Get("paths")
	assert.Equal(t, "array", paths.Get(`/v1/events.get.parameters.#(name=="market").schema.type`).Str)
	assert.True(t, paths.Get("/readyz.get.responses.503").Exists())
	assert.Equal(t, "getHistoryBooks", paths.Get("/v1/history/books.get.operationId").Str)
	for _, name := range []string{"limit", "levels"} {
		most := paths.Get(`/v1/depth.get.parameters.#(name=="` + name + `").schema.maximum`)
		require.Equal(t, gjson.Number, most.Type, name)
		ann.get("/v1/depth?market=C&" + name + "=" + most.Raw)
		status, _ := ann.do("GET", "/v1/depth?market=C&"+name+"="+strconv.FormatInt(most.Int()+1, 10), "")
		assert.Equal(t, http.StatusBadRequest, status, name)
	}
}

func TestTheOpenAPIDocumentListsExactlyWhatIsServed(t *testing.T) {
	v, _ := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	paths, used := chief.get("/openapi.json").Get("paths").Map(), map[string]bool{}
	require.ElementsMatch(t, web.Paths(), slices.Collect(maps.Keys(paths)))
	for path, item := range paths {
		for _, method := range []string{"GET", "POST", "PUT", "PATCH", "DELETE"} {
			operation := item.Get(strings.ToLower(method))
			// The parameter keeps a stream from starting.
			status, _ := chief.do(method, path+"?unheard_of=1", "")
			assert.Equal(t, operation.Exists(), status != http.StatusMethodNotAllowed && status != http.StatusNotFound, "%s %s", method, path)
			listed := operation.Get(`parameters.#(in=="query")#.name`).Array()
			if !operation.Exists() || !strings.HasPrefix(path, "/v1/") {
				assert.Empty(t, listed, path)
				continue
			}
			var want, taken []string
			for _, name := range listed {
				want, used[name.Str] = append(want, name.Str), true
			}
			for _, name := range append(web.Parameters(), "unheard_of") {
				// No parameter takes a control character, so the answer says only whether the name is known.
				if _, text := chief.do(method, path+"?"+name+"=%01", ""); !strings.Contains(text, "unknown parameter") {
					taken = append(taken, name)
				}
			}
			assert.ElementsMatch(t, want, taken, path)
		}
	}
	assert.ElementsMatch(t, web.Parameters(), slices.Collect(maps.Keys(used)))
}
