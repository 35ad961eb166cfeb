package measure

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
)

// ProcessorTime is what this process has used, in the kernel and outside it.
func ProcessorTime() (time.Duration, error) {
	var usage syscall.Rusage
	err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()), err
}

// ResidentBytes is this process's resident set, or 0 on a system without /proc.
func ResidentBytes() int64 {
	var size, resident int64
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		_, _ = fmt.Sscan(string(text), &size, &resident)
	}
	return resident * int64(os.Getpagesize())
}

// LiveHeap is what remains allocated after a collection, in bytes.
func LiveHeap() int64 {
	runtime.GC()
	runtime.GC() // a sync.Pool takes two collections to empty
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
