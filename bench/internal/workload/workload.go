// Package workload makes a trading day ahead of time, and measures a venue in this process on it.
package workload

import (
	"context"
	"fmt"
	"runtime"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// chunkCommands is how many commands go by between looks for an interruption.
const chunkCommands = 1024

// workload is one trading day as journal records, encoded ahead so that no run
// pays for making them. The set-up lists the markets, logs the firms in and fills
// the books. The flow follows it, and is what the runs time.
type workload struct {
	data    []byte
	records []workloadRecord

	// How many of the records come before the first order, and before the flow.
	reference, setUp int

	trades, refusals int
	digest           uint64 // of the generator's venue, after the last record
}

type workloadRecord struct {
	at  unit.Time
	end int // in data, where the next record starts
}

func (w *workload) flow() int { return len(w.records) - w.setUp }

// add returns the new record.
func (w *workload) add(at unit.Time, origin message.Origin, command message.Command) []byte {
	start := len(w.data)
	w.data = command.Append(origin.Append(w.data))
	w.records = append(w.records, workloadRecord{at, len(w.data)})
	return w.data[start:]
}

func (w *workload) record(index int) []byte { return w.data[w.startOf(index):w.records[index].end] }

func (w *workload) startOf(index int) int {
	if index == 0 {
		return 0
	}
	return w.records[index-1].end
}

// play passes on the records with indexes from first up to, but not including, end.
func (w *workload) play(ctx context.Context, first, end int, take func(at unit.Time, record []byte) error) error {
	for i := first; i < end; i++ {
		if (i-first)%chunkCommands == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if err := take(w.records[i].at, w.record(i)); err != nil {
			return err
		}
	}
	return nil
}

// settle keeps earlier garbage and the input's page faults out of a timing.
func (w *workload) settle() {
	runtime.GC()
	measure.Touch(w.data)
	measure.Touch(w.records)
}

func (w *workload) checkDigest(digest uint64) error {
	if digest != w.digest {
		return fmt.Errorf("the run ended with digest %016x, but the workload expects %016x", digest, w.digest)
	}
	return nil
}

func (w *workload) throughput(commands int, rates []float64) Throughput {
	return Throughput{int64(measure.Median(rates)), commands, w.trades, w.refusals, fmt.Sprintf("%016x", w.digest)}
}
