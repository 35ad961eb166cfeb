package members

import (
	"cmp"
	"math/big"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// UsageIn returns today's counters, to count on, of a firm that has a seat in the market.
func (p *Part) UsageIn(f *Firm, m *reference.Market) *risk.Usage {
	return f.UsageOn(m, m.Today(p.k.Now))
}

// UsageOn is UsageIn for a caller that has today's date, and costs no call.
func (f *Firm) UsageOn(m *reference.Market, today unit.Date) *risk.Usage {
	return f.seatByMarket[m.ID].usage.On(today)
}

// CountCancellations counts only the firm's own, and not the operator's on its behalf.
func (p *Part) CountCancellations(f *Firm, m *reference.Market, count int) {
	if p.isSentBy(f) {
		for usage := f.UsageOn(m, m.Today(p.k.Now)); count > 0; count-- {
			usage.Cancel()
		}
		p.WatchRatios(f, m)
	}
}

// GetUsage answers with a firm's counters in a market.
func (p *Part) GetUsage(f *Firm, c *message.GetUsage) refuse.Refusal {
	m, r := p.ref.FindMarket(c.Market)
	if !r.Refused() {
		r = f.CheckSeated(m)
	}
	if r.Refused() {
		return r
	}
	p.UsageIn(f, m) // starts the day, as the first release's snapshots have it
	p.k.Emit(kernel.ToSender, p.DescribeUsage(f, m))
	return refuse.None
}

// DescribeUsage changes nothing.
func (p *Part) DescribeUsage(f *Firm, m *reference.Market) *message.Usage {
	kept := f.SeatIn(m).usage
	usage := kept.On(m.Today(p.k.Now))
	byCount, byVolume := usage.Ratios(SmallestTrade(&m.Terms))
	mifidByCount, mifidByVolume := usage.MiFIDRatios(&f.SeatIn(m).takes.Value, SmallestTrade(&m.Terms))
	return &message.Usage{
		GetUsage: message.GetUsage{Participant: f.Name, Market: m.Name}, Date: usage.Day,
		Entries: message.Count(usage.Entries), Trades: message.Count(usage.Trades),
		EnteredVolume: usage.EnteredVolume, TradedVolume: usage.TradedVolume,
		Refused:    message.Count(f.refusals.On(p.k.Now.Date())),
		CountRatio: ratioOf(byCount), VolumeRatio: ratioOf(byVolume),
		MiFIDCountRatio: ratioOf(mifidByCount), MiFIDVolumeRatio: ratioOf(mifidByVolume),
	}
}

func ratioOf(exact *big.Rat) message.Ratio { return message.Ratio(exact.FloatString(4)) }

// SetMisuseThreshold is for one firm, or if f is nil for all that have none of their own.
func (p *Part) SetMisuseThreshold(f *Firm, c *message.SetMisuseThreshold) refuse.Refusal {
	if f != nil {
		f.misuseThreshold = c.Refusals
	} else {
		p.MisuseThreshold = c.Refusals
	}
	p.k.Emit(kernel.ToOperators, &message.MisuseThresholdSet{SetMisuseThreshold: *c})
	return refuse.None
}

// CountRefusal alerts once a day. Whether to suspend the firm is the operator's decision.
func (p *Part) CountRefusal(f *Firm) {
	today := p.k.Now.Date()
	f.refusals.Add(today)
	count, threshold := message.Count(f.refusals.Count), cmp.Or(f.misuseThreshold, p.MisuseThreshold)
	if threshold != 0 && count > threshold && f.misuseAlerted != today {
		f.misuseAlerted = today
		p.k.Emit(kernel.ToFirm(f.ID), &message.MisuseAlert{Participant: f.Name, Refused: count, Threshold: threshold})
	}
}
