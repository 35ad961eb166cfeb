package venue

import (
	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/message"
)

// The handlers in this file concern what a firm has entered, and span two parts.

func (v *Venue) cancel(f *members.Firm, m *message.Cancel) refuse.Refusal {
	c := flat.OfCancel(m)
	if v.orders.Cancel(f, &c) || v.negotiation.Withdraw(f, c.ID) {
		return refuse.None
	}
	return refuse.Number(cause.UnknownOrder, c.ID)
}

func (v *Venue) order(f *members.Firm, c *message.Order) refuse.Refusal {
	return v.keepClientID(f, c.Author, v.orders.Order(f, c), c.ID)
}

func (v *Venue) amend(f *members.Firm, c *message.Amend) refuse.Refusal {
	return v.keepClientID(f, c.Author, v.orders.Amend(f, c), c.ID)
}

func (v *Venue) quote(f *members.Firm, c *message.Quote) refuse.Refusal {
	return v.keepClientID(f, c.Author, v.orders.Quote(f, c), c.ID, c.OtherSide.Value.ID)
}

// keepClientID gives a command's name to what it has left resting, unless it was refused.
func (v *Venue) keepClientID(f *members.Firm, author message.Author, r refuse.Refusal, ids ...message.ID) refuse.Refusal {
	for _, id := range ids {
		if !r.Refused() && id != 0 {
			v.orders.NoteClientID(f.ID, id, author.ClientOrderID)
		}
	}
	return r
}

func (v *Venue) cancelAll(f *members.Firm, c *message.CancelAll) refuse.Refusal {
	if r := v.ref.CheckScope(&c.Scope); r.Refused() {
		return r
	}
	ended := v.orders.CancelAll(f, c)
	ended += v.negotiation.WithdrawAll(f, &c.Scope)
	v.k.Emit(kernel.ToFirm(f.ID), &message.AllCancelled{Participant: f.Name, Orders: message.Count(ended)})
	return refuse.None
}

func (v *Venue) rejectMatch(f *members.Firm, c *message.RejectMatch) refuse.Refusal {
	return v.trades.RejectMatch(f, c, v.orders.CancelRemainders)
}

func (v *Venue) answerClearing(c *message.AnswerClearing) refuse.Refusal {
	return v.trades.AnswerClearing(c, v.orders.CancelRemainders)
}
