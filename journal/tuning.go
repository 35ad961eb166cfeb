package journal

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	memTableSize = 64 << 20
	blockSize    = 32 << 10

	smallMemTableSize = 128 << 10
)

// PebbleOptions returns the tuning that a journal uses, for opening bare Pebble to compare with.
// A nil fs means the real disk.
func PebbleOptions(fs vfs.FS) *pebble.Options {
	if fs == nil {
		fs = vfs.Default
	}
	o := &pebble.Options{
		FS:                          tunedFS{fs},
		Logger:                      quietLogger{fatal: func(err error) { panic(err) }},
		FormatMajorVersion:          pebble.FormatValueSeparation,
		MemTableSize:                memTableSize,
		MemTableStopWritesThreshold: 4,
		// Writes must never wait for a compaction, which may be stuck on a damaged table.
		L0StopWritesThreshold: math.MaxInt32,
	}
	for level := range o.Levels {
		o.Levels[level].BlockSize = blockSize
		o.TargetFileSizes[level] = 2 * memTableSize
	}
	o.ApplyCompressionSettings(func() pebble.DBCompressionSettings { return pebble.DBCompressionNone })
	o.Experimental.SpanPolicyFunc = endTableWithKeyspace
	o.Experimental.MultiLevelCompactionHeuristic = pebble.NoMultiLevel{}
	o.Experimental.ReadSamplingMultiplier = -1 // reading starts no compaction
	return o
}

// shrink tunes o for a store that is opened often and holds little.
func shrink(o *pebble.Options) {
	o.MemTableSize = smallMemTableSize
	o.CacheSize = 4 * smallMemTableSize
	o.DisableTableStats = true
	for level := range o.Levels {
		o.TargetFileSizes[level] = 2 * smallMemTableSize
	}
}

// endTableWithKeyspace gives each keyspace its own tables. Tables of batches then overlap nothing,
// so a compaction can move them down without rewriting them.
func endTableWithKeyspace(start []byte) (pebble.SpanPolicy, []byte, error) {
	if len(start) == 0 || start[0] == math.MaxUint8 {
		return pebble.SpanPolicy{}, nil, nil
	}
	return pebble.SpanPolicy{}, keyspace(start[0]).end(), nil
}

type quietLogger struct{ fatal func(error) }

func (quietLogger) Infof(string, ...any)  {}
func (quietLogger) Errorf(string, ...any) {}

func (l quietLogger) Fatalf(format string, args ...any) { l.fatal(fmt.Errorf(format, args...)) }

// tunedFS holds the tuning that Pebble has no option for.
type tunedFS struct{ vfs.FS }

func (t tunedFS) Unwrap() vfs.FS { return t.FS }

func (t tunedFS) Create(name string, c vfs.DiskWriteCategory) (vfs.File, error) {
	return unreserved(t.FS.Create(name, c))
}

func (t tunedFS) ReuseForWrite(from, to string, c vfs.DiskWriteCategory) (vfs.File, error) {
	return unreserved(t.FS.ReuseForWrite(from, to, c))
}

// Open drops Pebble's advice that reads are random, since a journal is read in order.
func (t tunedFS) Open(name string, _ ...vfs.OpenOption) (vfs.File, error) {
	f, err := t.FS.Open(name)
	if err != nil || !strings.HasSuffix(name, tableSuffix) {
		return f, err
	}
	return tableFile{f, t.PathBase(name)}, nil
}

// GetDiskUsage reports no room to spare. That stops a compaction from taking in neighbouring
// tables, which would rewrite batches for nothing. With these options it has no other effect.
func (tunedFS) GetDiskUsage(string) (vfs.DiskUsage, error) { return vfs.DiskUsage{}, nil }

// unreservedFile ignores preallocation, which would take 70 MB for each log however little it holds.
type unreservedFile struct{ vfs.File }

func unreserved(f vfs.File, err error) (vfs.File, error) {
	if err != nil {
		return nil, err
	}
	return unreservedFile{f}, nil
}

func (unreservedFile) Preallocate(int64, int64) error { return nil }

// tableFile checks a block's checksum before Pebble does. On a mismatch Pebble would look for the
// flipped bit by summing the block again up to 327,680 times: minutes, for a large batch.
type tableFile struct {
	vfs.File
	name string
}

// Pebble reads a table one whole block at a time, except for the footer, which is shorter than this.
const minCheckedRead = 256

var errBlockChecksum = errors.New("block checksum does not match")

func (f tableFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(p, offset)
	if err != nil || n < minCheckedRead {
		return n, err
	}
	body, stored := p[:n-checksumSize], binary.LittleEndian.Uint32(p[n-checksumSize:])
	if pebbleChecksum(body) != stored {
		return 0, fmt.Errorf("%s at offset %d: %w", f.name, offset, errBlockChecksum)
	}
	return n, nil
}

// pebbleChecksum is CRC-32C as Pebble stores it: rotated and offset, as in LevelDB.
func pebbleChecksum(data []byte) uint32 {
	return bits.RotateLeft32(crc32.Checksum(data, castagnoli), 17) + 0xa282ead8
}
