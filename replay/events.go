package replay

import (
	"context"
	"fmt"

	"github.com/tenor/tenor/sequencer"
)

// Range picks commands. Its bounds are inclusive, and the zero Range picks all.
type Range struct {
	// From and Until are no bound when 0.
	From, Until sequencer.Seq
	// UntilTime, if HasUntilTime, leaves out the commands with a later time.
	UntilTime    sequencer.Time
	HasUntilTime bool
}

// Events gives emit the events of the commands in r, up to the journal's last as
// of this call. It may run beside a venue that is writing the journal.
//
// emit is called once for each batch that has commands in r, even if they gave no
// events, with the last of those commands. events is valid only during the call,
// and an error from emit ends the replay and is returned as it is.
//
// Events starts from the newest good snapshot before r, and holds the Machine to
// every checkpoint on the way. The Position is that of the last command applied.
// Without an error that is the last one within Until and UntilTime, whatever From is.
// A range that needs commands up to the journal's base gives journal.ErrArchived.
func Events[M Machine](ctx context.Context, h History, load Loader[M], r Range,
	emit func(last sequencer.Seq, events []byte) error,
) (Position, error) {
	if r.Until != 0 && r.From > r.Until {
		return Position{}, fmt.Errorf("the range starts at command %d, after its end at command %d", r.From, r.Until)
	}
	if err := ctx.Err(); err != nil {
		return Position{}, err
	}
	b := r.within(lastSeq(h))
	machine, start, err := restore(h, load, b)
	if err != nil {
		return Position{}, err
	}
	p := player{machine: machine, at: start.Position, bounds: b, emit: emit}
	err = p.play(ctx, h)
	return p.at, unlessAltered(h, err)
}

func (r Range) within(last sequencer.Seq) bounds {
	b := bounds{from: max(r.From, 1), until: last, untilTime: endOfTime}
	if r.Until != 0 {
		b.until = min(r.Until, last)
	}
	if r.HasUntilTime {
		b.untilTime = r.UntilTime
	}
	return b
}

// At returns the Machine as it was after the last command within r's Until and
// UntilTime. It starts from the newest good snapshot that is not later.
func At[M Machine](ctx context.Context, h History, load Loader[M], r Range) (M, Position, error) {
	b := r.within(lastSeq(h))
	b.from = never
	machine, recovery, err := reach(ctx, h, load, b)
	return machine, recovery.Position, err
}
