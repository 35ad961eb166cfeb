package load

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

func checkMeasured(results []LatencyResult) error {
	if len(results) == 0 || slices.ContainsFunc(results, func(r LatencyResult) bool { return r.venue == nil }) {
		return errors.New("only results that come straight from Latency have histograms")
	}
	return nil
}

// WriteHistogramLog writes an HdrHistogram interval log, in nanoseconds. An interval holds
// the commands that were due in it, and is tagged venue-RATE or floor-RATE.
func WriteHistogramLog(out io.Writer, results []LatencyResult) error {
	if err := checkMeasured(results); err != nil {
		return err
	}
	log := hdrhistogram.NewHistogramLogWriter(out)
	// The log's header has only whole seconds.
	base := cmp.Or(results[0].loadedFloor, results[0].venue).measuredFrom.Truncate(time.Second).UnixMilli()
	log.SetBaseTime(base)
	if err := cmp.Or(log.OutputLogFormatVersion(), log.OutputStartTime(base), log.OutputBaseTime(base), log.OutputLegend()); err != nil {
		return err
	}
	for _, r := range results {
		if err := cmp.Or(r.loadedFloor.writeIntervals(log, "floor"), r.venue.writeIntervals(log, "venue")); err != nil {
			return err
		}
	}
	return nil
}

func (l *openLoop) writeIntervals(log *hdrhistogram.HistogramLogWriter, name string) error {
	if l == nil {
		return nil
	}
	for i, interval := range l.intervals {
		h, from := interval.nanoseconds, time.Duration(i)*l.interval
		h.SetTag(fmt.Sprintf("%s-%d", name, l.rate))
		h.SetStartTimeMs(l.measuredFrom.Add(from).UnixMilli())
		h.SetEndTimeMs(l.measuredFrom.Add(min(from+l.interval, l.measured)).UnixMilli())
		if err := log.OutputIntervalHistogram(h); err != nil {
			return err
		}
	}
	return nil
}
