package tenor_test

import (
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func open(t *testing.T, dir string) *tenor.Venue {
	venue, err := tenor.Open(tenor.Config{Dir: dir})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, venue.Close()) })
	return venue
}

func do(t *testing.T, venue *tenor.Venue, commands ...message.Command) []tenor.Event {
	events, err := venue.Do(morning, commands...)
	require.NoError(t, err)
	return events
}

func history(t *testing.T, venue *tenor.Venue) (events []tenor.Event) {
	for event, err := range venue.Events(t.Context(), 1) {
		require.NoError(t, err)
		events = append(events, event)
	}
	return events
}

func TestEventsRepeatWhatDoReturned(t *testing.T) {
	dir := t.TempDir()
	venue := open(t, dir)
	assert.Empty(t, history(t, venue))
	told := do(t, venue, referenceData()...)
	told = append(told, do(t, venue, order("ALPHA", 1, message.Offer, 5_000_000), order("NOBODY", 1, message.Bid, 5_000_000))...)
	refusal := told[len(told)-1].Event.(*message.Rejected)
	assert.Contains(t, refusal.Message, "participant")
	assert.Equal(t, told, history(t, venue))

	require.NoError(t, venue.Close())
	venue = open(t, dir)
	assert.Equal(t, morning, venue.Now())
	assert.Equal(t, told, history(t, venue))
}

func TestOneBadCommandKeepsAllOut(t *testing.T) {
	venue, good := open(t, t.TempDir()), &message.AddParticipant{Participant: "ALPHA"}
	first := do(t, venue, &message.AddParticipant{Participant: "FIRST"})
	unknownRulebook := referenceData()[0].(*message.AddMarket)
	unknownRulebook.Rulebook = "no-such-rulebook"
	huge := new(message.Import)
	for range 5000 {
		huge.Participants = append(huge.Participants, message.AddParticipant{Participant: message.Participant(strings.Repeat("P", 64))})
	}
	for cause, bad := range map[string]message.Command{
		"nil": nil, "participant": &message.Cancel{ID: 1}, "no-such-rulebook": unknownRulebook, "bytes": huge,
	} {
		_, err := venue.Do(morning.Add(time.Hour), good, bad)
		assert.ErrorContains(t, err, "command 2 of 2")
		assert.ErrorContains(t, err, cause)
	}
	for at, cause := range map[unit.Time]string{morning - 1: "backwards", 0: "must be after", unit.MaxTime + 1: "no later"} {
		_, err := venue.Do(at, good)
		assert.ErrorContains(t, err, cause)
	}
	assert.Equal(t, morning, venue.Now())
	assert.Equal(t, first, history(t, venue))
	assert.Equal(t, message.Seq(2), do(t, venue, good)[0].Seq)
}

func TestDoLeavesCommandsAsTheyWere(t *testing.T) {
	withUser := func() []message.Command {
		return append(referenceData(), &message.SetUser{Account: message.Account{User: "ann", Role: message.Operator}, Secret: "a secret for a test"})
	}
	commands := withUser()
	for _, e := range do(t, open(t, t.TempDir()), commands...) {
		assert.NotEqual(t, "rejected", e.Event.Type())
	}
	assert.Equal(t, withUser(), commands)
}

func TestEachCallerGetsItsOwnEvents(t *testing.T) {
	venue := open(t, t.TempDir())
	do(t, venue, referenceData()...)
	var callers sync.WaitGroup
	for id := range message.ID(20) {
		callers.Go(func() {
			events, err := venue.Do(morning, order("ALPHA", id+1, message.Offer, 5_000_000))
			if assert.NoError(t, err) && assert.Len(t, events, 1) {
				assert.Equal(t, id+1, events[0].Event.(*message.Accepted).ID)
			}
		})
	}
	callers.Wait()
}

func TestALoopOverEventsMayTradeAndLeave(t *testing.T) {
	venue := open(t, t.TempDir())
	before := len(do(t, venue, referenceData()...))
	for _, err := range venue.Events(t.Context(), 1) {
		require.NoError(t, err)
		do(t, venue, order("ALPHA", 1, message.Offer, 5_000_000))
		break
	}
	assert.Len(t, history(t, venue), before+1)
}

func TestAClosedVenueSaysSo(t *testing.T) {
	venue := open(t, t.TempDir())
	require.NoError(t, venue.Close())
	_, err := venue.Do(morning, &message.Tick{})
	assert.ErrorIs(t, err, tenor.ErrClosed)
	var errs []error
	for _, err := range venue.Events(t.Context(), 1) {
		errs = append(errs, err)
	}
	assert.Equal(t, []error{tenor.ErrClosed}, errs)
}

func TestADirectoryIsNeededAndHasOneVenue(t *testing.T) {
	_, err := tenor.Open(tenor.Config{})
	assert.ErrorContains(t, err, "directory")
	dir := t.TempDir()
	open(t, dir)
	_, err = tenor.Open(tenor.Config{Dir: dir})
	assert.ErrorContains(t, err, "in use")
}

func TestDoWithNoCommandsLetsTimePass(t *testing.T) {
	venue := open(t, t.TempDir())
	do(t, venue, append(referenceData(), order("ALPHA", 1, message.Offer, 5_000_000))...)
	night := morning.Add(12 * time.Hour)
	events, err := venue.Do(night)
	require.NoError(t, err)
	assert.True(t, slices.ContainsFunc(events, func(e tenor.Event) bool {
		cancelled, ok := e.Event.(*message.Cancelled)
		return ok && cancelled.Reason == message.EndOfDay
	}))
	assert.Equal(t, night, venue.Now())
}
