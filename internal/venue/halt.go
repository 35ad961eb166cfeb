package venue

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/message"
)

// clearBooks ends every order, quote, offer and request in some books.
func (v *Venue) clearBooks(reason message.Ending, chosen func(*bookKey) bool) {
	inLegs := func(legs []leg) bool { return slices.ContainsFunc(legs, func(l leg) bool { return chosen(&l.key) }) }
	v.dropBooks(reason, func(b *orderBook) bool { return chosen(&b.key) })
	v.endOffers(reason, func(o *offer) bool { return inLegs(o.legs) })
	v.endRFQs(reason, func(q *rfq) bool { return inLegs(q.legs) })
}

func (v *Venue) clearMarkets(reason message.Ending, markets ...*market) {
	v.clearBooks(reason, func(key *bookKey) bool { return slices.Contains(markets, v.markets[key.market-1]) })
}

func (v *Venue) haltMarket(c *message.HaltMarket) refusal     { return v.setHalted(c.Market, true) }
func (v *Venue) resumeMarket(c *message.ResumeMarket) refusal { return v.setHalted(c.Market, false) }

func (v *Venue) setHalted(name message.Market, halted bool) refusal {
	m, r := v.market(name)
	if refused(r) {
		return r
	}
	m.halted = halted
	v.announcePhase(m)
	if halted {
		v.clearMarkets(message.EndHalted, m)
	}
	return done
}

func (v *Venue) haltInstrument(c *message.HaltInstrument) refusal {
	in, r := v.locate(c.Book())
	if refused(r) {
		return r
	}
	m, id := in.market, in.id()
	if !slices.Contains(m.stopped, id) {
		m.stopped = append(m.stopped, id)
	}
	v.emit(toEveryone, &message.InstrumentPhase{Instrument: c.Instrument, Phase: message.PhaseHalted, Excluded: c.Exclude})
	concerns := func(key *bookKey) bool {
		return key.market == m.id && (key.instrumentID == id || key.againstID() == id)
	}
	if !c.Exclude {
		v.clearBooks(message.EndHalted, concerns)
		return done
	}
	v.clearBooks(message.EndExcluded, concerns)
	v.eachTrade(func(t *trade) bool { return concerns(&t.key) }, v.endExcluded)
	return done
}

// endExcluded voids a trade that has not begun, and brings forward the end of one that has.
func (v *Venue) endExcluded(t *trade) {
	m := v.marketOf(t)
	if !t.confirmed || !v.hasSettled(t) {
		v.void(v.legsOf(t), message.EndExcluded)
	} else if end := m.nextBusinessDay(m.today(v.now)); m.isRepo && end < v.lastDayOf(t) {
		t.details().lastExtension = true
		v.changeTrade(t, &revision{end: end, effective: m.today(v.now)}, message.ByExclusion)
	}
}

func (v *Venue) resumeInstrument(c *message.ResumeInstrument) refusal {
	in, r := v.locate(c.Book())
	if refused(r) {
		return r
	}
	in.market.stopped = slices.DeleteFunc(in.market.stopped, func(id instrumentID) bool { return id == in.id() })
	v.emit(toEveryone, &message.InstrumentPhase{Instrument: c.Instrument, Phase: message.PhaseOpen})
	return done
}

func (in instrument) checkNotHalted() refusal {
	if len(in.market.stopped) != 0 && slices.Contains(in.market.stopped, in.id()) {
		return refuseOf(cause.InstrumentHalted, in.label())
	}
	return done
}
