package bench

import (
	"context"
	"fmt"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

// clock tells the time since some start. Any goroutine may read it, and one may sleep.
type clock interface {
	now() time.Duration
	sleep(d time.Duration) error
}

// openLoop sends requests on a fixed schedule, whether or not earlier ones have
// been answered. A latency runs from when its request was due, not from when it
// left, so a stall is charged to every request that it held up.
//
// One goroutine calls run, and another may call acknowledge. Requests count from 0.
type openLoop struct {
	clock         clock
	start         time.Duration
	rate          int // a second
	warmUp, total int // requests

	lateness *histogram // from due to sent

	latency      *histogram // from due to acknowledged
	acknowledged int
	lastAnswer   time.Duration
}

func newOpenLoop(c clock, rate int, warmUp, measured time.Duration) *openLoop {
	within := func(d time.Duration) int { return int((d*time.Duration(rate) + time.Second - 1) / time.Second) }
	return &openLoop{
		clock: c, start: c.now(), rate: rate, warmUp: within(warmUp), total: within(warmUp) + within(measured),
		lateness: newHistogram(), latency: newHistogram(),
	}
}

// due multiplies before it divides, so that rounding never adds up.
func (l *openLoop) due(request int) time.Duration {
	return l.start + time.Duration(request)*time.Second/time.Duration(l.rate)
}

// run sends every request. When it has fallen behind it catches up, and skips none.
func (l *openLoop) run(ctx context.Context, send func(request int) error) error {
	for request := 0; request < l.total; {
		if err := ctx.Err(); err != nil {
			return err
		}
		late := l.clock.now() - l.due(request)
		if late < 0 {
			if err := l.clock.sleep(-late); err != nil {
				return err
			}
			continue
		}
		if request >= l.warmUp {
			l.lateness.record(late)
		}
		if err := send(request); err != nil {
			return err
		}
		request++
	}
	return nil
}

// acknowledge takes the answer to the oldest request that has none.
func (l *openLoop) acknowledge() {
	l.lastAnswer = l.clock.now()
	if l.acknowledged >= l.warmUp {
		l.latency.record(l.lastAnswer - l.due(l.acknowledged))
	}
	l.acknowledged++
}

// achievedRate is the rate of answers, which is the offered one unless they fell behind.
func (l *openLoop) achievedRate() (float64, error) {
	if l.acknowledged != l.total {
		return 0, fmt.Errorf("%d commands were sent, but %d were acknowledged", l.total, l.acknowledged)
	}
	return perSecond(l.total-l.warmUp, max(l.lastAnswer, l.due(l.total))-l.due(l.warmUp)), nil
}

// histogram holds durations to three significant figures.
type histogram struct{ nanoseconds *hdrhistogram.Histogram }

const longestRecorded = 24 * time.Hour

func newHistogram() *histogram { return &histogram{hdrhistogram.New(1, int64(longestRecorded), 3)} }

func (h *histogram) record(d time.Duration) {
	_ = h.nanoseconds.RecordValue(int64(min(max(d, 0), longestRecorded))) // fails only out of range
}

func (h *histogram) count() int { return int(h.nanoseconds.TotalCount()) }

// microseconds returns a percentile, to one decimal place.
func (h *histogram) microseconds(percentile float64) float64 {
	return float64((h.nanoseconds.ValueAtPercentile(percentile)+50)/100) / 10
}
