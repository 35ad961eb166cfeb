package workload

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/replay"
)

// Replay journals the workload, and times the recovery of a venue from the
// journal's first command. Its count of commands therefore includes the set-up.
func Replay(ctx context.Context, o Options) (Throughput, error) {
	return measure.InTempDir(o.Dir, func(dir string) (Throughput, error) {
		w, err := newWorkload(ctx, o)
		if err != nil {
			return Throughput{}, err
		}
		if _, err := w.timeNode(ctx, dir); err != nil {
			return Throughput{}, err
		}
		var rates []float64
		for range o.Runs {
			elapsed, err := w.timeRecovery(dir)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return Throughput{}, err
			}
			rates = append(rates, measure.PerSecond(len(w.records), elapsed))
		}
		return w.throughput(len(w.records), rates), nil
	})
}

func (w *workload) timeRecovery(dir string) (elapsed time.Duration, err error) {
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, j.Close()) }()
	runtime.GC()
	start := time.Now()
	m, _, err := replay.Recover(context.Background(), j, loadMachine)
	if err != nil {
		return 0, err
	}
	return time.Since(start), w.checkDigest(m.Digest())
}

func loadMachine(snapshot []byte) (history.Machine, error) {
	if snapshot != nil {
		return history.Machine{}, errors.New("the journal has a snapshot, so recovery would not start from its first command")
	}
	return history.Machine{Venue: venue.New()}, nil
}
