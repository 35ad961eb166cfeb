package venue_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// slice is how many cancelled events come at once.
const slice = 10_000

const quoteMarket = `
{"type":"add_market","time":"2027-01-12T09:00:00Z","market":"M","rulebook":"eurex-repo-2026","clearing":"Eurex Clearing","currency":"EUR","calendar":"TARGET","segment":"gc_pooling"}
{"type":"add_basket","basket":"POOL","markets":["M"],"isins":[],"allocation":"triparty"}
{"type":"add_participant","participant":"P","markets":["M"]}
{"type":"add_participant","participant":"Q","markets":["M"]}
`

var poolBook = message.Book{Market: "M", Basket: "POOL", Start: unit.DateOf(2027, 1, 14), End: unit.DateOf(2027, 1, 21)}

func harnessAt(t *testing.T, version int, text string) *harness {
	return harnessFor(t, scenariotest.Parse(t, fmt.Sprintf("#rules %d\n%s", version, text)))
}

func restOffers(send func(message.Command) []message.Event, firm message.Participant, count int) {
	for id := range count {
		send(repoOrder(firm, message.ID(id+1), "B", message.Offer, message.Store))
	}
}

func (h *harness) restQuotes(count int) {
	for id := range count {
		h.send(&message.Quote{Participant: "P", ID: message.ID(id + 1), Book: poolBook, Side: message.Offer, Quoted: message.AtRate(2 * unit.Scale), Quantity: 10_000_000})
	}
}

func (h *harness) restore(t *testing.T) {
	require.NoError(t, h.venue.Check())
	var err error
	h.venue, err = venue.Restore(h.venue.Snapshot())
	require.NoError(t, err)
}

func TestAMassEndingHoldsAtOnceAndIsToldInSlices(t *testing.T) {
	const many = slice + 5
	byVenue := func(c message.Command) func(*harness) []message.Event {
		return func(h *harness) []message.Event { return h.send(c) }
	}
	for reason, end := range map[message.Ending]func(*harness) []message.Event{
		message.EndKillSwitch:   byVenue(&message.KillSwitch{Participant: "P"}),
		message.EndRequested:    byVenue(&message.CancelAll{Participant: "P"}),
		message.EndHalted:       byVenue(&message.HaltMarket{Market: "B"}),
		message.EndDisconnected: byVenue(&message.Disconnect{LinkName: message.LinkName{User: "ann", Link: "main"}}),
	} {
		t.Run(reason.String(), func(t *testing.T) {
			h := harnessAt(t, 2, setUp)
			restOffers(h.logIn("ann", message.Trader, "P"), "P", many)
			assert.Empty(t, only[*message.Cancelled](end(h)))
			assert.Empty(t, only[*message.Match](h.send(repoOrder("Q", 1, "B", message.Bid, message.FillAndKill))))
			assert.Equal(t, []string{"rejected unknown_order"}, outcome(h.send(&message.Amend{Participant: "P", ID: 1, Quoted: message.AtRate(1)})))
			assert.Empty(t, only[*message.Depth](h.send(&message.GetDepth{Book: repoOrder("", 0, "B", 0, 0).Book}))[0].Offers)
			assert.Equal(t, h.now, h.venue.NextTimer(), "a tick is due")

			told := only[*message.Cancelled](h.send(&message.Tick{}))
			assert.Len(t, told, slice)
			h.restore(t)
			told = append(told, only[*message.Cancelled](h.send(&message.Tick{}))...)
			require.Len(t, told, many)
			for i, c := range told {
				require.Equal(t, message.Cancelled{Participant: "P", ID: message.ID(i + 1), Order: message.OrderNumber(i + 1), Quantity: 5_000_000, Reason: reason}, *c)
			}
			assert.Greater(t, h.venue.NextTimer(), h.now)
			assert.NoError(t, h.venue.Check())
		})
	}
}

func TestAnEndingIsToldAtOnceIfItIsSmallOrUnderTheFirstRules(t *testing.T) {
	for version, orders := range map[int]int{1: slice + 1, 2: slice} {
		h := harnessAt(t, version, setUp)
		restOffers(h.send, "P", orders)
		assert.Len(t, only[*message.Cancelled](h.send(&message.KillSwitch{Participant: "P"})), orders)
	}
}

func TestAFirmHearsOfAHaltAtOnceBesideACrowd(t *testing.T) {
	h := harnessAt(t, 2, setUp)
	restOffers(h.send, "P", slice+1)
	restOffers(h.send, "Q", 1)
	told := only[*message.Cancelled](h.send(&message.HaltMarket{Market: "B"}))
	require.Len(t, told, 1)
	assert.EqualValues(t, "Q", told[0].Participant)
}

func TestAnOrdersEndIsToldBeforeItsIDIsUsedAgain(t *testing.T) {
	h := harnessAt(t, 2, setUp)
	restOffers(h.send, "P", slice+1)
	h.send(&message.CancelAll{Participant: "P"})
	assert.Equal(t, []string{"cancelled", "accepted"}, outcome(h.send(repoOrder("P", 7, "B", message.Offer, message.Store))))
	assert.NoError(t, h.venue.Check())
	assert.Len(t, h.send(&message.Tick{}), slice)
	assert.Equal(t, []string{"cancelled"}, outcome(h.send(&message.Cancel{Participant: "P", ID: 7})))
}

func TestACloseIsToldWithinAMinuteWithoutTicks(t *testing.T) {
	h := harnessAt(t, 2, setUp)
	restOffers(h.send, "P", slice+1)
	h.now = h.now.Add(24 * time.Hour)
	assert.Len(t, only[*message.Cancelled](h.send(&message.CancelAll{Participant: "Q"})), slice+1)
	assert.NoError(t, h.venue.Check())
}

func TestAnUntoldQuoteCannotBeTaken(t *testing.T) {
	h := harnessAt(t, 2, quoteMarket)
	h.restQuotes(slice + 1)
	h.send(&message.KillSwitch{Participant: "P"})
	take := &message.Take{Participant: "Q", Order: 1, Rate: 2 * unit.Scale, Quantity: 10_000_000}
	assert.Equal(t, []string{"rejected unknown_order"}, outcome(h.send(take)))
	h.restore(t)
	assert.Len(t, append(h.send(&message.Tick{}), h.send(&message.Tick{})...), slice+1)
	assert.NoError(t, h.venue.Check())
}

func TestDepthOfQuotesPassesOverLevelsThatItDoesNotShow(t *testing.T) {
	h := harnessAt(t, 1, quoteMarket)
	h.restQuotes(slice)
	h.send(&message.Quote{Participant: "Q", ID: 1, Book: poolBook, Side: message.Offer, Quoted: message.AtRate(3 * unit.Scale), Quantity: 10_000_000})
	ask := &message.GetDepth{Book: poolBook, Levels: 1}
	h.send(ask)
	before := h.venue.Work()
	assert.Len(t, only[*message.Depth](h.send(ask))[0].Quotes, 1)
	assert.Less(t, h.venue.Work()-before, uint64(100))
}

func TestADisconnectLooksNoFurtherThanItsLinksOrders(t *testing.T) {
	h := harnessAt(t, 1, setUp)
	restOffers(h.send, "P", 1000)
	h.logIn("ann", message.Trader, "P")(repoOrder("P", 2000, "B", message.Offer, message.Store))
	before := h.venue.Work()
	assert.Len(t, only[*message.Cancelled](h.send(&message.Disconnect{LinkName: message.LinkName{User: "ann", Link: "main"}})), 1)
	assert.EqualValues(t, 1, h.venue.Work()-before)
}

func TestSelfMatchesAreBoundedFromTheUpgradeOn(t *testing.T) {
	const most = 100_000
	for upgraded, want := range map[bool]struct {
		cancelled int
		last      message.Ending
	}{false: {most + 2, message.EndUnfilled}, true: {most + 1, message.EndLimit}} {
		h := harnessAt(t, 1, setUp)
		restOffers(h.send, "Q", most+1)
		if upgraded {
			h.send(&message.UpgradeRules{To: 2})
		}
		told := only[*message.Cancelled](h.send(repoOrder("Q", 2*most, "B", message.Bid, message.FillAndKill)))
		require.Equal(t, want.cancelled, len(told))
		assert.Equal(t, want.last, told[len(told)-1].Reason)
	}
}

func TestEndingsThatOverlapAreToldOldestFirstWithOrWithoutARestore(t *testing.T) {
	for _, restores := range []bool{false, true} {
		h := harnessAt(t, 2, setUp)
		restOffers(h.send, "Q", slice+1)
		restOffers(h.send, "P", slice+1)
		h.send(&message.CancelAll{Participant: "P"})
		h.send(repoOrder("P", 7, "B", message.Offer, message.FillAndKill)) // which tells of one, and frees its place
		h.send(repoOrder("Q", 2*slice, "B", message.Offer, message.Store))
		if restores {
			h.restore(t)
		}
		h.send(&message.KillSwitch{Participant: "Q"})
		var numbers []message.OrderNumber
		for h.venue.HasUntold() {
			for _, c := range only[*message.Cancelled](h.send(&message.Tick{})) {
				numbers = append(numbers, c.Order)
			}
		}
		assert.Equal(t, 2*slice+2, len(numbers))
		assert.True(t, slices.IsSorted(numbers))
	}
}
