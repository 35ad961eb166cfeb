package node

import "golang.org/x/sys/unix"

// yieldToAll lets any other thread take the calling one's processor at once. Where
// that is forbidden, the work is still right.
func yieldToAll() { _ = unix.SchedSetAttr(0, &unix.SchedAttr{Policy: unix.SCHED_IDLE}, 0) }
