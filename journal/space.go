package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"syscall"
)

// Space is what a journal takes of its disk, and what is left, in bytes.
type Space struct {
	// Used is the size of the journal's files, and Logs of those among them that hold its newest
	// records. A writer's Open copies those, so it needs up to that much free.
	Used, Logs uint64
	// Free is what the file system has left for this process, of Total.
	Free, Total uint64
}

// Space measures the journal's directory as it is now.
func (j *Journal) Space() (Space, error) { return j.store.dir.space() }

func (d directory) space() (s Space, err error) {
	names, err := d.fs.List(d.path)
	for _, name := range names {
		info, err := d.fs.Stat(d.file(name))
		if err != nil || info.IsDir() { // Pebble deletes files in the background
			continue
		}
		if s.Used += uint64(info.Size()); isLog(name) {
			s.Logs += uint64(info.Size())
		}
	}
	usage, usageErr := d.fs.GetDiskUsage(d.path)
	s.Free, s.Total = usage.AvailBytes, usage.TotalBytes
	return s, errors.Join(err, usageErr)
}

const (
	// spareBytes is room for the small files that Open writes, and for the first commands after it.
	spareBytes = 128 << 10
	// rewrittenBytes bounds the tables of entries that a Trim writes again: those on each side of the base.
	rewrittenBytes = 256 << 20

	fullDiskRunbook = "docs/backup.md#a-full-disk"
)

func isFull(err error) bool { return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT) }

// explainFull adds to the error of a start how much space it needs, if it failed for want of that.
func (d directory) explainFull(cause error, last Seq) error {
	s, err := d.space()
	if !isFull(cause) || err != nil {
		return cause
	}
	if full, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = full.Err // the file is gone
	}
	return fmt.Errorf("%w: a start needs up to %s free, and there is %s. Nothing is lost: free the rest, "+
		"or move history to another disk with tenor archive --data %s --to ELSEWHERE --until %d --remove (%s)",
		cause, size(s.Logs+s.Logs/64+spareBytes), size(s.Free), d.path, last, fullDiskRunbook)
}

// CheckRoomToTrim returns an error unless the disk has room for what Trim writes before it deletes
// anything, given the new base and the size of its snapshot. A Trim that runs out stops the journal.
func (j *Journal) CheckRoomToTrim(base Point, snapshotBytes int) error {
	s, err := j.Space()
	if err != nil {
		return err
	}
	v, snapshot := j.current(), uint64(snapshotBytes)
	kept := float64(v.tail.Last-min(base.Last, v.tail.Last)) / float64(max(v.tail.Last-v.base.Last, 1))
	rewritten := min(uint64(kept*float64(s.Used)), rewrittenBytes+snapshotsKept*snapshot)
	// The snapshot goes to a log, to a table and to a compacted table.
	if needed := s.Logs + 3*snapshot + rewritten + spareBytes; needed > s.Free {
		return fmt.Errorf("%w: removing history in place needs up to %s free, and there is %s", syscall.ENOSPC, size(needed), size(s.Free))
	}
	return nil
}

// size is a number of bytes, for people.
type size uint64

func (s size) String() string {
	if s < 1<<20 {
		return fmt.Sprintf("%d KiB", (s+1<<10-1)>>10)
	}
	return fmt.Sprintf("%.1f MiB", math.Ceil(float64(s)*10/(1<<20))/10)
}
