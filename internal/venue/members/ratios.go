package members

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// SmallestTrade stands in for a day without trades, in a market with some terms.
func SmallestTrade(t *message.Terms) unit.Nominal {
	if slices.Contains(t.Collateral, message.InSecurity) {
		return t.MinSize.Value
	}
	return t.GCMinSize.Value
}

// DayLimitsOf returns what a market's terms allow a firm in its segment. The limits
// are on participants, so a broker, which never trades, has none.
func DayLimitsOf(t *message.Terms, firm *message.Profile) risk.DayLimits {
	if firm.Class == message.Broker {
		return risk.DayLimits{}
	}
	return risk.DayLimits{Ratios: risk.RatioLimits{Count: t.CountRatioLimit.Value, Volume: t.VolumeRatioLimit.Value}, Messages: t.UsageLimit.Value}
}

// segmentDay is a firm's day over a segment, all currencies together.
type segmentDay struct {
	risk.Tally
	limits risk.DayLimits
	warned bool
}

// segmentDayOf is for the segment of the market in hand.
func (p *Part) segmentDayOf(f *Firm, inHand *reference.Market, day unit.Date) (d segmentDay) {
	d.Day = day
	for _, m := range p.ref.InSegment(inHand.About.Segment) {
		d.limits.Widen(DayLimitsOf(&m.Terms, &f.Profile))
		if s := f.SeatIn(m); s != nil {
			d.Add(&s.usage, SmallestTrade(&m.Terms))
			d.warned = d.warned || s.warned == day
		}
	}
	if !p.k.Has(rules.RatiosUseOwnMinimum) {
		d.Minimum = SmallestTrade(&inHand.Terms)
	}
	return d
}

// WatchRatios follows anything that a firm's entries count.
func (p *Part) WatchRatios(f *Firm, m *reference.Market) {
	if m.About.Segment != 0 {
		p.warnIfNear(f, m)
	}
}

func (p *Part) warnIfNear(f *Firm, m *reference.Market) {
	if d := p.segmentDayOf(f, m, m.Today(p.k.Now)); !d.warned && d.IsNear(d.limits) {
		f.SeatIn(m).warned = d.Day
		p.k.Emit(kernel.ToFirm(f.ID), &message.RatioWarning{SegmentRatios: d.describe(f, m)})
	}
}

// RecordRatios runs as each market closes, and acts for the last of a segment.
func (p *Part) RecordRatios(m *reference.Market) {
	segment := m.About.Segment
	if segment == 0 || slices.ContainsFunc(p.ref.InSegment(segment), func(o *reference.Market) bool { return o.Phase != message.PhaseClosed }) {
		return
	}
	day := m.Zone.Date(p.k.Now - 1) // a close at midnight belongs to the day before
	for _, f := range p.Firms {
		d := p.segmentDayOf(f, m, day)
		if d.IsInBreach(d.limits) {
			p.k.Emit(kernel.ToFirm(f.ID), &message.RatioBreach{SegmentRatios: d.describe(f, m)})
		}
		if d.IsExcessive(d.limits) {
			p.k.Emit(kernel.ToFirm(f.ID), &message.ExcessiveUsage{
				Participant: f.Name, Segment: segment, Date: day, Messages: message.Count(d.Messages()), Limit: d.limits.Messages,
			})
		}
	}
}

func (d *segmentDay) describe(f *Firm, m *reference.Market) message.SegmentRatios {
	byCount, byVolume := d.Ratios(d.Minimum)
	return message.SegmentRatios{
		Participant: f.Name, Segment: m.About.Segment, Date: d.Day, CountRatio: ratioOf(byCount), VolumeRatio: ratioOf(byVolume),
		CountRatioLimit: d.limits.Ratios.Count, VolumeRatioLimit: d.limits.Ratios.Volume,
	}
}
