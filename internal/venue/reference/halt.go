package reference

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// SetHalted halts or resumes a market.
func (p *Part) SetHalted(name message.Market, halted bool) (*Market, refuse.Refusal) {
	m, r := p.findUnretired(name)
	if r.Refused() {
		return nil, r
	}
	m.Halted = halted
	p.announcePhase(m)
	return m, refuse.None
}

// HaltInstrument stops new entries in a security or basket in one market.
func (p *Part) HaltInstrument(in Instrument, c *message.HaltInstrument) {
	if m := in.Market; !slices.Contains(m.Stopped, in.ID()) {
		m.Stopped = append(m.Stopped, in.ID())
	}
	p.k.Emit(kernel.ToEveryone, &message.InstrumentPhase{Instrument: c.Instrument, Phase: message.PhaseHalted, Excluded: c.Exclude})
}

// ResumeInstrument ends a halt or an exclusion.
func (p *Part) ResumeInstrument(c *message.ResumeInstrument) refuse.Refusal {
	in, r := p.Locate(c.Book())
	if r.Refused() {
		return r
	}
	in.Market.Stopped = slices.DeleteFunc(in.Market.Stopped, func(id InstrumentID) bool { return id == in.ID() })
	p.k.Emit(kernel.ToEveryone, &message.InstrumentPhase{Instrument: c.Instrument, Phase: message.PhaseOpen})
	return refuse.None
}

// CheckNotHalted looks at the instrument, and not at its market as a whole.
func (in Instrument) CheckNotHalted() refuse.Refusal {
	if slices.Contains(in.Market.Stopped, in.ID()) {
		return refuse.Name(cause.InstrumentHalted, in.Label())
	}
	return refuse.None
}
