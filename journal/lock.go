package journal

import (
	"errors"
	"fmt"
	"path"
	"sync"

	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// lock takes flock on the directory itself. That writes nothing, works on a read-only directory,
// excludes other opens in this process too, and ends with the process.
func (d directory) lock(shared bool) (unlock func() error, err error) {
	f, err := d.fs.OpenDir(d.path)
	if err != nil {
		return nil, err
	}
	if f.Fd() == vfs.InvalidFd {
		if err := f.Close(); err != nil {
			return nil, err
		}
		return memoryLocks.take(directory{fs: vfs.Root(d.fs), path: path.Join("/", d.path)}, shared)
	}
	fd, how := int(f.Fd()), unix.LOCK_EX
	if shared {
		how = unix.LOCK_SH
	}
	if err := unix.Flock(fd, how|unix.LOCK_NB); err != nil {
		_ = f.Close()
		if errors.Is(err, unix.EWOULDBLOCK) {
			return nil, ErrLocked
		}
		return nil, fmt.Errorf("locking the journal: %w", err)
	}
	// Closing alone would leave the lock with any child that has forked but not yet run exec.
	return func() error { return errors.Join(unix.Flock(fd, unix.LOCK_UN), f.Close()) }, nil
}

// lockTable stands in for flock on file systems that live in memory.
type lockTable struct {
	mu    sync.Mutex
	locks map[directory]*sync.RWMutex
}

var memoryLocks = lockTable{locks: map[directory]*sync.RWMutex{}}

func (t *lockTable) take(d directory, shared bool) (unlock func() error, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := t.locks[d]
	if l == nil {
		l = new(sync.RWMutex)
		t.locks[d] = l
	}
	try, release := l.TryLock, l.Unlock
	if shared {
		try, release = l.TryRLock, l.RUnlock
	}
	if !try() {
		return nil, ErrLocked
	}
	return func() error {
		t.mu.Lock()
		defer t.mu.Unlock()
		release()
		if l.TryLock() {
			delete(t.locks, d)
		}
		return nil
	}, nil
}
