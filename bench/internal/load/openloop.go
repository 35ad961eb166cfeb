package load

import (
	"context"
	"fmt"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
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

	// The latencies again, by when they were due. All are made ahead, so that a run only counts.
	intervals          []*histogram
	interval, measured time.Duration
	measuredFrom       time.Time
}

// mostIntervals bounds a run's memory. An interval is a whole number of seconds.
const mostIntervals = 60

func newOpenLoop(c clock, rate int, warmUp, measured time.Duration) *openLoop {
	within := func(d time.Duration) int { return int((d*time.Duration(rate) + time.Second - 1) / time.Second) }
	l := &openLoop{
		clock: c, rate: rate, warmUp: within(warmUp), total: within(warmUp) + within(measured),
		lateness: newHistogram(), latency: newHistogram(),
		interval: (measured/mostIntervals + time.Second - 1).Truncate(time.Second), measured: measured,
	}
	l.interval = max(l.interval, time.Second)
	for range (measured + l.interval - 1) / l.interval {
		l.intervals = append(l.intervals, newHistogram())
	}
	return l
}

// due multiplies before it divides, so that rounding never adds up.
func (l *openLoop) due(request int) time.Duration {
	return l.start + time.Duration(request)*time.Second/time.Duration(l.rate)
}

// run sends every request. When it has fallen behind it catches up, and skips none.
func (l *openLoop) run(ctx context.Context, send func(request int) error) error {
	l.start = l.clock.now()
	l.measuredFrom = time.Now().Add(l.due(l.warmUp) - l.start)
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
		due := l.due(l.acknowledged)
		l.latency.record(l.lastAnswer - due)
		l.intervals[min(int((due-l.due(l.warmUp))/l.interval), len(l.intervals)-1)].record(l.lastAnswer - due)
	}
	l.acknowledged++
}

// achievedRate is the rate of answers, which is the offered one unless they fell behind.
func (l *openLoop) achievedRate() (float64, error) {
	if l.acknowledged != l.total {
		return 0, fmt.Errorf("%d commands were sent, but %d were acknowledged", l.total, l.acknowledged)
	}
	return measure.PerSecond(l.total-l.warmUp, max(l.lastAnswer, l.due(l.total))-l.due(l.warmUp)), nil
}
