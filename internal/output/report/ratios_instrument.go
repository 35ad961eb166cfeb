package report

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// instrumentDay names a firm's day in one security or basket, which MiFID II gives ratios of its own.
type instrumentDay struct {
	date   unit.Date
	firm   message.Participant
	market message.Market
	isin   message.ISIN
	basket message.Basket
}

// inInstrument returns today's counters, for a firm and a day that are in scope.
func (r *ratios) inInstrument(firm message.Participant, b message.Book) *counts {
	name := instrumentDay{r.known.today(b.Market), firm, b.Market, b.ISIN, b.Basket}
	if r.instruments[name] == nil {
		terms := &r.known.markets[b.Market].Terms
		r.instruments[name] = &counts{minimum: members.SmallestTrade(terms)}
		if b.Basket != "" {
			r.instruments[name].minimum = cmp.Or(terms.GCMinSize.Value, members.SmallestTrade(terms))
		}
	}
	return r.instruments[name]
}

// instrumentRows leave Eurex's counters empty, so that adding up those columns counts nothing twice.
func (r *ratios) instrumentRows() (rows []row) {
	names := slices.SortedFunc(maps.Keys(r.instruments), func(a, b instrumentDay) int {
		return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.firm, b.firm), cmp.Compare(a.market, b.market), cmp.Compare(a.isin, b.isin), cmp.Compare(a.basket, b.basket))
	})
	for _, name := range names {
		c := r.instruments[name]
		rows = append(rows, amended(mifidCells(&c.Usage, &c.takes, c.minimum), row{
			"date": text(name.date), "participant": text(name.firm), "market": text(name.market), "level": "instrument", "isin": text(name.isin), "basket": text(name.basket),
		}))
	}
	return rows
}

func mifidCells(used, takes *risk.Usage, minimum unit.Nominal) row {
	byCount, byVolume := used.MiFIDRatios(takes, minimum)
	return row{
		"mifid_count_ratio": byCount.FloatString(ratioPlaces), "mifid_volume_ratio": byVolume.FloatString(ratioPlaces),
		"mifid_orders": text(used.Entries + takes.Entries), "mifid_order_volume": text(used.EnteredVolume.Plus(takes.EnteredVolume)),
		"mifid_trades": text(used.Trades), "mifid_traded_volume": text(used.TradedVolume),
	}
}
