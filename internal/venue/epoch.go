package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/message"
)

// HighestNumber returns the highest that any trade, order, request, proposal or epoch has had.
func (v *Venue) HighestNumber() uint64 {
	return max(uint64(v.trades.Last()), uint64(v.orders.Last()), uint64(v.negotiation.LastRFQ()), uint64(v.trades.Stored().LastProposal))
}

// beginEpoch parts this history from one that went on from the command before, and is lost.
func (v *Venue) beginEpoch(c *message.BeginEpoch) refuse.Refusal {
	if uint64(c.Epoch) <= v.HighestNumber() {
		return refuse.Name(cause.BadTerm, "epoch")
	}
	v.k.BeginEpoch(c)
	v.k.Emit(kernel.ToEveryone, &message.EpochBegan{BeginEpoch: *c})
	v.members.VoidLinks(v.endEnteredOn)
	v.trades.NumberAfter(c.Epoch)
	v.orders.NumberAfter(c.Epoch)
	v.negotiation.NumberAfter(c.Epoch)
	return refuse.None
}
