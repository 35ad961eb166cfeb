package venue

import (
	"math/big"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

func (v *Venue) getUsage(f *firm, c *message.GetUsage) refusal {
	m, r := v.market(c.Market)
	if refused(r) {
		return r
	}
	if f.seatIn(m) == nil {
		return refuseOf(cause.NotInMarket, m.name)
	}
	v.emit(toSender, v.describeUsage(f, m, v.usageIn(f, m)))
	return done
}

func (v *Venue) describeUsage(f *firm, m *market, usage *risk.Usage) *message.Usage {
	byCount, byVolume := usage.Ratios(m.smallestTrade())
	return &message.Usage{
		GetUsage: message.GetUsage{Participant: f.name, Market: m.name}, Date: usage.Day,
		Entries: message.Count(usage.Entries), Trades: message.Count(usage.Trades),
		EnteredVolume: usage.EnteredVolume, TradedVolume: usage.TradedVolume,
		Refused:    message.Count(f.refusals.On(v.now.Date())),
		CountRatio: ratioOf(byCount), VolumeRatio: ratioOf(byVolume),
		MiFIDCountRatio: ratioOf(risk.MiFIDRatio(byCount)), MiFIDVolumeRatio: ratioOf(risk.MiFIDRatio(byVolume)),
	}
}

func ratioOf(exact *big.Rat) message.Ratio { return message.Ratio(exact.FloatString(4)) }
