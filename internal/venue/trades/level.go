package trades

import (
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// StandingLevel returns the first level of a trade that is live and not reversed.
func (p *Part) StandingLevel(number message.TradeNumber) (level unit.Level, stands bool) {
	t := p.table.find(number)
	if t == nil || t.Stage == Reversed {
		return 0, false
	}
	return p.firstLevel(t), true
}

// firstLevel returns a trade's price, or its rate on its first day, as it now stands.
func (p *Part) firstLevel(t *Trade) unit.Level {
	if t.history == nil || !p.marketOf(t).IsRepo {
		return t.level
	}
	return unit.Level(t.rateSteps()[0].Rate)
}

// levelMade returns the level at which a trade was matched, or to which a review corrected it.
func (p *Part) levelMade(t *Trade) unit.Level { return read(t.history).made.Or(p.firstLevel(t)) }

func (p *Part) keepLevelMade(t *Trade, level unit.Level) {
	if p.k.Has(rules.SurveysJudgeTheMatch) {
		write(&t.history).made = message.Some(level)
	}
}
