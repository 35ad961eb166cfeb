package backup

import (
	"context"
	"errors"
	"fmt"

	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// refuseMismatch fails if the journal's commands are whole, and this build disagrees with
// what it records of them. A new journal would seem repaired, and have less of the evidence.
func (r *Repair) refuseMismatch(ctx context.Context) error {
	j, err := journal.Open(r.dir, journal.Options{ReadOnly: true})
	if err != nil {
		return nil // that is the damage to repair
	}
	defer func() { _ = j.Close() }()
	if j.Check() != nil {
		return nil // likewise
	}
	_, err = replay.Verify(ctx, Watched(opened{j}, r.progress), history.Load)
	if _, differs := errors.AsType[*journal.MismatchError](err); differs {
		return fmt.Errorf("nothing was written: %w", err)
	}
	return ctx.Err()
}
