package sim

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/tenor/tenor/internal/check/faultfs"
)

const (
	dataDir  = "data"
	markPath = dataDir + "/HIGHWATER"
	// framingBytes is more than the padding and trailer that a log has beside a record, and less than any record.
	framingBytes = 40
)

var errDisk = errors.New("the simulated disk has failed")

// moment is a place in a commit. The journal writes its log, syncs that, and writes its mark.
type moment int

const (
	atLogWrite moment = iota + 1
	atLogSync
	atMarkWrite
)

// disk is a file system for one run of one process. It changes nothing after it has failed.
//
// Pebble flushes, compacts and changes logs at times that no seed controls. So a
// fault strikes only in a commit, for which the caller is waiting, and a power cut
// decides only the fate of that commit and of the mark. The files then differ from
// one run of a seed to the next, but what the journal holds does not.
type disk struct {
	vfs.FS
	memory *vfs.MemFS
	failed atomic.Bool

	mutex    sync.Mutex
	trap     moment // zero if none is set
	spared   int    // commits before the trap
	unsynced logTail
}

// logTail is what has been written to a log since its last sync.
type logTail struct {
	path   string
	offset int64
	data   []byte
}

func newDisk(memory *vfs.MemFS) *disk {
	d := &disk{memory: memory}
	d.FS = faultfs.Wrap(memory, d.inject)
	return d
}

func (d *disk) inject(op errorfs.Op) error {
	if op.Kind == errorfs.OpFileWriteAt && op.Path == markPath {
		d.mutex.Lock()
		defer d.mutex.Unlock()
		d.reach(atMarkWrite)
	}
	if d.failed.Load() && op.Kind.ReadOrWrite() == errorfs.OpIsWrite && op.Kind != errorfs.OpFileClose {
		return errDisk
	}
	return nil
}

func (d *disk) setTrap(at moment, spared int) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.trap, d.spared = at, spared
}

func (d *disk) springsAt(now moment) bool { return d.trap == now && d.spared <= 0 }

func (d *disk) reach(now moment) {
	if d.springsAt(now) {
		d.failed.Store(true)
	}
}

func (d *disk) Create(name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := d.FS.Create(name, c)
	return d.watch(name, f, err)
}

func (d *disk) ReuseForWrite(from, to string, c vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := d.FS.ReuseForWrite(from, to, c)
	return d.watch(to, f, err)
}

func (d *disk) watch(name string, f vfs.File, err error) (vfs.File, error) {
	if err != nil || !strings.HasSuffix(name, ".log") {
		return f, err
	}
	return &logFile{f, d, logTail{path: name}}, nil
}

type logFile struct {
	vfs.File
	disk *disk
	tail logTail
}

func (f *logFile) Write(p []byte) (int, error) {
	f.disk.mutex.Lock()
	defer f.disk.mutex.Unlock()
	short := f.disk.springsAt(atLogWrite) && len(f.tail.data)+len(p) > framingBytes
	if short {
		p = p[:len(p)/2]
	}
	grown := append(f.tail.data, p...) //nolint:gocritic // it counts only if the write succeeds
	n, err := f.File.Write(p)
	if err != nil {
		return n, err
	}
	if f.tail.data = grown; short {
		f.disk.reach(atLogWrite)
		err = errDisk
	}
	f.disk.unsynced = f.tail
	return n, err
}

func (f *logFile) SyncData() error { return f.Sync() }

func (f *logFile) Sync() error {
	f.disk.mutex.Lock()
	defer f.disk.mutex.Unlock()
	if len(f.tail.data) > framingBytes {
		f.disk.reach(atLogSync)
		f.disk.spared--
	}
	if err := f.File.Sync(); err != nil {
		return err
	}
	f.tail.offset, f.tail.data = f.tail.offset+int64(len(f.tail.data)), f.tail.data[:0]
	f.disk.unsynced = logTail{}
	return nil
}

// fate is what a power cut does to a write that was not synced.
type fate string

const (
	dropped fate = "dropped"
	torn    fate = "torn"
	kept    fate = "kept"
)

// holdsUnsyncedCommit is for when the process has ended.
func (d *disk) holdsUnsyncedCommit() bool {
	return d.trap == atLogSync && len(d.unsynced.data) > framingBytes
}

// afterPowerCut returns the files as the next process finds them. The seed only places a tear.
func (d *disk) afterPowerCut(commit, mark fate, seed uint64) (*vfs.MemFS, error) {
	left := d.memory.CrashClone(vfs.CrashCloneCfg{})
	var err error
	if tail := d.unsynced; commit != dropped && len(tail.data) > framingBytes {
		if commit == torn {
			tail.data = tear(tail.data, rand.New(rand.NewPCG(seed, 0)))
		}
		err = overwrite(left, tail.path, tail.offset, tail.data)
	}
	if mark == dropped || err != nil {
		return left, err
	}
	return left, d.landMark(left, mark)
}

// tear cuts a record short, or spoils a stretch of it.
func tear(record []byte, random *rand.Rand) []byte {
	record, at := bytes.Clone(record), random.IntN(len(record)-framingBytes)
	// Pebble searches a spoilt record for one flipped bit, which is slow if it is long.
	if random.IntN(2) == 0 || len(record) > 4096 {
		return record[:at]
	}
	for i := at; i < min(at+512, len(record)); i++ {
		record[i] ^= 0xa5
	}
	return record
}

func (d *disk) landMark(left *vfs.MemFS, mark fate) error {
	written, err := readFile(d.memory, markPath)
	if err != nil {
		return err
	}
	synced, err := readFile(left, markPath)
	for i := range synced {
		if mark == torn && written[i] != synced[i] {
			written[i] ^= 0xa5
		}
	}
	return errors.Join(err, overwrite(left, markPath, 0, written))
}

func readFile(fs vfs.FS, path string) ([]byte, error) {
	f, err := fs.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(f)
	return data, errors.Join(err, f.Close())
}

func overwrite(fs vfs.FS, path string, offset int64, data []byte) error {
	f, err := fs.OpenReadWrite(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	_, err = f.WriteAt(data, offset)
	return errors.Join(err, f.Sync(), f.Close())
}
