package orders

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/message"
)

// ClientID is the latest client_order_id of a resting order or quote.
//
// It is kept by the order's place in the pool, and is left there when the order ends. So
// ending an order costs nothing, and there are never more of these than places.
//
//wire:shared
type ClientID struct {
	firm   kernel.FirmID
	id     message.ID
	number message.OrderNumber
	text   message.Note
}

// NoteClientID follows a command that may have left an order resting.
func (p *Part) NoteClientID(firm kernel.FirmID, id message.ID, text message.Note) {
	if text == "" {
		return
	}
	if ref := p.find(firm, id); ref != 0 {
		if p.clientIDs == nil {
			p.clientIDs = map[book.Ref]ClientID{}
		}
		p.clientIDs[ref] = ClientID{firm, id, message.OrderNumber(p.pool.Number(ref)), message.Note(strings.Clone(string(text)))}
	}
}

// ClientIDOf is for a resting order.
func (p *Part) ClientIDOf(o *book.Order) message.Note {
	if c := p.clientIDs[p.pool.Find(o.Firm, o.ID)]; c.number == message.OrderNumber(o.Number) {
		return c.text
	}
	return ""
}

// ClientIDs returns those of the orders that rest, oldest first.
func (p *Part) ClientIDs() (live []ClientID) {
	for ref, c := range p.clientIDs { // sorted below
		if p.find(c.firm, c.id) == ref && p.pool.Number(ref) == book.Number(c.number) {
			live = append(live, c)
		}
	}
	slices.SortFunc(live, func(a, b ClientID) int { return cmp.Compare(a.number, b.number) })
	return live
}

// RestoreClientIDs follows RestoreBooks.
func (p *Part) RestoreClientIDs(stored []ClientID) {
	for _, c := range stored {
		p.NoteClientID(c.firm, c.id, c.text)
	}
}
