package journal

import (
	"errors"
	"fmt"
	"path"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

const (
	announceAttempts = 100
	announcePause    = time.Millisecond
)

// lock keeps other writers out with flock on the directory itself. That writes nothing, excludes
// other opens in this process too, and ends with the process.
func (d directory) lock() (unlock func() error, err error) {
	f, err := d.fs.OpenDir(d.path)
	if err != nil {
		return nil, err
	}
	return d.flock(f, d.path, false)
}

func (d directory) lockMark(shared bool) (unlock func() error, err error) {
	f, err := d.fs.Open(d.file(markName))
	if err != nil {
		return nil, err
	}
	return d.flock(f, d.file(markName), shared)
}

// announceWriter locks the mark, to tell readers that it is being kept up to date. A reader holds
// that lock only for an instant; should one stall there, the writer goes on without it.
func (d directory) announceWriter() (withdraw func() error) {
	for range announceAttempts {
		unlock, err := d.lockMark(false)
		if err == nil {
			return unlock
		}
		if !errors.Is(err, ErrLocked) {
			break
		}
		time.Sleep(announcePause)
	}
	return func() error { return nil }
}

func (d directory) hasWriter() bool {
	unlock, err := d.lockMark(true)
	if err == nil {
		_ = unlock()
	}
	return errors.Is(err, ErrLocked)
}

// flock locks f without waiting, and takes it over.
func (d directory) flock(f vfs.File, name string, shared bool) (unlock func() error, err error) {
	if f.Fd() == vfs.InvalidFd {
		if err := f.Close(); err != nil {
			return nil, err
		}
		return memoryLocks.take(directory{fs: vfs.Root(d.fs), path: path.Join("/", name)}, shared)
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
