package journal

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/encoding/format"
)

const (
	// formatVersion covers the mark, the records in Pebble and the layout of a batch's commands.
	formatVersion = 1

	markName  = "HIGHWATER"
	markMagic = "TENORJNL"

	slotCount  = 3
	slotSize   = 256  // the same in every format version, as are the checksum, magic and version
	slotStride = 4096 // a page each, so that one torn write spoils one slot

	slotHeaderSize = 16

	slotReads     = 4
	slotReadPause = time.Millisecond

	markSyncInterval = 100 * time.Millisecond
)

type slot [slotSize]byte

func (s *slot) encode(r reach) {
	copy(s[4:], markMagic)
	be.PutUint32(s[12:], formatVersion)
	r.appendTo(s[:slotHeaderSize])
	be.PutUint32(s[:], checksum(nil, s[checksumSize:]))
}

func (s *slot) decode() (reach, error) {
	if _, err := unseal(nil, s[:]); err != nil {
		return reach{}, err
	}
	version := be.Uint32(s[12:])
	if string(s[4:12]) != markMagic || version == 0 {
		return reach{}, errMalformed
	}
	if err := format.Check("the journal", uint64(version), formatVersion); err != nil {
		return reach{}, err
	}
	return decodeReach(s[slotHeaderSize:])
}

// read tries again if the slot is unsound, since a live writer may be halfway through it.
func (s *slot) read(f vfs.File, offset int64) error {
	for attempt := 1; ; attempt++ {
		if _, err := f.ReadAt(s[:], offset); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if _, err := unseal(nil, s[:]); err == nil || attempt == slotReads {
			return nil
		}
		time.Sleep(slotReadPause)
	}
}

// readMark returns the furthest reach among the sound slots, and which slot holds it.
func readMark(fs vfs.FS, dir string) (best reach, bestSlot int, err error) {
	f, err := fs.Open(fs.PathJoin(dir, markName))
	if err != nil {
		return reach{}, 0, fmt.Errorf("the high-water mark cannot be read: %w", err)
	}
	defer func() { _ = f.Close() }()
	bestSlot = -1
	for i := range slotCount {
		var s slot
		if err := s.read(f, int64(i*slotStride)); err != nil {
			return reach{}, 0, fmt.Errorf("the high-water mark cannot be read: %w", err)
		}
		r, err := s.decode()
		if errors.Is(err, ErrNewerFormat) {
			return reach{}, 0, err
		}
		if err == nil && (bestSlot < 0 || r.exceeds(best)) {
			best, bestSlot = r, i
		}
	}
	if bestSlot < 0 {
		return reach{}, 0, fmt.Errorf("the high-water mark %s has no sound copy left", markName)
	}
	return best, bestSlot, nil
}

// emptyMark returns the contents of a new journal's mark.
func emptyMark() []byte {
	contents := make([]byte, (slotCount-1)*slotStride+slotSize)
	for i := range slotCount {
		(*slot)(contents[i*slotStride:]).encode(reach{})
	}
	return contents
}

// markFile records how far the history is known to reach.
//
// The mark is written after the batch is durable, so it never claims too much. It is synced in the
// background, so Append waits for one sync only. Three slots take turns: one is being written, one
// is being synced, and the third lies untouched on the disk, whatever a power cut tears.
type markFile struct {
	file vfs.File
	quit chan struct{}
	done sync.WaitGroup

	mu      sync.Mutex
	latest  slot
	current int // the slot being written
	dirty   bool
}

// openMark moves the mark to r, sparing the slot that holds its present value, and keeps it synced.
func (d directory) openMark(spare int, r reach, fail func(error) error) (*markFile, error) {
	f, err := d.fs.OpenReadWrite(d.file(markName), vfs.WriteCategoryUnspecified)
	if err != nil {
		return nil, err
	}
	m := &markFile{file: f, quit: make(chan struct{}), current: (spare + 1) % slotCount}
	m.latest.encode(r)
	// A killed process may have left the spared slot unsynced.
	if err = f.SyncData(); err == nil {
		err = m.settle()
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if !d.small {
		m.done.Go(func() { m.keepSynced(fail) })
	}
	return m, nil
}

func (m *markFile) advance(r reach) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.latest.encode(r)
	return m.write()
}

func (m *markFile) write() error {
	m.dirty = true
	_, err := m.file.WriteAt(m.latest[:], int64(m.current*slotStride))
	return err
}

func (m *markFile) sync() error {
	m.mu.Lock()
	dirty := m.dirty
	if dirty {
		m.current, m.dirty = (m.current+1)%slotCount, false
	}
	m.mu.Unlock()
	if !dirty {
		return nil
	}
	return m.file.SyncData()
}

func (m *markFile) keepSynced(fail func(error) error) {
	ticker := time.NewTicker(markSyncInterval)
	defer ticker.Stop()
	for {
		select {
		case <-m.quit:
			return
		case <-ticker.C:
			if err := m.sync(); err != nil {
				_ = fail(err)
				return
			}
		}
	}
}

// settle makes the latest value durable in two slots, so that damage to one costs nothing.
// Nothing else may be using the file.
func (m *markFile) settle() error {
	for range 2 {
		if err := m.write(); err != nil {
			return err
		}
		if err := m.sync(); err != nil {
			return err
		}
	}
	return nil
}

func (m *markFile) close() error {
	close(m.quit)
	m.done.Wait()
	return errors.Join(m.settle(), m.file.Close())
}

// IsReplica reports whether the journal in dir is a replica's, without opening it.
func IsReplica(dir string) (bool, error) {
	mark, _, err := readMark(vfs.Default, dir)
	return mark.replica, err
}
