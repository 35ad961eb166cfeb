package workload

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/journal"
)

// RestartResult is what Restart measured.
type RestartResult struct {
	Milliseconds  float64 `json:"restart_ms"` // the median of the runs
	Resting       int     `json:"resting"`    // in the snapshot
	Commands      int     `json:"commands"`   // after it
	SnapshotBytes int     `json:"snapshot_bytes"`
	Digest        string  `json:"digest"` // 16 hexadecimal digits
}

// Restart times a node from the opening of its directory until it takes commands.
// The journal has a snapshot of the workload's set-up, and then its flow.
func Restart(ctx context.Context, o Options) (RestartResult, error) {
	return measure.InTempDir(o.Dir, func(dir string) (RestartResult, error) {
		w, err := newWorkload(ctx, o)
		if err != nil {
			return RestartResult{}, err
		}
		result := RestartResult{Resting: o.resting(), Commands: w.flow(), Digest: fmt.Sprintf("%016x", w.digest)}
		var times []float64
		for range o.Runs {
			// Opening a journal flushes its log, so a second restart would have less to do.
			elapsed, err := measure.InTempDir(dir, func(dir string) (_ time.Duration, err error) {
				if err := w.journalForRestart(ctx, dir); err != nil {
					return 0, err
				}
				return w.timeRestart(dir, &result)
			})
			if err != nil {
				return RestartResult{}, err
			}
			times = append(times, 1000*elapsed.Seconds())
		}
		result.Milliseconds = measure.Rounded(measure.Median(times), 1)
		return result, nil
	})
}

func (w *workload) journalForRestart(ctx context.Context, dir string) error {
	write := func(config node.Config, first, end int) error {
		n, err := node.Open(config)
		if err != nil {
			return err
		}
		return cmp.Or(w.publish(ctx, n, first, end), n.Close())
	}
	// Closing takes a snapshot, unless the node is a throwaway.
	if err := write(node.Config{Dir: dir}, 0, w.setUp); err != nil {
		return err
	}
	return write(node.Config{Dir: dir, Throwaway: true}, w.setUp, len(w.records))
}

func (w *workload) timeRestart(dir string, result *RestartResult) (elapsed time.Duration, err error) {
	debug.FreeOSMemory() // a new process has no pages to reuse
	start := time.Now()
	n, err := node.Open(node.Config{Dir: dir, Throwaway: true})
	if err != nil {
		return 0, err
	}
	elapsed = time.Since(start)
	defer func() { err = cmp.Or(err, n.Close()) }()
	snapshots, err := n.History().Snapshots()
	if err != nil {
		return 0, err
	}
	if len(snapshots) == 0 || slices.Max(snapshots) != journal.Seq(w.setUp) {
		return 0, fmt.Errorf("the journal has snapshots at %v, but its newest should be at %d", snapshots, w.setUp)
	}
	snapshot, err := n.History().Snapshot(journal.Seq(w.setUp))
	result.SnapshotBytes = len(snapshot)
	return elapsed, cmp.Or(err, w.checkNode(n))
}
