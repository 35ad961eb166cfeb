package query

import (
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

var usualTenors = [...]message.Tenor{"ON", "TN", "SN", "1W", "2W", "1M", "3M", "6M", "1Y"}

// MarketTenors gives the dates that the usual tenors have today in a repo market.
type MarketTenors struct {
	Market message.Market `json:"market"`
	Tenors []TenorDates   `json:"tenors"` // shortest first
}

// TenorDates is what an order with a tenor would be given.
type TenorDates struct {
	Tenor message.Tenor `json:"tenor"`
	Start unit.Date     `json:"start"`
	End   unit.Date     `json:"end"`
}

// Tenors lists the repo markets' tenors. It is told the time, since the last command may be yesterday's.
func (r Reader) Tenors(now unit.Time) Page[MarketTenors] {
	chosen := func(m *reference.Market) bool { return m.IsRepo && r.inMarket(m.ID) }
	return pageOf(r.query, r.v.ref.Markets, chosen, func(m *reference.Market) MarketTenors {
		all, today := MarketTenors{Market: m.Name}, m.Zone.Date(max(now, r.v.k.Now))
		for _, name := range usualTenors {
			tenor, _ := finance.ParseTenor(string(name)) // each is one
			start, end := tenor.Dates(today, m.Days)
			all.Tenors = append(all.Tenors, TenorDates{name, start, end})
		}
		return all
	})
}
