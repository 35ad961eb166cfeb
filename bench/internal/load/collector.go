package load

import (
	"runtime"
	"runtime/debug"

	"github.com/tenor/tenor/bench/internal/measure"
)

const (
	// garbageOfCommand is about what the client allocates to decode a command's events.
	garbageOfCommand = 400
	mostGarbage      = 128 << 20
)

// holdCollector keeps the load generator's own garbage collections out of a run, until
// the garbage passes a bound. It gets the pages for that garbage from the system now.
func holdCollector(commands int) (release func()) {
	percent := debug.SetGCPercent(-1)
	runtime.GC()
	runtime.KeepAlive(measure.WarmBuffer(min(commands*garbageOfCommand, mostGarbage)))
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	limit := debug.SetMemoryLimit(int64(stats.Sys-stats.HeapReleased) + mostGarbage/4)
	return func() {
		debug.SetMemoryLimit(limit)
		debug.SetGCPercent(percent)
	}
}
