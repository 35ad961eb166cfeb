package query

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/negotiation"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// TradeState is a live trade as it stands.
type TradeState trades.State

// maxTradesSearched keeps one page from holding up the loop.
const maxTradesSearched = 50_000

// Trades lists live trades, newest first. A page may be short, or empty, before the last.
func (r Reader) Trades() (page Page[TradeState]) {
	live := r.v.trades
	q, newest, oldest := r.query, live.Last(), message.TradeNumber(1)
	if q.After != 0 {
		newest = min(newest, message.TradeNumber(q.After-1))
	}
	if q.Trade != 0 {
		newest, oldest = min(newest, q.Trade), q.Trade
	}
	searched := 0
	for t := range live.DownFrom(newest) {
		if t.Number < oldest {
			break
		}
		if searched++; searched > maxTradesSearched {
			page.Next = uint64(t.Number + 1)
			break
		}
		chosen := r.inMarket(t.Key.Market) && (r.covers(t.Buyer) || r.covers(t.Seller))
		if chosen && !page.add(q, uint64(t.Number), func() TradeState { return TradeState(live.Describe(t)) }) {
			break
		}
	}
	return page
}

// ReviewState is an open review.
type ReviewState struct {
	message.Review
	Lapses unit.Time `json:"lapses"`
}

// Reviews lists the open reviews, by trade.
func (r Reader) Reviews() (page Page[ReviewState]) {
	chosen := func(each *trades.Review) bool {
		return uint64(each.Trade) > r.query.After && !each.IsConcluded() && (r.covers(each.Buyer) || r.covers(each.Seller))
	}
	for _, each := range r.v.trades.Reviews(chosen) {
		page.add(r.query, uint64(each.Trade), func() ReviewState {
			return ReviewState{message.Review{Trade: each.Trade, Procedure: each.Procedure, Stage: each.Stage, By: each.By}, each.Lapses}
		})
	}
	return page
}

// firmBits holds any firm's id, and leaves room in a key for the numbers of any epoch.
const firmBits = 13

// addCopies adds the copies that some firms have of a numbered thing, and reports whether there was room.
func addCopies[Item any](r Reader, page *Page[Item], number uint64, firms []kernel.FirmID, copyFor func(kernel.FirmID) Item) bool {
	slices.Sort(firms)
	for _, id := range firms {
		if key := number<<firmBits | uint64(id); key > r.query.After && r.covers(id) && !page.add(r.query, key, func() Item { return copyFor(id) }) {
			return false
		}
	}
	return true
}

// RFQState is one firm's copy of a live request.
type RFQState negotiation.RFQCopy

// RFQs lists live requests, oldest first. An operator without a participant gets every firm's copy.
func (r Reader) RFQs() (page Page[RFQState]) {
	for _, q := range r.v.negotiation.RFQs(r.inMarket) {
		if !addCopies(r, &page, uint64(q.Number()), q.Firms(), func(id kernel.FirmID) RFQState { return RFQState(r.v.negotiation.CopyOfRFQ(q, id)) }) {
			break
		}
	}
	return page
}

// OfferState is one firm's copy of a live offer.
type OfferState negotiation.OfferCopy

// Offers lists live offers as RFQs lists requests.
func (r Reader) Offers() (page Page[OfferState]) {
	for _, o := range r.v.negotiation.Offers(r.inMarket, r.covers) {
		if !addCopies(r, &page, uint64(o.Number()), o.Firms(), func(id kernel.FirmID) OfferState { return OfferState(r.v.negotiation.CopyOfOffer(o, id)) }) {
			break
		}
	}
	return page
}
