package tuning

import "github.com/cockroachdb/pebble/v2/vfs"

const (
	// LeastAhead and mostAhead bound the zeros. A log gets as many as it has bytes, so a short one stays small.
	LeastAhead, mostAhead = 32 << 10, 256 << 10
	// zerosPiece is written at once. A larger write gets a larger unit of the page cache, all
	// of which each later sync would look through.
	zerosPiece = 16 << 10
	// BulkBytes is a sync so large that writing its space twice would cost more than it saves.
	BulkBytes = 32 << 10
	// roomForZeros is the free space below which a log takes only what it needs.
	roomForZeros = 64 << 20
)

var zeros [zerosPiece]byte

// aheadLog is a log that keeps some zeros written beyond its end.
//
// A sync that lengthens a file must write the file's size and extents too. So one that has
// to do so anyway brings zeros with it, and the next few hundred only overwrite those. Every
// reader of a log stops at zeros, as it does at the old contents of one that is recycled.
type aheadLog struct {
	vfs.File
	hasRoom func() bool

	end, synced int64 // of the log's own bytes
	size        int64 // of the file
}

// WriteAhead wraps a log that is about to be written from its start.
func WriteAhead(fs vfs.FS, name string, f vfs.File) vfs.File {
	info, err := f.Stat()
	if err != nil {
		return f
	}
	return &aheadLog{File: f, size: info.Size(), hasRoom: func() bool {
		usage, err := fs.GetDiskUsage(fs.PathDir(name))
		return err == nil && usage.AvailBytes >= roomForZeros
	}}
}

func (l *aheadLog) Write(p []byte) (int, error) {
	n, err := l.File.Write(p)
	l.end += int64(n)
	return n, err
}

func (l *aheadLog) SyncData() error {
	if l.end > l.size && l.end-l.synced < BulkBytes {
		l.extend()
	}
	l.synced = l.end
	return l.File.SyncData()
}

// extend may fall short, which costs only speed: a disk that has failed will fail the sync.
func (l *aheadLog) extend() {
	goal := l.end + min(max(l.end, LeastAhead), mostAhead)
	if !l.hasRoom() {
		l.size = goal // so as not to ask at every sync
		return
	}
	for l.size = l.end; l.size < goal; {
		n, err := l.WriteAt(zeros[l.size%zerosPiece:], l.size)
		l.size += int64(n)
		if err != nil {
			return
		}
	}
}
