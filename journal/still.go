package journal

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"golang.org/x/sys/unix"
)

// minPins is how many of the newest tables a reader holds open however scarce descriptors are.
const minPins = 128

// errOutrun says that the writer moved on too fast for a reader. It is not damage.
var errOutrun = errors.New("the journal changed too much while it was being read: try again")

// pinsInUse counts the tables held by all readers, since a writer may share their process.
var pinsInUse atomic.Int64

// still is a directory as it was at one moment, whatever its writer has done since.
//
// Logs are overwritten when recycled, so they are copied, from the last block of the newest to the
// first of the oldest: then nothing is seen without all that came before it. The manifest is
// copied after them, so any log that it still needs was intact when read. Tables never change and
// are only deleted, so holding them open keeps them. Where there are too many for that, old
// tables of entries and checkpoints go unheld, since only Trim and Install delete those.
type still struct {
	vfs.FS
	dir   directory
	base  Point // as of the capture
	names []string
	spare int // how many more tables may be held

	mu     sync.Mutex
	copies map[string][]byte
	pins   map[string]vfs.File
	opened bool // Pebble has found every table that it needs
}

func (d directory) newStill(base Point) *still {
	s := &still{FS: d.fs, dir: d, base: base, spare: minPins, copies: map[string][]byte{}, pins: map[string]vfs.File{}}
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) == nil {
		s.spare = max(minPins, (int(min(limit.Cur, 1<<30))/2-int(pinsInUse.Load()))/2)
	}
	return s
}

func (s *still) capture() error {
	before, err := s.dir.newestFirst()
	if err != nil {
		return err
	}
	if err := s.copyAll(before, isLog); err != nil {
		return err
	}
	// Half of the allowance is left for tables that appear in the meantime.
	if err := s.pinAll(before, s.spare/2); err != nil {
		return err
	}
	if err := s.copyAll(before, isBookkeeping); err != nil {
		return err
	}
	after, err := s.dir.newestFirst()
	if err != nil {
		return err
	}
	if !agree(before, after) {
		return errOutrun
	}
	s.names = slices.DeleteFunc(slices.Clone(after), func(name string) bool { return !isTable(name) })
	for name := range s.copies {
		s.names = append(s.names, name)
	}
	return s.pinAll(after, s.spare)
}

func isLog(name string) bool   { return strings.HasSuffix(name, logSuffix) }
func isTable(name string) bool { return strings.HasSuffix(name, tableSuffix) }

func isTemporary(name string) bool   { return strings.HasPrefix(name, "temporary.") }
func isBookkeeping(name string) bool { return !isLog(name) && !isTable(name) && !isTemporary(name) }

// compareAge orders the names of one kind of file, the oldest first.
func compareAge(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) }

// newestFirst lists Pebble's files, with those of each kind in falling order of number.
func (d directory) newestFirst() ([]string, error) {
	names, err := d.fs.List(d.path)
	pebbles, _ := sortOut(names)
	slices.SortFunc(pebbles, func(a, b string) int { return compareAge(b, a) })
	return pebbles, err
}

// agree reports whether two listings name the same manifest, and the first, which is not atomic,
// skipped no log.
func agree(before, after []string) bool {
	only := func(names []string, keep func(string) bool) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !keep(name) })
	}
	logs, seen := only(before, isLog), false
	for _, log := range only(after, isLog) {
		listed := slices.Contains(logs, log)
		if seen && !listed {
			return false
		}
		seen = seen || listed
	}
	return slices.Equal(only(before, isBookkeeping), only(after, isBookkeeping))
}

func (s *still) copyAll(names []string, wanted func(string) bool) error {
	for _, name := range names {
		if !wanted(name) {
			continue
		}
		contents, err := s.dir.copyFile(name)
		if err == nil {
			s.copies[name] = contents
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// copyFile reads a file from its last block to its first, leaving zeros for any that it cannot read.
func (d directory) copyFile(name string) (contents []byte, err error) {
	f, err := d.fs.Open(d.file(name))
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	contents = make([]byte, info.Size())
	for end := len(contents); end > 0; {
		start := (end - 1) / logBlockSize * logBlockSize
		if _, failure := f.ReadAt(contents[start:end], int64(start)); failure != nil && !errors.Is(failure, io.EOF) {
			err = failure
		}
		end = start
	}
	return contents, err
}

// pinAll holds the tables among names, until it holds limit. Those that have gone are passed over.
func (s *still) pinAll(names []string, limit int) error {
	for _, name := range names {
		if isTable(name) && len(s.pins) < limit {
			if err := ignoreAbsent(s.pin(name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *still) pin(name string) error {
	if s.pins[name] != nil {
		return nil
	}
	f, err := s.FS.Open(s.dir.file(name))
	if err == nil {
		s.pins[name] = f
		pinsInUse.Add(1)
	}
	return err
}

// settle drops the copies once db has read them, and holds the tables of snapshots however old.
func (s *still) settle(db *pebble.DB) error {
	levels, err := db.SSTables()
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.copies, s.opened = nil, true
	for _, table := range slices.Concat(levels...) {
		if keyspace(table.Largest.UserKey[0]) >= statusSpace {
			if err := s.pin(table.BackingSSTNum.String() + tableSuffix); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *still) release() (err error) {
	for _, f := range s.pins {
		err = errors.Join(err, f.Close())
	}
	pinsInUse.Add(-int64(len(s.pins)))
	return err
}

func (s *still) Unwrap() vfs.FS { return s.FS }

func (s *still) List(string) ([]string, error) { return slices.Clone(s.names), nil }

func (s *still) held(path string) vfs.File {
	s.mu.Lock()
	defer s.mu.Unlock()
	name := s.PathBase(path)
	if contents, ok := s.copies[name]; ok {
		return vfs.NewMemFile(contents)
	}
	if f := s.pins[name]; f != nil {
		return pinnedFile{f}
	}
	return nil
}

func (s *still) Stat(path string) (vfs.FileInfo, error) {
	if f := s.held(path); f != nil {
		return f.Stat()
	}
	return s.FS.Stat(path)
}

func (s *still) Open(path string, o ...vfs.OpenOption) (vfs.File, error) {
	if f := s.held(path); f != nil {
		return f, nil
	}
	f, err := s.FS.Open(path, o...)
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.opened || !errors.Is(err, fs.ErrNotExist) {
		return f, err
	}
	if mark, _, err := readMark(s.FS, s.dir.path); err == nil && mark.base != s.base {
		return nil, fmt.Errorf("%w: %w", ErrArchived, errOutrun)
	}
	return nil, fmt.Errorf("%s has gone: %w", s.PathBase(path), errOutrun)
}

// pinnedFile stays open when Pebble closes it.
type pinnedFile struct{ vfs.File }

func (pinnedFile) Close() error { return nil }
