package node

import (
	"os"

	"golang.org/x/sys/unix"
)

// yieldToAll lets any other thread take the calling one's processor at once, and makes
// this process the first to be killed if memory runs out. Where either is forbidden,
// the work is still right.
func yieldToAll() {
	_ = unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_IDLE}, 0)
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
}
