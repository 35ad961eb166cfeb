package book_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

const (
	store = book.Store
	fas   = book.FillAndStore
	fak   = book.FillAndKill
	fok   = book.FillOrKill
)

func TestTheBestRepoBidIsTheLowestRateAndTheBestOfferTheHighest(t *testing.T) {
	m := newMarket(t, book.Rules{Ranking: book.ByRate})
	m.bid(firmA, store, 10, 2)
	m.bid(firmA, store, 10, 0)
	m.offer(firmA, store, 10, -3)
	m.offer(firmA, store, 10, -1)
	m.holds(2, 1, 4, 3)
	m.bid(firmB, fak, 20, -5).gives(fill(4, 10, -1), fill(3, 10, -3))
	m.offer(firmB, fak, 20, 5).gives(fill(2, 10, 0), fill(1, 10, 2))
}

func TestBondsRankByPriceThenAge(t *testing.T) {
	m := newMarket(t, book.Rules{Ranking: book.ByPrice})
	m.bid(firmA, store, 10, 98)
	m.bid(firmB, store, 10, 99)
	m.bid(firmA, store, 10, 99)
	m.offer(firmA, store, 10, 102)
	m.offer(firmA, store, 10, 101)
	m.holds(2, 3, 1, 5, 4)
	m.offer(firmC, fak, 30, 99).gives(fill(2, 10, 99), fill(3, 10, 99), cancel(book.Unfilled, 6, 10, 99))
}

func TestTheLargestRatesAndQuantitiesMatch(t *testing.T) {
	const most = unit.Level(unit.MaxRate)
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, unit.MaxNominal, -most)
	m.offer(firmA, store, unit.MaxNominal, most)
	m.bid(firmB, fok, unit.MaxNominal, -most).gives(fill(2, unit.MaxNominal, most))
	m.bid(firmB, fas, unit.MaxNominal, most).gives()
	m.holds(4, 1)
}

func TestAStoreOrderMayLockTheBookButNotCrossIt(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 50, 200)
	m.bid(firmB, store, 50, 199).isRefused()
	m.bid(firmA, store, 50, 199).isRefused()
	m.bid(firmB, store, 50, 200).gives()
	m.holds(4, 1)
}

func TestFillAndStoreRestsWithItsFills(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 20, 201)
	m.bid(firmB, fas, 50, 200).gives(fill(1, 20, 201))
	assert.Equal(t, book.Order{ID: 2, Firm: firmB, Side: book.Bid, Kind: fas, Limit: 200, Open: 30, Shown: 30, Filled: 20}, m.order(2))
}

func TestTheRestOfAFillAndKillIsUnfilledHoweverSmall(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 20, 200)
	m.bid(firmB, fak, 24, 200).gives(fill(1, 20, 200), cancel(book.Unfilled, 2, 4, 200))
	m.holds()
}

func TestFillOrKillCountsOnlyWhatItCouldTrade(t *testing.T) {
	m := newMarket(t, book.Rules{Credit: lines{pair(firmB, firmC): 60}})
	m.self = book.CancelResting
	m.offer(firmC, store, 50, 200)
	m.offer(firmB, store, 50, 200, show(20))
	m.offer(firmB, store, 50, 200)
	m.offer(firmA, store, 30, 200)
	before := m.order(2)

	m.bid(firmC, fok, 100, 200).gives(cancel(book.Unfilled, 5, 100, 200))
	m.holds(1, 2, 3, 4)
	assert.Equal(t, before, m.order(2))
	m.bid(firmC, fok, 90, 200).gives(cancel(book.SelfMatched, 1, 50, 200), fill(2, 50, 200), fill(3, 10, 200), fill(4, 30, 200))
}

func TestFillOrKillStoppedByItsOwnFirmIsUnfilled(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 20, 200)
	m.offer(firmB, store, 20, 200)
	m.bid(firmB, fok, 40, 200).gives(cancel(book.Unfilled, 3, 40, 200))
	m.holds(1, 2)
}

func TestSelfMatch(t *testing.T) {
	for self, want := range map[book.SelfMatch][]book.Effect{
		book.CancelIncoming: {fill(1, 20, 200), cancel(book.SelfMatched, 4, 40, 200)},
		book.CancelResting:  {fill(1, 20, 200), cancel(book.SelfMatched, 2, 30, 200), fill(3, 40, 200)},
		book.AllowSelfMatch: {fill(1, 20, 200), fill(2, 30, 200), fill(3, 10, 200)},
	} {
		for _, kind := range []book.Kind{fas, fak} {
			m := newMarket(t, book.Rules{Credit: lines{}})
			m.self = self
			m.offer(firmB, store, 20, 200)
			m.offer(firmA, store, 30, 200)
			m.offer(firmB, store, 50, 200)
			m.bid(firmA, kind, 60, 200).gives(want...)
		}
	}
}

func TestTheWalkEndsOnceLessThanTheMinimumIsOpen(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.self = book.CancelResting
	m.offer(firmA, store, 20, 200)
	m.offer(firmB, store, 20, 200)
	m.bid(firmB, fas, 29, 200).gives(fill(1, 20, 200), cancel(book.BelowMinimum, 3, 9, 200))
	m.holds(2)
}

func TestARestingRemainderBelowTheMinimumIsCancelled(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 39, 200)
	m.bid(firmB, fak, 20, 200).gives(fill(1, 20, 200))
	m.bid(firmB, fak, 10, 200).gives(fill(1, 10, 200), cancel(book.BelowMinimum, 1, 9, 200))
	m.holds()
}

func TestAFillIsCutToTheCreditLeftInWholeLots(t *testing.T) {
	m := newMarket(t, book.Rules{Minimum: 25, Lot: 25, Credit: lines{pair(firmA, firmB): 99}})
	m.offer(firmA, store, 50, 201)
	m.offer(firmA, store, 50, 200)
	m.offer(firmA, store, 50, 200)
	m.bid(firmB, fak, 150, 200).gives(fill(1, 50, 201), fill(2, 25, 200), cancel(book.Unfilled, 4, 75, 200))
}

func TestAFillRoundedBelowTheMinimumIsPassedOver(t *testing.T) {
	m := newMarket(t, book.Rules{Minimum: 10, Lot: 4, Credit: lines{pair(firmA, firmB): 11}})
	m.offer(firmA, store, 12, 200)
	m.bid(firmB, fak, 12, 200).gives(cancel(book.Unfilled, 2, 12, 200))
}

func TestAnOrderThatCannotTakeSoSmallAFillKeepsItsPlace(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 500, 201, allOrNothing)
	m.offer(firmB, store, 300, 200, minPart(100))
	m.offer(firmB, store, 50, 199)
	m.bid(firmC, fak, 40, 199).gives(fill(3, 40, 199))
	m.holds(1, 2, 3)
	m.bid(firmC, fak, 240, 200).gives(fill(2, 240, 200))
	// The last part may be smaller, and the remainder would cross order 1.
	m.bid(firmC, fas, 160, 200).gives(fill(2, 60, 200), cancel(book.Crossed, 6, 100, 200))
	m.bid(firmC, fok, 500, 201).gives(fill(1, 500, 201))
}

func TestAnIncomingMinimumPartShrinksToWhatIsOpen(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 20, 200)
	m.offer(firmA, store, 40, 200)
	m.offer(firmA, store, 10, 200)
	m.offer(firmA, store, 20, 200)
	m.bid(firmB, fak, 60, 200, minPart(30)).gives(fill(2, 40, 200), fill(4, 20, 200))
}

func TestHiddenVolumeByOrderFollowsItsOwnShownAmount(t *testing.T) {
	m := newMarket(t, book.Rules{Hidden: book.HiddenByOrder})
	m.offer(firmA, store, 200, 200, show(50))
	m.offer(firmB, store, 100, 200)
	m.shows(book.Offer, 0, depth(150, 200))
	m.bid(firmC, fak, 30, 200).gives(fill(1, 30, 200))
	m.shows(book.Offer, 0, depth(120, 200))
	m.bid(firmC, fak, 80, 200).gives(fill(1, 80, 200))
	m.shows(book.Offer, 0, depth(150, 200))
	m.bid(firmC, fak, 60, 200).gives(fill(1, 60, 200))
	m.shows(book.Offer, 0, depth(130, 200))
	m.holds(1, 2)
}

func TestHiddenVolumeByLevelFollowsAllThatIsShownAtItsLevel(t *testing.T) {
	m := newMarket(t, book.Rules{Hidden: book.HiddenByLevel})
	m.offer(firmA, store, 200, 200, show(50))
	m.offer(firmB, store, 100, 200, show(40))
	m.offer(firmB, store, 50, 199)
	m.bid(firmC, fak, 260, 199).gives(fill(1, 50, 200), fill(2, 40, 200), fill(1, 150, 200), fill(2, 20, 200))
	m.shows(book.Offer, 0, depth(40, 200), depth(50, 199))
}

func TestAnOrderHidingLessThanTheMinimumTradesAsIfAllShown(t *testing.T) {
	m := newMarket(t, book.Rules{Hidden: book.HiddenByLevel})
	m.offer(firmA, store, 29, 200, show(20))
	m.offer(firmB, store, 30, 200, show(20))
	m.shows(book.Offer, 0, depth(40, 200))
	m.bid(firmC, fak, 59, 200).gives(fill(1, 29, 200), fill(2, 20, 200), fill(2, 10, 200))
}

func TestARemainderStartsToRestShowingAtMostWhatIsOpen(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 80, 200)
	m.bid(firmB, fas, 100, 200, show(30)).gives(fill(1, 80, 200))
	m.shows(book.Bid, 0, depth(20, 200))
}

func TestOnlyALackOfCreditInBilateralRepoExcusesACross(t *testing.T) {
	credit := lines{pair(firmA, firmB): 9, pair(firmA, firmC): 10}
	repo := newMarket(t, book.Rules{Credit: credit, CreditExcusesCross: true})
	repo.offer(firmA, store, 50, 202)
	repo.bid(firmB, store, 50, 200).gives()
	repo.bid(firmC, store, 50, 200).isRefused()
	repo.bid(firmA, store, 50, 200).isRefused()

	bonds := newMarket(t, book.Rules{Ranking: book.ByPrice, Credit: credit})
	bonds.offer(firmA, store, 50, 100)
	bonds.bid(firmB, store, 50, 101).isRefused()
	bonds.bid(firmB, fas, 50, 101).gives(cancel(book.Crossed, 3, 50, 101))
}

func TestARemainderRestsThroughAFirmWhoseCreditItJustUsedUp(t *testing.T) {
	m := newMarket(t, book.Rules{Credit: lines{pair(firmA, firmB): 30}, CreditExcusesCross: true})
	m.offer(firmA, store, 50, 202)
	m.bid(firmB, fas, 50, 200).gives(fill(1, 30, 202))
	m.holds(2, 1)
}

func TestDepthLeavesOutFirmsWithoutCreditButNotTheViewer(t *testing.T) {
	m := newMarket(t, book.Rules{Credit: lines{pair(firmA, firmB): 9}})
	m.offer(firmA, store, 10, 202)
	m.offer(firmA, store, 20, 201)
	m.offer(firmB, store, 40, 201)
	m.offer(firmC, store, 80, 200)
	m.shows(book.Offer, 0, depth(10, 202), depth(60, 201), depth(80, 200))
	m.shows(book.Offer, firmB, depth(40, 201), depth(80, 200))
	assert.Equal(t, []book.Depth{depth(40, 201)}, m.pool.AppendDepth(nil, m.book, book.Offer, firmB, 1))
}

func TestOnlyNoMoreQuantityAtTheSameRateKeepsThePlace(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 100, 200, show(50))
	m.offer(firmB, store, 100, 200)
	m.amend(1, 100, 200).gives()
	m.amend(1, 40, 200).gives()
	m.holds(1, 2)
	m.shows(book.Offer, 0, depth(140, 200))
	m.amend(1, 60, 200).gives()
	m.holds(2, 1)
	m.shows(book.Offer, 0, depth(150, 200))
	m.amend(2, 100, 199).gives()
	m.amend(2, 100, 200).gives()
	m.holds(1, 2)
}

func TestAnAmendedOrderEntersAgainAsItsOwnKindWithItsFills(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, fas, 100, 200, show(30), minPart(20))
	m.bid(firmB, fak, 20, 200)
	m.bid(firmB, store, 25, 202)
	before := m.order(3)
	m.amend(3, 40, 199).isRefused()
	assert.Equal(t, before, m.order(3))

	m.amend(1, 80, 203).gives(fill(3, 25, 202))
	want := book.Order{ID: 1, Firm: firmA, Side: book.Offer, Kind: fas, Limit: 203, Open: 55, Filled: 45, Show: 30, Shown: 30, MinPart: 20}
	assert.Equal(t, want, m.order(1))
}

func TestAnAmendedAllOrNothingOrderNeedsItsNewQuantity(t *testing.T) {
	m := newMarket(t, book.Rules{})
	m.offer(firmA, store, 50, 200, allOrNothing)
	m.amend(1, 80, 200)
	m.bid(firmB, fak, 50, 200).gives(cancel(book.Unfilled, 2, 50, 200))
	m.amend(1, 30, 200)
	m.bid(firmB, fak, 30, 200).gives(fill(1, 30, 200))
}
