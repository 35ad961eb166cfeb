package trades

import (
	"cmp"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Party is one side of a deal: a firm, and its order if it has one.
type Party struct {
	Firm  *members.Firm
	ID    message.ID
	Order message.OrderNumber
}

// Deal is a trade about to be made.
type Deal struct {
	Book       *reference.Book
	Bid, Offer Party
	Level      unit.Level
	Quantity   unit.Nominal
	Aggressor  message.Side
	Via        message.Via
	Broker     message.Participant
	Cash       unit.Cash // fixes the start cash of a money-filled leg
	neededBy   unit.Date // the first delivery of the legs that wait for this one
}

// DealOf puts a firm on one side and its counterparty on the other.
func DealOf(b *reference.Book, side message.Side, mine, other Party, level unit.Level, quantity unit.Nominal) Deal {
	if side == message.Offer {
		mine, other = other, mine
	}
	return Deal{Book: b, Bid: mine, Offer: other, Level: level, Quantity: quantity}
}

// value is the cash that the deal would first move.
func (d *Deal) value() unit.Cash { return cmp.Or(d.Cash, d.Book.Value(d.Level, d.Quantity)) }

// Opposite returns the other side.
func Opposite(side message.Side) message.Side { return message.Bid + message.Offer - side }

// CheckDeal holds for any trade that is made outside a walk, at the moment it is made.
func (p *Part) CheckDeal(d *Deal) refuse.Refusal {
	b := d.Book
	return refuse.First(b.Market.CheckTrading(p.k.Now), p.checkCutOff(b), p.CheckPair(d), p.ref.CheckCash(b, d.Level, d.Quantity))
}

// CheckPair holds a deal that is made whole to the rules on who may trade with whom.
func (p *Part) CheckPair(d *Deal) refuse.Refusal {
	buyer, seller := d.Bid.Firm, d.Offer.Firm
	if r := members.CheckFaces(d.Book.Market, buyer, seller); r.Refused() {
		return r
	}
	if m := d.Book.Market; p.needsApproval(buyer, m) && p.needsApproval(seller, m) { // a trade waits for one agent
		return refuse.Name(cause.CannotFace, m.Name)
	}
	return refuse.First(p.CheckMayBorrow(seller, d.Book, d.Quantity), p.members.CheckLine(d.Book, buyer, seller, d.Quantity))
}
