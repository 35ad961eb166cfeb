package web_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDepthShowsASharedBookUnderTheMarketAskedFor(t *testing.T) {
	v, ann := start(t)
	v.SetUp(t, `
{"type":"add_market","market":"HOME","rulebook":"brokertec-repo-2024","clearing":"LCH SA","currency":"EUR","calendar":"EVERY_DAY","open":"00:00","close":"24:00"}
{"type":"add_basket","basket":"PLUS","markets":["C","HOME"],"isins":[],"allocation":"triparty"}
{"type":"change_market","market":"C","shared_books":[{"basket":"PLUS","market":"HOME"}]}`)
	next := ann.follow("/v1/events?market=C")
	next("subscribed")
	v.SetUp(t, `{"type":"order","participant":"Q","id":1,"market":"HOME","basket":"PLUS","tenor":"SN","side":"offer","kind":"fas","rate":"2","quantity":25000000}`)
	_, depth := next("depth")
	assert.Equal(t, `["C","PLUS",[["2",25000000]]]`, depth.Get("[market,basket,offers]").Raw)
	for _, market := range []string{"C", "HOME"} {
		for _, filter := range []string{"", "&basket=PLUS", "&participant=P"} {
			books := ann.get("/v1/depth?market=" + market + filter).Get("items.#.[market,basket,offers]")
			assert.Equal(t, `[["`+market+`","PLUS",[["2",25000000]]]]`, books.Raw, filter)
		}
	}
	assert.Empty(t, ann.get("/v1/depth?market=B").Get("items").Array())

	v.SetUp(t, `{"type":"halt_market","market":"HOME"}`)
	_, depth = next("depth")
	assert.Equal(t, "C", depth.Get("market").Str)
	assert.Empty(t, depth.Get("offers").Array())
}
