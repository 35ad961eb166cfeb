package reference

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/finance"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
)

// EveryDay is a calendar for trying things at any time, so a market on it settles every day too.
const EveryDay message.Calendar = "EVERY_DAY"

// CalendarOf names the days on which a currency settles.
func CalendarOf(currency message.Currency) message.Calendar {
	return message.Calendar(finance.SettlementCalendar(string(currency)))
}

// SettlementCalendar names the days that a market's dates are counted on.
func (m *Market) SettlementCalendar() message.Calendar {
	return m.Terms.SettlementCalendar.Or(m.About.Calendar)
}

// Uses reports whether a market trades or settles on a calendar.
func (m *Market) Uses(calendar message.Calendar) bool {
	return m.About.Calendar == calendar || m.SettlementCalendar() == calendar
}

// checkCalendars refuses a name that neither the venue nor the command has the days of.
func (p *Part) checkCalendars(written []message.NamedCalendar, names ...message.Calendar) refuse.Refusal {
	for _, name := range names {
		if name != "" && p.calendars[name] == nil && indexOfCalendar(written, name) < 0 {
			return refuse.Name(cause.UnknownCalendar, name)
		}
	}
	if len(p.Calendars)+len(written) > maxCalendars {
		return refuse.TooMany("calendars", maxCalendars)
	}
	return refuse.None
}

// keepCalendars keeps those that a market needs. If its currency settles on other days
// than it trades on, and its terms name none, it writes the currency's into them.
func (p *Part) keepCalendars(spec *message.MarketSpec, written []message.NamedCalendar) {
	if p.calendars[spec.Calendar] == nil {
		p.keepCalendar(newCalendar(spec.Calendar, WrittenDays(written, spec.Calendar)))
	}
	if !p.k.Has(rules.SettlementHasOwnDays) {
		return
	}
	own := CalendarOf(spec.Currency) // kept even if it is not used, since a later change may fall back on it
	for _, name := range []message.Calendar{own, spec.SettlementCalendar.Value} {
		if at := indexOfCalendar(written, name); at >= 0 && p.calendars[name] == nil {
			p.keepCalendar(newCalendar(name, written[at].Days))
		}
	}
	if !spec.SettlementCalendar.Set && spec.Calendar != own && spec.Calendar != EveryDay && p.calendars[own] != nil {
		spec.SettlementCalendar = message.Some(own)
	}
}

// GiveSettlementDays is for the markets that were opened under older rules. It returns those that it changes.
func (p *Part) GiveSettlementDays(written []message.NamedCalendar) (changed []*Market) {
	for _, m := range p.Markets {
		spec := message.MarketSpec{MarketName: m.About, Terms: m.Terms, MIC: m.MIC}
		if p.keepCalendars(&spec, written); spec.SettlementCalendar != m.Terms.SettlementCalendar {
			m.Terms, changed = spec.Terms, append(changed, m)
			p.indexMarket(m)
			p.k.Emit(kernel.ToEveryone, &message.MarketChanged{MarketSpec: spec})
		}
	}
	return changed
}
