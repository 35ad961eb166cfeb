package workload

import (
	"bytes"
	"cmp"
	"context"
	"time"

	"github.com/tenor/tenor/bench/internal/baseline"
	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

// DurableResult is what Durable measured.
type DurableResult struct {
	Throughput
	PebbleRecordsPerSecond int64 `json:"pebble_records_per_second"` // the median of the runs
	CommandsPerBatch       int64 `json:"commands_per_batch"`
}

// Durable times the workload through a whole node, with real syncs, until its
// last event is published. After each run, bare Pebble commits the same batches.
func Durable(ctx context.Context, o Options) (DurableResult, error) {
	return measure.InTempDir(o.Dir, func(dir string) (DurableResult, error) {
		w, err := newWorkload(ctx, o)
		if err != nil {
			return DurableResult{}, err
		}
		var rates, pebbleRates, batchSizes []float64
		for range o.Runs {
			run, err := measure.InTempDir(dir, func(dir string) (durableRun, error) { return w.runDurable(ctx, dir) })
			if err != nil {
				return DurableResult{}, err
			}
			bare, err := measure.InTempDir(dir, func(dir string) (time.Duration, error) { return baseline.Time(ctx, dir, run.setUp, run.flow) })
			if err != nil {
				return DurableResult{}, err
			}
			rates = append(rates, measure.PerSecond(w.flow(), run.elapsed))
			pebbleRates = append(pebbleRates, measure.PerSecond(w.flow(), bare))
			batchSizes = append(batchSizes, float64(w.flow())/float64(len(run.flow)))
		}
		return DurableResult{w.throughput(w.flow(), rates), int64(measure.Median(pebbleRates)), int64(measure.Median(batchSizes))}, nil
	})
}

// durableRun is how long a node took over the flow, and the batches that it made.
type durableRun struct {
	elapsed     time.Duration
	setUp, flow []journal.Batch
}

func (w *workload) runDurable(ctx context.Context, dir string) (run durableRun, err error) {
	if run.elapsed, err = w.timeNode(ctx, dir); err != nil {
		return run, err
	}
	j, err := journal.Open(dir, journal.Options{ReadOnly: true})
	if err != nil {
		return run, err
	}
	defer func() { err = cmp.Or(err, j.Close()) }()
	for batch, err := range j.Batches(1) {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return run, err
		}
		if batch.Data = bytes.Clone(batch.Data); batch.First <= journal.Seq(w.setUp) {
			run.setUp = append(run.setUp, batch)
		} else {
			run.flow = append(run.flow, batch)
		}
	}
	return run, nil
}

// timeNode leaves the workload in dir, as a journal without snapshots. No batch
// holds both set-up and flow.
func (w *workload) timeNode(ctx context.Context, dir string) (elapsed time.Duration, err error) {
	n, err := node.Open(node.Config{Dir: dir, Throwaway: true})
	if err != nil {
		return 0, err
	}
	defer func() { err = cmp.Or(err, n.Close()) }()
	if err := w.publish(ctx, n, 0, w.setUp); err != nil {
		return 0, err
	}
	w.settle()
	start := time.Now()
	if err := w.publish(ctx, n, w.setUp, len(w.records)); err != nil {
		return 0, err
	}
	return time.Since(start), w.checkNode(n)
}

// publish sends a node some of the records, and waits for their events.
func (w *workload) publish(ctx context.Context, n *node.Node, first, end int) error {
	sender := n.NewSender()
	if err := w.play(ctx, first, end, sender.AddRecord); err != nil {
		return err
	}
	if err := sender.Flush(); err != nil {
		return err
	}
	return n.Drain()
}

func (w *workload) checkNode(n *node.Node) error {
	var digest uint64
	if err := n.Inspect(func(v *venue.Venue, _ message.Seq) { digest = v.Digest() }); err != nil {
		return err
	}
	return w.checkDigest(digest)
}
