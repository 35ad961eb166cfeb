package report

import (
	"fmt"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const averagePlaces = 6

// rates averages each book's trades of a day. A trade is added in only once it can
// change no more, so the sums never have to be undone.
type rates struct {
	*ledger
	ended bookDays
}

type bookDay struct {
	date unit.Date
	book message.Book
}

type bookDays map[bookDay]average

type average struct {
	trades           int
	volume, weighted decimal.Decimal
	low, high        unit.Level
}

// Rates returns each book's volume-weighted rate or price for each day.
func Rates(scope Scope) *Report {
	r := &rates{ended: bookDays{}}
	r.ledger = newLedger(scope, func(t *trade) {
		if r.counts(t) {
			r.ended.add(t)
		}
	})
	return &Report{r.known, scope, r}
}

func (r *rates) counts(t *trade) bool {
	return r.scope.Period.has(t.date) && !t.void && t.opposite == 0 && t.Reverses == 0
}

func (days bookDays) add(t *trade) {
	name, level, volume := bookDay{t.date, t.Book}, t.opening.Level(), decimal.NewFromInt(int64(t.opening.quantity))
	a, seen := days[name]
	if !seen {
		a.low, a.high = level, level
	}
	weighted := decimal.NewFromInt(int64(level)).Mul(volume)
	days[name] = average{a.trades + 1, a.volume.Add(volume), a.weighted.Add(weighted), min(a.low, level), max(a.high, level)}
}

var rateColumns = slices.Concat(
	columns(words, "date"), bookColumns, columns(words, "currency"), columns(literal, "trades", "volume"), columns(exact, "rate", "price", "low", "high"),
)

func (r *rates) table() (*Table, error) {
	days, unconfirmed := maps.Clone(r.ended), 0
	for _, t := range r.live {
		if !r.counts(t) {
			continue
		}
		if days.add(t); !t.isConfirmed() {
			unconfirmed++
		}
	}
	table := newTable(rateColumns)
	for name, a := range days {
		m, level := r.known.markets[name.book.Market], "rate"
		if m.tradesBonds() {
			level = "price"
		}
		table.setBook(&name.book, m)
		table.setAll(row{
			"date": text(name.date), "currency": text(m.Currency), "trades": text(a.trades), "volume": text(a.volume), "low": text(a.low), "high": text(a.high),
			level: a.weighted.DivRound(a.volume.Mul(decimal.NewFromInt(unit.Scale)), averagePlaces).StringFixed(averagePlaces),
		})
		table.finish(table.rankBy("date", "market", "isin", "basket", "against", "start", "end", "contract", "rate_index", "haircut", "extend_days", "tenor"))
	}
	if unconfirmed != 0 {
		table.Warning = fmt.Sprintf("provisional: the averages include trades that are not yet confirmed (%d)", unconfirmed)
	}
	return table, nil
}
