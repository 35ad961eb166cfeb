package workload

import (
	"cmp"
	"context"
	"time"

	"github.com/tenor/tenor/bench/internal/market"
	"github.com/tenor/tenor/internal/input/rulebook"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// script is a workload in the bench market whose outcome is known without playing it.
type script struct {
	workload
	now     unit.Time
	holders market.Holders
}

// newScript starts with the market, and holders for some orders.
func newScript(orders int) (*script, error) {
	rulebooks, err := rulebook.Load("")
	if err != nil {
		return nil, err
	}
	firms, commands := market.AddHolders(orders)
	s := &script{now: dayStart, holders: firms}
	for _, command := range append(market.Open(s.now.Date(), "UTC"), commands...) {
		if err := rulebooks.Expand(command, rules.Newest); err != nil {
			return nil, err
		}
		s.write(command)
	}
	return s, nil
}

func (s *script) write(commands ...message.Command) {
	for _, command := range commands {
		s.add(s.now, message.Origin{}, command)
	}
}

// endSetUp makes what follows the flow.
func (s *script) endSetUp() { s.setUp = len(s.records) }

// run plays some of the records, and times the venue but not the counting of its events.
func (s *script) run(ctx context.Context, v *bareVenue, first, end int) (got tally, elapsed time.Duration, err error) {
	for ; first < end && ctx.Err() == nil; first += chunkCommands {
		start := time.Now()
		v.applyBatch(&s.workload, first, min(first+chunkCommands, end))
		elapsed += time.Since(start)
		got.count(v.events)
	}
	return got, elapsed, ctx.Err()
}

// runSetUp fails unless it leaves so many orders resting.
func (s *script) runSetUp(ctx context.Context, v *bareVenue, resting int) error {
	got, _, err := s.run(ctx, v, 0, s.setUp)
	return cmp.Or(err, got.check(tally{accepted: resting}))
}
