package web_test

import (
	"bytes"
	"fmt"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

// upload posts a form, whose fields are names and contents by turns.
func (c caller) upload(path string, fields ...string) (int, gjson.Result) {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for field := range slices.Chunk(fields, 2) {
		part, err := form.CreateFormFile(field[0], field[0]+".csv")
		require.NoError(c.t, err)
		_, err = part.Write([]byte(field[1]))
		require.NoError(c.t, err)
	}
	require.NoError(c.t, form.Close())
	status, text := c.do("POST", path, body.String(), "Content-Type", form.FormDataContentType())
	return status, gjson.Parse(text)
}

const newPrice = "isin,price\nDE0001135275,91\n"

func (c caller) price() string { return c.get("/v1/securities").Get("items.0.clean_price").Str }

func TestAnImportIsPreviewedAndThenApplied(t *testing.T) {
	v, ann := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	files := []string{"prices", newPrice, "fixings", "date,rate\n2027-01-11,1.93\n", "set", "rate_index=ESTR"}
	for _, path := range []string{"/v1/import", "/v1/import/preview"} {
		status, _ := ann.upload(path, files...)
		assert.Equal(t, http.StatusForbidden, status, path)
	}
	status, preview := chief.upload("/v1/import/preview", files...)
	require.Equal(t, http.StatusOK, status, preview.Raw)
	assert.JSONEq(t, `[{"name":"clean_price","old":"90","new":"91"}]`, preview.Get(`changes.#(place=="prices.csv:2").fields`).Raw)
	assert.Equal(t, "90", chief.price())
	contractOf(t, chief.get("/openapi.json").Raw).check("/v1/import/preview", "post", "responses/200", preview.Raw)

	_, done := chief.upload("/v1/import", files...)
	assert.Equal(t, "[1,1]", done.Get("counts.#.imported").Raw)
	assert.Equal(t, "91", chief.price())
	_, again := chief.upload("/v1/import", files...)
	assert.Equal(t, "[1,1]", again.Get("counts.#.unchanged").Raw)
}

func TestAnImportWorksUnderTheFirstRules(t *testing.T) {
	v := webtest.StartAtFirstRules(t, markets)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	status, answer := chief.upload("/v1/import", "prices", newPrice)
	require.Equal(t, http.StatusOK, status, answer.Raw)
	assert.Equal(t, "91", chief.price())
}

func TestABadUploadNamesItsFaultAndChangesNothing(t *testing.T) {
	v, _ := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	for _, bad := range []struct {
		status int
		says   string
		fields []string
	}{
		{http.StatusBadRequest, `unknown field "price"`, []string{"price", newPrice}},
		{http.StatusBadRequest, `unknown field "data"`, []string{"data", "/tmp"}},
		{http.StatusBadRequest, "dmy or mdy", []string{"dates", "ymd"}},
		{http.StatusBadRequest, "bytes long", []string{"set", strings.Repeat("x", 5000)}},
		{http.StatusUnprocessableEntity, "fixings.csv:2", []string{"fixings", "rate_index,date,rate\nESTR,soon,1\n"}},
		{http.StatusUnprocessableEntity, "holidays.csv:2", []string{"holidays", "calendar,date\nUK,2028-01-11\n"}},
		{http.StatusBadRequest, "at most 200 fields", slices.Repeat([]string{"dates", "dmy"}, 200)},
		{http.StatusRequestEntityTooLarge, "at most 64 MiB", []string{"prices", strings.Repeat("x", 64<<20)}},
	} {
		status, answer := chief.upload("/v1/import", append([]string{"prices", newPrice}, bad.fields...)...)
		assert.Equal(t, bad.status, status, bad.says)
		assert.Contains(t, answer.Get("error.message").Str, bad.says)
	}
	_, answer := chief.upload("/v1/import")
	assert.Contains(t, answer.Get("error.message").Str, "give a file")
	_, text := chief.do("POST", "/v1/import", newPrice)
	assert.Contains(t, text, "multipart/form-data")
	_, text = chief.do("POST", "/v1/import", "--b\r\nContent-Disposition: form-data; name=\"prices\"\r\n\r\n"+newPrice+"\r\n--b\r\n", "Content-Type", "multipart/form-data; boundary=b")
	assert.Contains(t, text, "cut short")
	assert.Equal(t, "90", chief.price())
}

func TestALargeImportGoesInPartsAndItsAnswerIsBounded(t *testing.T) {
	v, _ := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	fixings := []byte("rate_index,date,rate\n")
	for day := range 9000 {
		fixings = fmt.Appendf(fixings, "ESTR,%s,1\nSONIA,%[1]s,2\n", webtest.Morning.AddDate(0, 0, -day).Format("2006-01-02"))
	}
	v.SetUp(t, `{"type":"set_fixing","rate_index":"SONIA","date":"2027-01-12","rate":"3"}`)
	status, answer := chief.upload("/v1/import", "fixings", string(fixings))
	require.Equal(t, http.StatusOK, status, answer.Get("error").Raw)
	assert.Equal(t, "[18000,10000,8000]", answer.Get("[counts.0.imported,changes.#,left_out]").Raw)
	assert.Equal(t, "3", answer.Get("changes.0.fields.0.old").Str, "what is replaced comes first")
}
