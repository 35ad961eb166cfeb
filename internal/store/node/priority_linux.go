package node

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

func thisThread() thread { return thread(unix.Gettid()) }

// yieldToAll lets any other process take the processor at once from all this one's threads but one,
// the collector's included, and makes it the first to be killed if memory runs out. Later threads
// inherit that. Where either is forbidden, the work is still right.
func yieldToAll(spared thread) {
	idle := &unix.SchedAttr{Policy: unix.SCHED_IDLE}
	_ = unix.SchedSetAttr(0, idle, 0)
	threads, _ := os.ReadDir("/proc/self/task")
	for _, each := range threads {
		if id, err := strconv.Atoi(each.Name()); err == nil && thread(id) != spared {
			_ = unix.SchedSetAttr(id, idle, 0)
		}
	}
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
}
