package venue

import (
	"math/big"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

func (v *Venue) getUsage(f *firm, c *message.GetUsage) refusal {
	m, r := v.market(c.Market)
	if refused(r) {
		return r
	}
	if f.seatIn(m) == nil {
		return refuseOf(message.CauseNotInMarket, m.name)
	}
	usage := v.usageIn(f, m)
	byCount, byVolume := usage.Ratios(m.specific.Minimum)
	v.emit(toSender, &message.Usage{
		GetUsage: *c, Date: usage.Day,
		Entries: message.Count(usage.Entries), Trades: message.Count(usage.Trades),
		EnteredVolume: usage.EnteredVolume, TradedVolume: usage.TradedVolume,
		Refused:    message.Count(f.refusals.On(v.now.Date())),
		CountRatio: ratioOf(byCount), VolumeRatio: ratioOf(byVolume),
		MiFIDCountRatio: ratioOf(risk.MiFID(byCount)), MiFIDVolumeRatio: ratioOf(risk.MiFID(byVolume)),
	})
	return done
}

func ratioOf(exact *big.Rat) message.Ratio { return message.Ratio(exact.FloatString(4)) }
