package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Quoted is how events give a level.
func Quoted(level unit.Level, byRate bool) message.Quoted {
	if byRate {
		return message.AtRate(unit.Rate(level))
	}
	return message.AtPrice(unit.Price(level))
}

// CheckQuoted refuses a price where a rate is wanted, and the other way round.
func CheckQuoted(q *message.Quoted, byRate bool) refuse.Refusal {
	return CheckQuotedBy(q.Rate.Set, q.Price.Set, byRate)
}

// CheckQuotedBy is CheckQuoted for a flat command.
func CheckQuotedBy(hasRate, hasPrice, byRate bool) refuse.Refusal {
	if byRate && hasPrice {
		return refuse.For(cause.RateNeeded)
	}
	if !byRate && hasRate {
		return refuse.Name(cause.RepoOnly, "a rate")
	}
	return refuse.None
}

// IsOnTick reports whether a level is a whole number of ticks.
func (m *Market) IsOnTick(level unit.Level) bool { return level%m.Terms.Tick.Value == 0 }

// CheckTick also refuses a price that is not positive.
func (m *Market) CheckTick(level unit.Level, byRate bool) refuse.Refusal {
	if !m.IsOnTick(level) {
		return refuse.Value(cause.OffTick, "", level, m.Terms.Tick.Value)
	}
	if !byRate && level <= 0 {
		return refuse.Number(cause.PriceNotPositive, level)
	}
	return refuse.None
}
