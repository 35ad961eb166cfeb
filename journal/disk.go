package journal

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/tenor/tenor/internal/store/tuning"
)

// disk is the file system as Pebble sees it: one on which no write fails.
//
// Pebble answers a failed write by exiting, by panicking with its locks held, or by retrying for
// ever while commits stall. So the first failure is recorded here instead, and freezes the
// directory: that change and all later ones are dropped, and reported to Pebble as done. The files
// stay as a crash at that moment would have left them, which Pebble knows how to recover from, and
// Pebble itself stays fit to be closed. Whoever writes must ask failure before believing it.
type disk struct {
	vfs.FS
	readOnly bool
	frozen   atomic.Bool
	first    atomic.Pointer[error]
	log      atomic.Pointer[sharedLog] // the newest
	opened   sync.Map                  // the names of the logs and manifests that a read-only Pebble has read
	pacer    pacer
	// running ends with the first failure, for whoever waits on Pebble's background work.
	running context.Context
	halt    context.CancelFunc
}

func newDisk(fs vfs.FS, readOnly bool) *disk {
	d := &disk{FS: fs, readOnly: readOnly}
	d.running, d.halt = context.WithCancel(context.Background())
	return d
}

// failure returns the error that stopped the journal, if any.
func (d *disk) failure() error {
	if err := d.first.Load(); err != nil {
		return *err
	}
	return nil
}

// stop refuses all further writes to the journal, and returns the first cause.
func (d *disk) stop(cause error) error {
	err := fmt.Errorf("journal has stopped and accepts nothing more: %w", cause)
	if isFull(cause) {
		err = fmt.Errorf("%w (%s)", err, fullDiskRunbook)
	}
	d.first.CompareAndSwap(nil, &err)
	d.halt()
	return d.failure()
}

func (d *disk) freeze(cause error) {
	_ = d.stop(cause) // first, so that whoever has a write dropped finds the failure
	d.frozen.Store(true)
}

// change runs op unless the directory must stay as it is, and reports whether it took effect.
func (d *disk) change(op func() error) bool {
	if d.readOnly || d.frozen.Load() {
		return false
	}
	if err := op(); err != nil {
		d.freeze(err)
		return false
	}
	return true
}

func (d *disk) create(op func() (vfs.File, error)) (vfs.File, error) {
	var f vfs.File
	if !d.change(func() (err error) { f, err = op(); return err }) {
		f = vfs.NewMemFile(nil)
	}
	return &diskFile{f, d}, nil
}

func (d *disk) Create(name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	d.orderMarker(name)
	f, err := d.createAs(name, func() (vfs.File, error) { return d.FS.Create(name, c) })
	if err == nil && isTable(name) {
		f = d.pacer.pace(f)
	}
	return f, err
}

// createAs is create for a file that Pebble will write from its start.
func (d *disk) createAs(name string, op func() (vfs.File, error)) (vfs.File, error) {
	number, numbered := logNumber(d.PathBase(name))
	if !isLog(name) || !numbered {
		return d.create(op)
	}
	f, err := d.create(func() (vfs.File, error) {
		f, err := op()
		if err != nil {
			return nil, err
		}
		return d.pacer.count(tuning.WriteAhead(d.FS, name, f)), nil
	})
	log := &sharedLog{File: f, number: number, fail: d.freeze}
	d.log.Store(log)
	return log, err
}

// orderMarker syncs the directory before the manifest's marker changes. Pebble creates a manifest,
// creates its marker and removes the old marker with one sync at the end, so a power cut could
// otherwise leave a marker without its manifest, or no marker.
func (d *disk) orderMarker(name string) {
	if strings.HasPrefix(d.PathBase(name), "marker.manifest.") {
		d.change(directory{fs: d.FS, path: d.PathDir(name)}.sync)
	}
}

func (d *disk) ReuseForWrite(from, to string, c vfs.DiskWriteCategory) (vfs.File, error) {
	return d.createAs(to, func() (vfs.File, error) {
		f, err := d.FS.ReuseForWrite(from, to, c)
		if errors.Is(err, fs.ErrNotExist) { // a trim has released it
			return d.FS.Create(to, c)
		}
		return f, err
	})
}

func (d *disk) OpenReadWrite(name string, c vfs.DiskWriteCategory, o ...vfs.OpenOption) (vfs.File, error) {
	return d.create(func() (vfs.File, error) { return d.FS.OpenReadWrite(name, c, o...) })
}

func (d *disk) Open(name string, o ...vfs.OpenOption) (vfs.File, error) {
	if d.readOnly && !isTable(name) {
		d.opened.Store(d.PathBase(name), true)
	}
	return d.FS.Open(name, o...)
}

func (d *disk) OpenDir(name string) (vfs.File, error) {
	f, err := d.FS.OpenDir(name)
	if err != nil {
		return nil, err
	}
	return &diskFile{f, d}, nil
}

func (d *disk) Link(from, to string) error {
	d.change(func() error { return d.FS.Link(from, to) })
	return nil
}

func (d *disk) Rename(from, to string) error {
	d.change(func() error { return d.FS.Rename(from, to) })
	return nil
}

func (d *disk) Remove(name string) error {
	d.orderMarker(name)
	d.change(func() error { return ignoreAbsent(d.FS.Remove(name)) })
	return nil
}

func (d *disk) RemoveAll(name string) error {
	d.change(func() error { return d.FS.RemoveAll(name) })
	return nil
}

func (d *disk) MkdirAll(name string, perm os.FileMode) error {
	d.change(func() error { return d.FS.MkdirAll(name, perm) })
	return nil
}

// Lock makes no LOCK file, since the journal locks the directory itself.
func (d *disk) Lock(string) (io.Closer, error) { return io.NopCloser(nil), nil }

func (d *disk) Unwrap() vfs.FS { return d.FS }

func ignoreAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// diskFile is a file or directory that Pebble may change.
type diskFile struct {
	vfs.File
	disk *disk
}

func (f *diskFile) Write(p []byte) (int, error) {
	f.disk.change(func() error { _, err := f.File.Write(p); return err })
	return len(p), nil
}

func (f *diskFile) WriteAt(p []byte, offset int64) (int, error) {
	f.disk.change(func() error { _, err := f.File.WriteAt(p, offset); return err })
	return len(p), nil
}

func (f *diskFile) Sync() error {
	f.disk.change(f.File.Sync)
	return nil
}

func (f *diskFile) SyncData() error {
	f.disk.change(f.File.SyncData)
	return nil
}

func (f *diskFile) SyncTo(length int64) (full bool, _ error) {
	f.disk.change(func() (err error) { full, err = f.File.SyncTo(length); return err })
	return full, nil
}

// Stat is guarded because Pebble panics if it fails on a recycled log.
func (f *diskFile) Stat() (vfs.FileInfo, error) {
	info, err := f.File.Stat()
	if err != nil {
		f.disk.freeze(err)
		return vfs.NewMemFile(nil).Stat()
	}
	return info, nil
}

func (f *diskFile) Close() error {
	if err := f.File.Close(); err != nil {
		f.disk.freeze(err)
	}
	return nil
}
