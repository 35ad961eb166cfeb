package orders

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// Last returns the number of the latest order, quote or offer.
func (p *Part) Last() message.OrderNumber { return p.last }

// CheckNewID refuses an id that one of a firm's live orders, quotes or offers has.
func (p *Part) CheckNewID(f *members.Firm, id message.ID) refuse.Refusal {
	if p.find(f.ID, id) != 0 || p.Claimant(f.ID, id) != 0 {
		return refuse.Number(cause.DuplicateID, id)
	}
	return refuse.None
}

// NewNumber numbers an offer, from the same series as orders.
func (p *Part) NewNumber() message.OrderNumber {
	p.last++
	return p.last
}

// NumberAfter has orders, quotes and offers go on from an epoch, which is above them all.
func (p *Part) NumberAfter(epoch message.Epoch) { p.last = message.OrderNumber(epoch) }

// Claim keeps a firm's id for an offer, which rests in no book, until Unclaim.
func (p *Part) Claim(firm kernel.FirmID, id message.ID, offer message.OrderNumber) {
	for int(firm) >= len(p.claims) {
		p.claims = append(p.claims, map[message.ID]message.OrderNumber{})
	}
	p.claims[firm][id] = offer
}

// Unclaim frees an id.
func (p *Part) Unclaim(firm kernel.FirmID, id message.ID) { delete(p.claims[firm], id) }

// Claimant returns the offer that has a firm's id, or zero.
func (p *Part) Claimant(firm kernel.FirmID, id message.ID) message.OrderNumber {
	if p.Claims(firm) == 0 {
		return 0
	}
	return p.claims[firm][id]
}

// Claims returns how many of a firm's ids its offers have.
func (p *Part) Claims(firm kernel.FirmID) int {
	if int(firm) >= len(p.claims) {
		return 0
	}
	return len(p.claims[firm])
}
