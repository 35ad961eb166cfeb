// Package trades owns the live trades, from the match to their last day: unwind,
// allocation, confirmation, clearing, changes, interest and reviews. However two firms
// came to a Deal, it becomes a trade here, and from there all trades go the same way.
//
// Always true:
//
//   - A trade is live from its match until it is void, or is confirmed and its last day is over.
//   - It is confirmed as soon as all its legs are ready, and they are confirmed together.
//   - The credit that two firms have used is the quantity of their bilateral trades whose last day has not begun.
//   - Each deadline of a trade or a review has its timer, which index derives for a restored one as for a new one.
//   - A review that is not concluded has its trade.
package trades

import (
	"iter"
	"slices"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/kernel/refuse"
	"github.com/tenor/tenor/internal/venue/members"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
)

// Part is a venue's trades.
type Part struct {
	k       *kernel.Kernel
	ref     *reference.Part
	members *members.Part

	table        table
	last         message.TradeNumber
	lastProposal message.ProposalNumber
	reviews      kernel.Ledger[message.TradeNumber, Review]
	ended        []*Accrual // of the variable repos that have lately gone, oldest first

	revision uint64 // see VoidClearances; never zero

	// These two also have some trades that have gone.
	variables   []message.TradeNumber                   // the variable repos
	investments map[kernel.FirmID][]message.TradeNumber // each Select Invest firm's

	// These three are filled as they are asked for.
	dealings map[kernel.FirmID]dealings
	recent   recent
	houses   map[houses]*houses

	// A trade's events are built here, so that they never reach the heap.
	match        message.Match
	confirmation message.PrimaryConfirmation
	uti          [maxUTIBytes]byte
}

// Stored is what a snapshot has of the part, beside the trades themselves.
type Stored struct {
	Last         message.TradeNumber
	LastProposal message.ProposalNumber
	Reviews      []*Review
	Ended        []*Accrual
}

// New returns the part as it was stored, ready for RestoreTrades.
func New(k *kernel.Kernel, ref *reference.Part, members *members.Part, stored Stored) *Part {
	p := &Part{
		k: k, ref: ref, members: members, last: stored.Last, lastProposal: stored.LastProposal, ended: stored.Ended, revision: 1,
		reviews: kernel.Ledger[message.TradeNumber, Review]{}, investments: map[kernel.FirmID][]message.TradeNumber{},
		dealings: map[kernel.FirmID]dealings{}, houses: map[houses]*houses{},
	}
	for _, r := range stored.Reviews {
		p.keepReview(r)
	}
	return p
}

// Stored returns what New needs.
func (p *Part) Stored() Stored { return Stored{p.last, p.lastProposal, p.reviews.All(), p.ended} }

// Last returns the number of the latest trade, live or not.
func (p *Part) Last() message.TradeNumber { return p.last }

// Live returns how many trades are live.
func (p *Part) Live() int { return p.table.live }

// Trade returns a live trade, or nil.
func (p *Part) Trade(number message.TradeNumber) *Trade { return p.table.find(number) }

// InOrder returns some of the live trades, lowest number first.
func (p *Part) InOrder(chosen func(*Trade) bool) []*Trade { return p.table.inOrder(chosen) }

// DownFrom goes through the live trades that are numbered up to one, highest first.
func (p *Part) DownFrom(number message.TradeNumber) iter.Seq[*Trade] { return p.table.downFrom(number) }

// find is for the operator.
func (p *Part) find(number message.TradeNumber) (*Trade, refuse.Refusal) {
	t := p.table.find(number)
	if t == nil {
		return nil, refuse.Number(cause.NoSuchTrade, number)
	}
	p.ref.Cite(p.marketOf(t))
	return t, refuse.None
}

// findFor finds a trade for one of its parties. To anyone else there is none.
func (p *Part) findFor(f *members.Firm, number message.TradeNumber) (*Trade, refuse.Refusal) {
	if t := p.table.find(number); t != nil && (t.Buyer == f.ID || t.Seller == f.ID) {
		p.ref.Cite(p.marketOf(t))
		return t, p.members.CheckSoftware(p.marketOf(t))
	}
	return nil, refuse.Number(cause.UnknownTrade, number)
}

func (p *Part) stillLive(numbers []message.TradeNumber) (trades []*Trade) {
	for _, number := range numbers {
		if t := p.table.find(number); t != nil {
			trades = append(trades, t)
		}
	}
	return trades
}

func (p *Part) withoutGone(numbers []message.TradeNumber) []message.TradeNumber {
	return slices.DeleteFunc(numbers, func(number message.TradeNumber) bool { return p.table.find(number) == nil })
}

// each acts on some trades in order, less any that an earlier action has removed.
func (p *Part) each(chosen func(*Trade) bool, act func(*Trade)) {
	for _, t := range p.table.inOrder(chosen) {
		if t.Stage != Gone {
			act(t)
		}
	}
}
