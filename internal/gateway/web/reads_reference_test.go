package web_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/message"
)

// oneByOne reads a list in pages of one item.
func (c caller) oneByOne(list string) (items []string) {
	for after := ""; ; {
		page := c.get("/v1/" + list + "?limit=1" + after)
		items = append(items, page.Get("items.0").Raw)
		if after = "&after=" + page.Get("next").Str; !page.Get("next").Exists() {
			return items
		}
	}
}

func TestLimitsFixingsAndHolidaysAreReadAsTheyWereSet(t *testing.T) {
	v, ann := start(t)
	chief := caller{t, v.URL, v.User(t, "chief", message.Operator)}
	limits := []string{
		`{"market":"B","max_size":50000000,"min_rate":"0","rate_collar":"0.5"}`,
		`{"participant":"P","max_live_orders":7}`,
		`{"participant":"P","market":"C","max_rate":"9"}`,
		`{"participant":"Q","market":"B","max_size":2000000}`,
	}
	for _, each := range limits {
		v.SetUp(t, `{"type":"set_limits",`+each[1:])
	}
	assert.Equal(t, limits, chief.oneByOne("limits"))
	assert.Equal(t, limits[:3], ann.oneByOne("limits"), "another firm's limits are its own affair")
	assert.Equal(t, "["+limits[1]+","+limits[2]+"]", ann.get("/v1/limits?market=C").Get("items").Raw)

	fixings := []string{
		`{"rate_index":"SONIA","date":"2027-01-12","rate":"3.7"}`,
		`{"rate_index":"ESTR","date":"2027-01-11","rate":"1.93"}`,
		`{"rate_index":"SONIA","date":"2027-01-11","rate":"3.71"}`,
		`{"rate_index":"ESTR","date":"2027-01-08","rate":"1.92"}`,
	}
	for _, each := range fixings {
		v.SetUp(t, `{"type":"set_fixing",`+each[1:])
	}
	assert.Equal(t, fixings, ann.oneByOne("fixings"))

	v.SetUp(t, `{"type":"add_holidays","calendar":"EVERY_DAY","dates":["2027-03-02","2027-03-01"]}`)
	assert.Equal(t, `{"calendar":"EVERY_DAY","weekends_open":true,"holidays":["2027-03-01","2027-03-02"]}`, ann.oneByOne("calendars")[0])
	assert.Equal(t, "2027-03-26", ann.get("/v1/calendars").Get(`items.#(calendar=="TARGET").holidays.0`).Str, "Good Friday is the next")
}
