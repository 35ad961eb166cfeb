package trades

import (
	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// storedTrade is a trade as a snapshot has it, in the layout of the first release.
//
//wire:record
type storedTrade struct {
	number        message.TradeNumber
	key           reference.Key
	buyer, seller kernel.FirmID
	via           message.Via
	bid, offer    orderName
	level         unit.Level
	quantity      unit.Nominal
	dirty         unit.Price
	collateral    []holding
	delivery      unit.Date
	matchedAt     unit.Time
	confirmedAt   unit.Time
	unwindUntil   unit.Time
	allocateBy    unit.Time
	ends, leaves  unit.Time
	confirmed     bool
	usesCredit    bool
	inCash        bool
	parts         *storedParts
	fixed
	atFullValue bool        `wire:"added=2"`
	houses      *houses     `wire:"added=2"`
	allocation  *allocation `wire:"added=2"`
}

// storedParts has a trade's optional parts in one record, which most trades lack.
type storedParts struct {
	group
	reverses message.TradeNumber
	reversed bool
	clearing
	proposal *proposal
	history
}

// AppendTrades appends the live trades, one at a time, since there can be millions.
func (p *Part) AppendTrades(data []byte) []byte {
	for _, t := range p.table.all() {
		s := storedTrade{
			number: t.Number, key: t.Key, buyer: t.Buyer, seller: t.Seller, via: t.via, bid: t.bid, offer: t.offer,
			level: t.level, quantity: t.Quantity, dirty: t.dirty, collateral: t.collateral, delivery: t.delivery,
			matchedAt: t.matchedAt, confirmedAt: t.confirmedAt, unwindUntil: t.unwindUntil, allocateBy: t.allocateBy, ends: t.ends, leaves: t.leaves,
			confirmed: t.IsConfirmed(), usesCredit: t.usesCredit, inCash: t.inCash, fixed: t.fixed, atFullValue: t.atFullValue,
			houses: t.houses, allocation: t.allocation,
		}
		if t.isInReversal() || t.group != nil || t.clearing != nil || t.proposal != nil || t.history != nil {
			s.parts = &storedParts{read(t.group), t.reverses, t.Stage == Reversed, read(t.clearing), t.proposal, read(t.history)}
		}
		data = encodeStoredTrade(data, &s)
	}
	return data
}

// RestoreTrades reads what AppendTrades wrote, and stops at the first fault.
func (p *Part) RestoreTrades(c wire.Cursor, count int64) wire.Cursor {
	for range count {
		var s storedTrade
		if c = decodeStoredTrade(c, &s); c.Err() != nil {
			break
		}
		t := p.table.add(s.number)
		*t = Trade{
			Number: s.number, Key: s.key, Buyer: s.buyer, Seller: s.seller, via: s.via, bid: s.bid, offer: s.offer,
			level: s.level, Quantity: s.quantity, dirty: s.dirty, collateral: s.collateral, delivery: s.delivery,
			matchedAt: s.matchedAt, confirmedAt: s.confirmedAt, unwindUntil: s.unwindUntil, allocateBy: s.allocateBy, ends: s.ends, leaves: s.leaves,
			Stage: Matched, usesCredit: s.usesCredit, inCash: s.inCash, fixed: s.fixed, atFullValue: s.atFullValue,
			houses: s.houses, allocation: s.allocation,
		}
		if s.confirmed {
			t.Stage = Confirmed
		}
		if s.parts != nil {
			s.parts.restoreTo(t)
		}
		p.index(t)
	}
	return c
}

func (s *storedParts) restoreTo(t *Trade) {
	t.reverses, t.proposal = s.reverses, s.proposal
	if s.reversed {
		t.Stage = Reversed
	}
	if len(s.legs) != 0 {
		t.group = &s.group
	}
	if s.status != 0 {
		t.clearing = &s.clearing
	}
	if h := &s.history; len(h.cash)+len(h.rates)+len(h.payDates) != 0 || h.paidUntil != 0 || h.termDays != 0 || h.lastExtension || h.utiPrefix.Set {
		t.history = h
	}
}
