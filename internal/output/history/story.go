package history

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// Step is one event in a story.
type Step struct {
	message.Stamp
	Event message.Event
}

// ErrNoStory says that no event in a span names the order or trade.
var ErrNoStory = errors.New("no event names it")

// OrderStory returns, in order, every event in span that names an order, quote or offer, and its matches.
func OrderStory(ctx context.Context, h replay.History, span replay.Range, order message.OrderNumber) ([]Step, error) {
	var story []Step
	var known []alias // none once another order has taken it
	var origins origins
	orders := mentions[message.OrderNumber]{}
	err := walk(ctx, h, span, func(s Step) {
		if name, number, ok := aliasIn(s.Event); ok && number == order {
			known = []alias{name}
		} else if ok && slices.Contains(known, name) {
			known = nil
		}
		if sources := origins.follow(s); known != nil && slices.Contains(sources, known[0]) || orders.has(s.Event, order) {
			story = append(story, s)
		}
	})
	if err == nil && len(story) == 0 {
		err = fmt.Errorf("order %d: %w", order, ErrNoStory)
	}
	return story, err
}

// TradeStory returns, in order, the events in span of a trade's orders up to the match, and then
// every event that names the trade.
func TradeStory(ctx context.Context, h replay.History, span replay.Range, trade message.TradeNumber) ([]Step, error) {
	var story []Step
	var sources []alias
	var origins origins
	trades := mentions[message.TradeNumber]{}
	err := walk(ctx, h, span, func(s Step) {
		if from := origins.follow(s); trades.has(s.Event, trade) {
			if story = append(story, s); len(story) == 1 {
				sources = from
			}
		}
	})
	switch {
	case err != nil:
		return nil, err
	case len(story) == 0:
		return nil, fmt.Errorf("trade %d: %w", trade, ErrNoStory)
	case len(sources) == 0:
		return story, nil
	}
	before, err := ordersBefore(ctx, h, span.From, story[0].Stamp, sources)
	return append(before, story...), err
}

// ordersBefore returns the events, before a match, of the orders that then had the aliases. Reading
// the history again spares remembering every order in it.
func ordersBefore(ctx context.Context, h replay.History, from sequencer.Seq, match message.Stamp, aliases []alias) ([]Step, error) {
	numbers, stories := make([]message.OrderNumber, len(aliases)), make([][]Step, len(aliases))
	orders := mentions[message.OrderNumber]{}
	err := walk(ctx, h, replay.Range{From: from, Until: sequencer.Seq(match.Seq)}, func(s Step) {
		if compareStamps(s.Stamp, match) >= 0 {
			return
		}
		name, number, ok := aliasIn(s.Event)
		for i := range aliases {
			if ok && name == aliases[i] && number != numbers[i] {
				numbers[i], stories[i] = number, nil
			}
			if numbers[i] != 0 && orders.has(s.Event, numbers[i]) {
				stories[i] = append(stories[i], s)
			}
		}
	})
	all := slices.Concat(stories...)
	slices.SortFunc(all, func(a, b Step) int { return compareStamps(a.Stamp, b.Stamp) })
	return all, err
}

func compareStamps(a, b message.Stamp) int {
	return cmp.Or(cmp.Compare(a.Seq, b.Seq), cmp.Compare(a.Index, b.Index))
}

func walk(ctx context.Context, h replay.History, span replay.Range, visit func(Step)) error {
	if err := CheckReaches(h, span); err != nil {
		return err
	}
	return Replay(ctx, h, span, func(_ message.Seq, events []byte) error {
		for record := range venue.Records(events) {
			event, err := message.DecodeEvent(record.Event)
			if err != nil {
				return err
			}
			visit(Step{record.Stamp, event})
		}
		return nil
	})
}
