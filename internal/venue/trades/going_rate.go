package trades

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// recent lists the latest trades by book. It is filled only when a collar asks, so
// that a match spends nothing on it, and it is started afresh each day.
type recent struct {
	day    unit.Date
	upTo   message.TradeNumber
	byBook map[reference.Key][]message.TradeNumber
}

// goingRate returns the rate of today's last outright trade that stands in a book, or
// the operator's if there is none or that was set since.
func (p *Part) goingRate(in reference.Instrument, key *reference.Key) (unit.Level, refuse.Refusal) {
	p.catchUpRecent()
	for _, number := range slices.Backward(p.recent.byBook[*key]) {
		if number <= in.LevelSetAfter() {
			break
		}
		if level, stands := p.StandingLevel(number); stands && p.setsRate(p.table.find(number)) {
			return level, refuse.None
		}
	}
	return in.OperatorsLevel()
}

// setsRate passes over a firm's trade with itself, which it can make at any rate for nothing. One
// that has changed may no longer have the book's term.
func (p *Part) setsRate(t *Trade) bool {
	return t.Buyer != t.Seller && !t.isChanged() && !t.isSpreadLeg() && p.isTodays(t)
}

// forgetRecent follows a match that moves to another book.
func (p *Part) forgetRecent() { p.recent = recent{} }

func (p *Part) catchUpRecent() {
	r := &p.recent
	if today := p.k.Now.Date(); r.byBook == nil || r.day != today {
		*r = recent{day: today, byBook: map[reference.Key][]message.TradeNumber{}}
	}
	for t := range p.table.after(r.upTo) {
		if p.isTodays(t) {
			r.byBook[t.Key] = append(r.byBook[t.Key], t.Number)
		}
	}
	r.upTo = p.last
}
