package journal

import (
	"bytes"
	"encoding/binary"
	"errors"
	"sync"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/store/tuning"
)

var errLogDiffers = errors.New("the store has laid out its log otherwise than the journal expects")

// sharedLog is one of Pebble's logs, to which the journal may write a commit before Pebble does.
//
// Pebble leaves each sync to a goroutine of its own, and waking that and being woken by it cost
// half as much as the sync. So a small commit is given to Pebble unsynced, and its caller writes
// and syncs the fragment that Pebble now holds in memory. When Pebble comes to write that
// fragment, it is compared and passed over. The file is always written once, and in order.
type sharedLog struct {
	vfs.File
	number uint32
	fail   func(error)

	mu      sync.Mutex // held through each write and sync
	end     int64
	early   []byte // the last fragments in the file, which Pebble has yet to write
	scratch []byte // since a file may change what it is given
}

func (l *sharedLog) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	n := min(len(p), len(l.early))
	if !sameFragments(l.early[:n], p[:n]) {
		l.fail(errLogDiffers)
	}
	l.early = l.early[:copy(l.early, l.early[n:])]
	if n == len(p) {
		return n, nil
	}
	written, err := l.File.Write(p[n:])
	l.end += int64(written)
	return n + written, err
}

func (l *sharedLog) SyncData() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.File.SyncData()
}

func (l *sharedLog) length() int64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.end
}

// writeEarly writes and syncs a commit, unless the log no longer ends at offset.
func (l *sharedLog) writeEarly(offset int64, commit []byte) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.end != offset {
		return false
	}
	l.scratch = appendFragment(l.scratch[:0], l.number, commit)
	l.early = append(l.early, l.scratch...)
	written, _ := l.File.Write(l.scratch) // the disk keeps its failures
	l.end += int64(written)
	_ = l.File.SyncData()
	return true
}

// appendFragment gives no synced offset. That is for telling damage from a torn write, as the mark does.
func appendFragment(b []byte, number uint32, commit []byte) []byte {
	le, start := binary.LittleEndian, len(b)
	b = le.AppendUint16(le.AppendUint32(b, 0), uint16(len(commit)))
	b = le.AppendUint64(le.AppendUint32(append(b, wholeFragment), number), 0)
	b = append(b, commit...)
	le.PutUint32(b[start:], tuning.Checksum(b[start+6:]))
	return b
}

// sameFragments compares two runs of equal length, but for their synced offsets and checksums.
func sameFragments(own, pebbles []byte) bool {
	for len(own) >= fragmentHeaderSize {
		end := fragmentHeaderSize + int(binary.LittleEndian.Uint16(own[4:]))
		if end > len(own) || !bytes.Equal(own[4:11], pebbles[4:11]) ||
			!bytes.Equal(own[fragmentHeaderSize:end], pebbles[fragmentHeaderSize:end]) {
			return false
		}
		own, pebbles = own[end:], pebbles[end:]
	}
	return len(own) == 0
}

// logPlace is where the journal's last commit ended. Pebble numbers keys in the order of its
// log, so a commit that gets the number next lies at offset, unless a new log has begun.
type logPlace struct {
	log    *sharedLog
	offset int64
	next   pebble.SeqNum
}

// fits reports whether a commit would be one fragment, after which Pebble would not pad the block.
func (p logPlace) fits(b *pebble.Batch) bool {
	return p.log != nil && p.offset%logBlockSize+int64(b.Len())+2*fragmentHeaderSize <= logBlockSize
}

// commit makes j.pending durable, and calls meanwhile once. It needs j.writing.
func (j *Journal) commit(meanwhile func()) (err error) {
	if j.place.fits(j.pending) {
		err = j.commitEarly(meanwhile)
	} else {
		err = j.commitByPebble(meanwhile)
	}
	if err != nil {
		return j.store.disk.stop(err)
	}
	j.place.next = j.pending.SeqNum() + pebble.SeqNum(j.pending.Count())
	return j.store.disk.failure()
}

func (j *Journal) commitByPebble(meanwhile func()) error {
	if err := j.store.db.ApplyNoSyncWait(j.pending, pebble.Sync); err != nil {
		return err
	}
	meanwhile()
	err := j.pending.SyncWait()
	j.findPlace()
	return err
}

func (j *Journal) commitEarly(meanwhile func()) error {
	b, p := j.pending, &j.place
	if err := j.store.db.Apply(b, pebble.NoSync); err != nil {
		return err
	}
	meanwhile()
	if b.SeqNum() == p.next && j.store.disk.log.Load() == p.log && p.log.writeEarly(p.offset, b.Repr()) {
		p.offset += int64(fragmentHeaderSize + b.Len())
		return nil
	}
	err := j.store.db.LogData(nil, pebble.Sync) // a commit of nothing, which syncs all before it
	j.findPlace()
	return err
}

// findPlace is for when Pebble has just synced its log.
func (j *Journal) findPlace() {
	j.place.log = j.store.disk.log.Load()
	j.place.offset = j.place.log.length()
}
