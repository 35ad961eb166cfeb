package load

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"net"
	"time"

	"github.com/tenor/tenor/bench/internal/host"
)

const (
	longestFloor       = 2 * time.Second
	longestLoadedFloor = 5 * time.Second
)

func (o LatencyOptions) measureFloors(ctx context.Context, pace clock, r *LatencyResult) error {
	single, loaded, err := o.measureFloor(ctx, host.PebbleFloor, pace, r.Rate)
	if err != nil {
		return err
	}
	times := loaded.latency
	r.FloorP50, r.FloorP99, r.loadedFloor = single.microseconds(50), single.microseconds(99), loaded
	r.LoadedFloorP50, r.LoadedFloorP99, r.LoadedFloorP999 = times.microseconds(50), times.microseconds(99), times.microseconds(99.9)

	if single, loaded, err = o.measureFloor(ctx, host.BareFloor, pace, r.Rate); err != nil {
		return err
	}
	times = loaded.latency
	r.TrueFloorP50, r.TrueFloorP99 = single.microseconds(50), single.microseconds(99)
	r.LoadedTrueFloorP50, r.LoadedTrueFloorP99, r.LoadedTrueFloorP999 = times.microseconds(50), times.microseconds(99), times.microseconds(99.9)
	return nil
}

// measureFloor times a durable echo in a child process, as the venue is timed: one message at a time, and then at a rate.
func (o LatencyOptions) measureFloor(ctx context.Context, floor host.Floor, pace clock, rate int) (single *histogram, loaded *openLoop, err error) {
	warmUp := warmUpFor(o.Duration)
	loaded = newOpenLoop(pace, rate, warmUp, min(o.Duration, longestLoadedFloor))
	err = host.RunTemporary(ctx, o.Program, host.Order{Dir: o.Dir, Floor: floor}, func(ctx context.Context, c *host.Child) error {
		conn, err := net.Dial("tcp", c.Address)
		if err != nil {
			return err
		}
		defer func() { _ = conn.Close() }()
		defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
		defer holdCollector(0)()
		if _, err := timeEchoes(conn, warmUp/5); err != nil {
			return err
		}
		if single, err = timeEchoes(conn, min(o.Duration, longestFloor)); err != nil {
			return err
		}
		return loadEcho(ctx, conn, loaded)
	})
	return single, loaded, err
}

// timeEchoes times at least one round trip. Messages go one at a time, so none waits for another's sync.
func timeEchoes(conn net.Conn, duration time.Duration) (*histogram, error) {
	times, message := newHistogram(), make([]byte, host.FloorMessageBytes)
	for end := time.Now().Add(duration); ; {
		sent := time.Now()
		if _, err := conn.Write(message); err != nil {
			return nil, err
		}
		if _, err := io.ReadFull(conn, message); err != nil {
			return nil, err
		}
		if times.record(time.Since(sent)); sent.After(end) {
			return times, nil
		}
	}
}

// loadEcho sends on the loop's schedule. Messages that are due together share a write, as a client's do.
func loadEcho(ctx context.Context, conn net.Conn, l *openLoop) error {
	heard := make(chan error, 1)
	go func() {
		var err error
		echoes, echo := bufio.NewReaderSize(conn, host.FloorBatchBytes/16), make([]byte, host.FloorMessageBytes)
		for l.acknowledged < l.total && err == nil {
			if _, err = io.ReadFull(echoes, echo); err == nil {
				l.acknowledge()
			}
		}
		heard <- err
	}()
	out, message := bufio.NewWriterSize(conn, host.FloorBatchBytes/16), make([]byte, host.FloorMessageBytes)
	err := l.run(ctx, func(request int) error {
		if _, err := out.Write(message); err != nil || request+1 < l.total && l.due(request+1) <= l.clock.now() {
			return err
		}
		return out.Flush()
	})
	if err != nil {
		_ = conn.Close() // which frees the reader
	}
	return cmp.Or(err, <-heard)
}
