package survey_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/internal/venue/trades/survey"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// quotes takes each bid and then its offer.
func quotes(levels ...unit.Level) (all []message.TwoWay) {
	for pair := range slices.Chunk(levels, 2) {
		all = append(all, message.TwoWay{Bid: pair[0], Offer: pair[1]})
	}
	return all
}

func assertRange(t *testing.T, judge func([]message.TwoWay, unit.Level) survey.Result, all []message.TwoWay, lowest, highest unit.Level) {
	t.Helper()
	for traded, isError := range map[unit.Level]bool{lowest - 1: true, lowest: false, highest: false, highest + 1: true} {
		assert.Equal(t, isError, judge(all, traded).IsError, "traded at %d", traded)
	}
}

func TestRepoDropsTheWidestQuote(t *testing.T) {
	all := quotes(210, 200, 212, 202, 300, 100, 208, 198, 214, 204) // 844/4 and 804/4
	assert.Equal(t, message.TwoWay{Bid: 211, Offer: 201}, survey.Repo(all, 0).Average)
	assertRange(t, survey.Repo, all, 201, 211)
}

func TestRepoJudgesByTheExactAverage(t *testing.T) {
	all := quotes(-10, -20, -10, -20, -10, -21, -11, -22, 50, -50) // -10.25 and -20.75
	assert.Equal(t, message.TwoWay{Bid: -10, Offer: -21}, survey.Repo(all, 0).Average)
	assertRange(t, survey.Repo, all, -20, -11)
}

func TestRepoDropsTheOutlierOfEquallyWideQuotes(t *testing.T) {
	all := quotes(210, 200, 210, 200, 110, 100, 210, 200, 210, 200)
	assert.Equal(t, message.TwoWay{Bid: 210, Offer: 200}, survey.Repo(all, 0).Average)
}

func TestBondDropsTheExtremesOfEachSide(t *testing.T) {
	all := quotes(90, 111, 100, 130, 101, 112, 102, 110, 104, 105) // 303/3 and 333/3, so 5 either way
	assert.Equal(t, message.TwoWay{Bid: 101, Offer: 111}, survey.Bond(all, 0).Average)
	assertRange(t, survey.Bond, all, 96, 116)
}

func TestBondKeepsTheMiddleOfThreeYieldSpreads(t *testing.T) {
	assertRange(t, survey.Bond, quotes(9, 1, 5, 2, 4, 3), 1, 6) // 5 and 2, so 1.5 either way
}

func TestMeanRoundsHalfAwayFromZero(t *testing.T) {
	assert.EqualValues(t, 1, survey.Mean(quotes(1, 1, 1, 1, 2, 2)))
	assert.EqualValues(t, 2, survey.Mean(quotes(1, 1, 2, 2)))
	assert.EqualValues(t, -2, survey.Mean(quotes(-1, -1, -2, -2)))
}

func TestTheOrderOfEntryChangesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		level := rapid.Map(rapid.Int64Range(-4, 4), func(n int64) unit.Level { return unit.Level(n * 1000) })
		all := quotes(rapid.SliceOfN(level, 10, 10).Draw(t, "levels")...)
		shuffled, traded := rapid.Permutation(all).Draw(t, "shuffled"), level.Draw(t, "traded")
		require.Equal(t, survey.Repo(all, traded), survey.Repo(shuffled, traded))
		require.Equal(t, survey.Bond(all, traded), survey.Bond(shuffled, traded))
		survey.Sort(all)
		survey.Sort(shuffled)
		require.Equal(t, all, shuffled)
	})
}
