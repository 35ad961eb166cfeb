package members

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// waiverNoticeDays is the business days of a quarter that must remain after a notice.
const waiverNoticeDays = 5

// Waiver is Eurex's limited trading functionality: a firm gives up the quote function.
// What a firm may do and what it pays both follow from this.
type Waiver struct {
	NoQuote bool      // as its profile has it
	From    unit.Date // before which the opposite still holds
}

// Covers reports whether the firm has given up the function in a segment on a day.
// byQuarter says whether the venue then had rules.WaiverByQuarter.
func (w Waiver) Covers(segment message.Segment, day unit.Date, byQuarter bool) bool {
	reaches := isSpecialOrGC(segment) || segment != 0 && !byQuarter
	return reaches && w.NoQuote != (day < w.From)
}

func isSpecialOrGC(segment message.Segment) bool {
	return segment == message.SegmentSpecial || segment == message.SegmentGC
}

func (p *Part) checkNotWaived(f *Firm, m *reference.Market, function message.Function) refuse.Refusal {
	if function == message.CanQuote && (Waiver{f.Profile.NoQuote, f.NoQuoteFrom}).Covers(m.About.Segment, m.Today(p.k.Now), p.k.Has(rules.WaiverByQuarter)) {
		return refuse.Name(cause.FunctionNotForClass, function.String())
	}
	return refuse.None
}

// waiverFrom returns the day from which a new profile's no_quote holds, or zero for at
// once. That is for a firm that is still applying, or that withdraws its notice.
func (p *Part) waiverFrom(f *Firm, noQuote bool) unit.Date {
	if !p.k.Has(rules.WaiverByQuarter) {
		return 0
	}
	for _, s := range f.Seats {
		m := p.ref.Market(s.Market)
		today := m.Today(p.k.Now)
		switch running := today < f.NoQuoteFrom; {
		case s.ended || !isSpecialOrGC(m.About.Segment) || s.since == today:
		case running && noQuote == f.Profile.NoQuote:
			return f.NoQuoteFrom
		case !running && noQuote != f.Profile.NoQuote:
			return m.TradingDays().AfterNotice(today, waiverNoticeDays, finance.Quarter)
		}
	}
	return 0
}
