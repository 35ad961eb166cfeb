package web

import "github.com/tenor/tenor/internal/venue/query"

func readTenors(c *call, r query.Reader) (query.Page[query.MarketTenors], error) {
	return r.Tenors(c.node.Now()), nil
}

func readCounterparties(_ *call, r query.Reader) (query.Page[query.Counterparty], error) {
	return r.Counterparties()
}
