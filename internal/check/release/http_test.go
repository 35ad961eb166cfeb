package release

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/check/release/recorded"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
)

func get(t *testing.T, url string) string {
	response, err := http.Get(url)
	require.NoError(t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, response.StatusCode)
	return string(body)
}

// The gateway's own tests hold the OpenAPI document to what it serves.
func TestTheRoutesAreAsRecorded(t *testing.T) {
	venue := webtest.Open(t, t.TempDir())
	var features []string
	document := gjson.Parse(get(t, venue.URL+"/openapi.json"))
	for path, methods := range document.Get("paths").Map() {
		for method, operation := range methods.Map() {
			features = append(features, routeFeatures(strings.ToUpper(method)+" "+path, operation)...)
		}
	}
	features = append(features, schemaFeatures("a failure gives ", document.Get("components.schemas.Error"))...)
	for _, metric := range regexp.MustCompile(`(?m)^# TYPE (tenor_\S+ \S+)`).FindAllStringSubmatch(get(t, venue.URL+"/metrics"), -1) {
		features = append(features, "GET /metrics gives "+metric[1])
	}
	require.NoError(t, recorded.Hold("testdata/routes.txt", features))
}

func routeFeatures(route string, operation gjson.Result) (features []string) {
	var needed []string
	for _, parameter := range operation.Get("parameters").Array() {
		features = append(features, fmt.Sprintf("%s takes %s in the %s", route, parameter.Get("name"), parameter.Get("in")))
		if parameter.Get("required").Bool() {
			needed = append(needed, parameter.Get("name").String())
		}
	}
	slices.Sort(needed)
	features = append(features, fmt.Sprintf("%s is %s and needs %v", route, operation.Get("operationId"), needed))
	for mediaType, content := range operation.Get("responses.200.content").Map() {
		features = append(features, route+" answers in "+mediaType)
		features = append(features, schemaFeatures(route+" gives ", content.Get("schema"))...)
	}
	return features
}

// schemaFeatures gives the path and type of each value in an answer.
func schemaFeatures(path string, schema gjson.Result) (features []string) {
	for name, property := range schema.Get("properties").Map() {
		features = append(features, schemaFeatures(path+"."+name, property)...)
	}
	for key, step := range map[string]string{"items": "[]", "additionalProperties": ".*"} {
		if inner := schema.Get(key); inner.Exists() {
			features = append(features, schemaFeatures(path+step, inner)...)
		}
	}
	if features == nil {
		features = append(features, strings.Join(strings.Fields(path+" "+schema.Get("type").String()+schema.Get("$ref").String()), " "))
	}
	return features
}
