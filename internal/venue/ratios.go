package venue

import (
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
	"github.com/tenor/tenor/unit"
)

// warnAtPercent is how near its limit a ratio is when the firm is warned.
const warnAtPercent = 80

// segmentLimits are the highest that any of a segment's markets has, so raising
// them in one market raises them for the segment.
type segmentLimits struct {
	ratios   risk.RatioLimits
	messages uint32
}

func (v *Venue) indexSegments() {
	clear(v.segments[:])
	for _, m := range v.markets {
		if m.about.Segment != 0 {
			s := &v.segments[m.about.Segment]
			s.ratios.Count = max(s.ratios.Count, m.terms.CountRatioLimit.Value)
			s.ratios.Volume = max(s.ratios.Volume, m.terms.VolumeRatioLimit.Value)
			s.messages = max(s.messages, m.terms.UsageLimit.Value)
		}
	}
}

// segmentUsage adds up a firm's counters over a segment, all currencies together.
func (v *Venue) segmentUsage(f *firm, segment message.Segment, day unit.Date) (sum risk.Usage, warned bool) {
	sum.Day = day
	for _, s := range f.seats {
		if v.markets[s.market-1].about.Segment == segment {
			sum.Include(&s.usage)
			warned = warned || s.warned == day
		}
	}
	return sum, warned
}

// watchRatios follows anything that a firm's entries count.
func (v *Venue) watchRatios(f *firm, m *market) {
	if m.about.Segment != 0 {
		v.warnIfNear(f, m)
	}
}

func (v *Venue) warnIfNear(f *firm, m *market) {
	sum, warned := v.segmentUsage(f, m.about.Segment, m.today(v.now))
	if !warned && f.profile.Class != message.Broker && sum.Reaches(v.segments[m.about.Segment].ratios, warnAtPercent, m.smallestTrade()) {
		f.seatIn(m).warned = sum.Day
		v.emit(toFirm(f), &message.RatioWarning{SegmentRatios: v.segmentRatios(f, m, &sum)})
	}
}

// recordRatios runs as each market closes, and acts for the last of a segment.
func (v *Venue) recordRatios(m *market) {
	segment := m.about.Segment
	if segment == 0 || slices.ContainsFunc(v.markets, func(o *market) bool { return o.about.Segment == segment && o.phase != message.PhaseClosed }) {
		return
	}
	limits, day := v.segments[segment], m.zone.Date(v.now-1) // a close at midnight belongs to the day before
	for _, f := range v.firms {
		if f.profile.Class == message.Broker {
			continue // the limits are on participants, and a broker never trades
		}
		sum, _ := v.segmentUsage(f, segment, day)
		if sum.Reaches(limits.ratios, 100, m.smallestTrade()) {
			v.emit(toFirm(f), &message.RatioBreach{SegmentRatios: v.segmentRatios(f, m, &sum)})
		}
		if limits.messages != 0 && sum.Messages() > uint64(limits.messages) {
			v.emit(toFirm(f), &message.ExcessiveUsage{
				Participant: f.name, Segment: segment, Date: day, Messages: message.Count(sum.Messages()), Limit: limits.messages,
			})
		}
	}
}

func (v *Venue) segmentRatios(f *firm, m *market, sum *risk.Usage) message.SegmentRatios {
	byCount, byVolume := sum.Ratios(m.smallestTrade())
	limits := v.segments[m.about.Segment].ratios
	return message.SegmentRatios{
		Participant: f.name, Segment: m.about.Segment, Date: sum.Day, CountRatio: ratioOf(byCount), VolumeRatio: ratioOf(byVolume),
		CountRatioLimit: limits.Count, VolumeRatioLimit: limits.Volume,
	}
}
