// Package measure is what every benchmark needs: bounds on its size, warm memory,
// readings of the process, and arithmetic.
package measure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"time"
)

// These keep a workload, which is held in memory, to a few gigabytes.
const (
	MaxCommands = 50_000_000
	MaxResting  = 20_000_000
)

// CheckRange refuses a size outside its bounds.
func CheckRange(name string, value, least, most int) error {
	if value < least || value > most {
		return fmt.Errorf("%s is %d, and must be from %d to %d", name, value, least, most)
	}
	return nil
}

// CheckRuns refuses fewer than one run.
func CheckRuns(runs int) error {
	if runs < 1 {
		return fmt.Errorf("runs is %d, and must be at least 1", runs)
	}
	return nil
}

// CheckDuration refuses no time, and too much.
func CheckDuration(duration, longest time.Duration) error {
	if duration <= 0 || duration > longest {
		return fmt.Errorf("duration is %s, and must be above 0 and at most %.0fh", duration, longest.Hours())
	}
	return nil
}

// PerSecond is a rate.
func PerSecond(count int, elapsed time.Duration) float64 {
	return float64(count) / max(elapsed, time.Nanosecond).Seconds()
}

// Median sorts values, of which there must be some.
func Median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// Rounded keeps a figure to some decimal places.
func Rounded(value float64, places int) float64 {
	return math.Round(value*math.Pow10(places)) / math.Pow10(places)
}

// InTempDir gives use a new directory inside parent, and removes it afterwards.
func InTempDir[R any](parent string, use func(dir string) (R, error)) (result R, err error) {
	dir, err := os.MkdirTemp(parent, "tenor-bench-")
	if err != nil {
		return result, fmt.Errorf("cannot make a temporary directory: %w", err)
	}
	defer func() { err = cmp.Or(err, os.RemoveAll(dir)) }()
	return use(dir)
}

// Pause waits, unless ctx ends first.
func Pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
