package faultfs

import (
	"io/fs"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// Quota is a file system on which the files in one directory can hold only so many bytes.
type Quota struct {
	vfs.FS
	Dir   string
	Bytes atomic.Int64
}

// Used returns the size of the directory's files.
func (q *Quota) Used() (total int64) {
	names, _ := q.List(q.Dir)
	for _, name := range names {
		if info, err := q.Stat(q.PathJoin(q.Dir, name)); err == nil {
			total += info.Size()
		}
	}
	return total
}

func (q *Quota) free() int64 { return max(q.Bytes.Load()-q.Used(), 0) }

// Unwrap returns the file system below.
func (q *Quota) Unwrap() vfs.FS { return q.FS }

// GetDiskUsage gives the quota, whatever the path.
func (q *Quota) GetDiskUsage(string) (vfs.DiskUsage, error) {
	return vfs.DiskUsage{AvailBytes: uint64(q.free()), TotalBytes: uint64(q.Bytes.Load()), UsedBytes: uint64(q.Used())}, nil
}

// Create makes a file that is held to the quota.
func (q *Quota) Create(name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := q.FS.Create(name, c)
	return q.limit(name, f, err)
}

// ReuseForWrite is Create for a recycled log.
func (q *Quota) ReuseForWrite(from, to string, c vfs.DiskWriteCategory) (vfs.File, error) {
	f, err := q.FS.ReuseForWrite(from, to, c)
	return q.limit(to, f, err)
}

func (q *Quota) limit(name string, f vfs.File, err error) (vfs.File, error) {
	if err != nil || !strings.HasPrefix(name, q.Dir+"/") {
		return f, err
	}
	return &limitedFile{File: f, quota: q, name: name}, nil
}

type limitedFile struct {
	vfs.File
	quota  *Quota
	name   string
	offset int64
}

// Write takes what space is left before it fails, as a real disk does.
func (f *limitedFile) Write(p []byte) (int, error) {
	info, err := f.Stat()
	if err != nil {
		return 0, err
	}
	n, err := f.File.Write(p[:min(int64(len(p)), f.quota.free()+info.Size()-f.offset)])
	if f.offset += int64(n); err == nil && n < len(p) {
		err = &fs.PathError{Op: "write", Path: f.name, Err: syscall.ENOSPC}
	}
	return n, err
}
