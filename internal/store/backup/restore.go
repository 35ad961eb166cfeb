package backup

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/epoch"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
)

// Restore builds a journal in dir from the commands of src up to the end of until. Nothing
// can show that there were no more, so the venue begins a new epoch there.
func Restore(ctx context.Context, src Source, dir string, until replay.Range, refused ...journal.Seq) (Built, error) {
	if err := history.CheckReaches(src, until); err != nil {
		return Built{}, err
	}
	if base := sequencer.Seq(src.Base().Last); base > 0 {
		// The state at the base can be had only if until is not before it.
		atBase := until
		atBase.Until = min(cmp.Or(until.Until, base), base)
		if _, _, err := history.At(ctx, src, atBase); err != nil {
			return Built{}, err
		}
	}
	return build(ctx, dir, plan{base: src.Base(), entries: entriesUntil(src, until), keepers: []keepsakes{src}, refused: refused, cutShort: epoch.Restore})
}

// entriesUntil yields the entries within until, the last of them cut short if need be.
func entriesUntil(src Source, until replay.Range) iter.Seq2[journal.Batch, error] {
	return func(yield func(journal.Batch, error) bool) {
		if until.Until != 0 && journal.Seq(until.Until) == src.Base().Last {
			return
		}
		for b, err := range src.Entries(src.Base().Index+1, src.Committed().Index) {
			kept := b
			if err == nil && b.Count > 0 {
				if kept, err = within(b, until); err == nil && kept.Count == 0 {
					return
				}
			}
			if !yield(kept, err) || err != nil || kept.Count < b.Count || b.Count > 0 && lastOf(b) == journal.Seq(until.Until) {
				return
			}
		}
		if err := src.Doubt(); err != nil {
			yield(journal.Batch{}, errors.Join(err, fmt.Errorf("commands up to %d can be had with --until %[1]d", src.Last())))
		}
	}
}

// within returns what is left of a batch without the commands after until.
func within(b journal.Batch, until replay.Range) (journal.Batch, error) {
	commands, err := commandsOf(b)
	if err != nil {
		return b, err
	}
	for r := range commands.Records() {
		if until.Until != 0 && r.Seq > until.Until || until.HasUntilTime && r.Time > until.UntilTime {
			if r.Seq == commands.First {
				return journal.Batch{}, nil
			}
			commands = commands.Until(r.Seq - 1)
			b.Count, b.Data = commands.Count, commands.Data
			break
		}
	}
	return b, nil
}

func commandsOf(b journal.Batch) (sequencer.Batch, error) {
	commands := sequencer.Batch{First: sequencer.Seq(b.First), Count: b.Count, Data: b.Data}
	if err := commands.Check(); err != nil {
		return commands, &journal.DamageError{Seq: b.First, Err: fmt.Errorf("the batch is malformed: %w", err)}
	}
	return commands, nil
}
