package venue_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/input/scenario/scenariotest"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func TestAReviewIsToldOnlyToThoseItConcerns(t *testing.T) {
	const seller, buyer = 1, 2 // in the order that the scenarios add them
	parties, requester := venue.Audience{First: buyer, Second: seller}, venue.Audience{First: buyer}
	for _, c := range []struct {
		scenario, event string
		want            venue.Audience
	}{
		{"review-repo-2024", "review", parties},
		{"review-repo-2024", "charge", requester},
		{"review-repo-2024", "surveyed", venue.Audience{}},
		{"review-eurex", "surveyed", venue.Audience{}},
		{"review-void-bond", "reversed", parties},
		{"review-eurex-opposite", "reversed", venue.Audience{Flags: venue.Public}},
		{"open-repo-eurex", "proposed", parties},
		{"open-repo-eurex", "trade_changed", parties},
	} {
		v, got := venue.New(), map[venue.Audience]bool{}
		for i, step := range scenariotest.Load(t, "testdata/"+c.scenario+".jsonl") {
			for record := range venue.Records(v.Apply(nil, message.Seq(i+1), step.Time, step.Record)) {
				if decode(t, record).Type() == c.event {
					got[record.Audience] = true
				}
			}
		}
		require.Equal(t, map[venue.Audience]bool{c.want: true}, got, "%s in %s", c.event, c.scenario)
	}
}
