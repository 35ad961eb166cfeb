// Package survey judges a trade against other firms' two-way quotes. It compares
// sums, so no rounding of an average can change a finding.
package survey

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Result is the average bid and offer, and whether the trade was an error.
type Result struct {
	Average message.TwoWay
	IsError bool
}

func width(q message.TwoWay) unit.Level { return max(q.Bid-q.Offer, q.Offer-q.Bid) }

// Sort puts quotes in order of price, so that their places tell nothing of who gave them.
func Sort(quotes []message.TwoWay) { slices.SortFunc(quotes, byPrice) }

func byPrice(a, b message.TwoWay) int {
	return cmp.Or(cmp.Compare(a.Bid, b.Bid), cmp.Compare(a.Offer, b.Offer))
}

// Repo drops the widest of at least two quotes, and finds an error outside the
// average of the rest. Of several as wide it drops the one whose middle is furthest
// from the average, and then the highest, so the order of entry never matters.
func Repo(quotes []message.TwoWay, traded unit.Level) Result {
	bids, offers := sums(quotes)
	distance := func(q message.TwoWay) unit.Level {
		d := (q.Bid+q.Offer)*unit.Level(len(quotes)) - bids - offers
		return max(d, -d)
	}
	widest := slices.MaxFunc(quotes, func(a, b message.TwoWay) int {
		return cmp.Or(cmp.Compare(width(a), width(b)), cmp.Compare(distance(a), distance(b)), byPrice(a, b))
	})
	bids, offers = bids-widest.Bid, offers-widest.Offer
	count := unit.Level(len(quotes) - 1)
	return Result{average(bids, offers, count), traded*count < min(bids, offers) || traded*count > max(bids, offers)}
}

// Bond drops the highest and lowest on each side of at least three quotes, and
// finds an error more than half the average spread outside the rest.
func Bond(quotes []message.TwoWay, traded unit.Level) Result {
	bids, offers := sums(quotes)
	byBid := func(a, b message.TwoWay) int { return cmp.Compare(a.Bid, b.Bid) }
	byOffer := func(a, b message.TwoWay) int { return cmp.Compare(a.Offer, b.Offer) }
	bids -= slices.MinFunc(quotes, byBid).Bid + slices.MaxFunc(quotes, byBid).Bid
	offers -= slices.MinFunc(quotes, byOffer).Offer + slices.MaxFunc(quotes, byOffer).Offer
	count, low, high := unit.Level(len(quotes)-2), min(bids, offers), max(bids, offers)
	outside := max(low-traded*count, traded*count-high)
	return Result{average(bids, offers, count), 2*outside > high-low}
}

// Mean returns the average of the bids.
func Mean(quotes []message.TwoWay) unit.Level {
	bids, _ := sums(quotes)
	return divide(bids, unit.Level(len(quotes)))
}

func sums(quotes []message.TwoWay) (bids, offers unit.Level) {
	for _, q := range quotes {
		bids, offers = bids+q.Bid, offers+q.Offer
	}
	return bids, offers
}

func average(bids, offers, count unit.Level) message.TwoWay {
	return message.TwoWay{Bid: divide(bids, count), Offer: divide(offers, count)}
}

// divide rounds half away from zero.
func divide(sum, count unit.Level) unit.Level {
	if sum < 0 {
		return -divide(-sum, count)
	}
	return (2*sum + count) / (2 * count)
}
