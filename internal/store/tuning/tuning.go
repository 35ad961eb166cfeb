// Package tuning holds how the journal sets Pebble up. It is apart from the journal so that
// benchmarks and tests can share it, while Pebble stays out of the exported API.
package tuning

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

// Format is the format of Pebble's files. It is pinned by name, so that a new Pebble changes no file.
const Format = pebble.FormatValueSeparation

// BlockSize is the size of a table's blocks, and so the least that damage to one costs.
const BlockSize = 32 << 10

const memTableSize, smallMemTableSize = 64 << 20, 128 << 10

// Options returns Pebble's options for a journal. A nil fs means the real disk.
func Options(fs vfs.FS) *pebble.Options {
	if fs == nil {
		fs = vfs.Default
	}
	o := &pebble.Options{
		FS:                          tunedFS{fs},
		Logger:                      QuietLogger(func(err error) { panic(err) }),
		FormatMajorVersion:          Format,
		MemTableSize:                memTableSize,
		MemTableStopWritesThreshold: 4,
		// Writes must never wait for a compaction, which may be stuck on a damaged table.
		L0StopWritesThreshold: math.MaxInt32,
	}
	for level := range o.Levels {
		o.Levels[level].BlockSize = BlockSize
		o.TargetFileSizes[level] = 2 * memTableSize
	}
	o.ApplyCompressionSettings(func() pebble.DBCompressionSettings { return pebble.DBCompressionNone })
	o.Experimental.SpanPolicyFunc = endTableWithKeyspace
	o.Experimental.MultiLevelCompactionHeuristic = pebble.NoMultiLevel{}
	o.Experimental.ReadSamplingMultiplier = -1 // reading starts no compaction
	return o
}

// Shrink tunes o for a store that is opened often and holds little.
func Shrink(o *pebble.Options) {
	o.MemTableSize = smallMemTableSize
	o.CacheSize = 4 * smallMemTableSize
	o.DisableTableStats = true
	for level := range o.Levels {
		o.TargetFileSizes[level] = 2 * smallMemTableSize
	}
}

// endTableWithKeyspace gives the keys with each first byte their own tables. Tables of batches
// then overlap nothing, so a compaction can move them down without rewriting them.
func endTableWithKeyspace(start []byte) (pebble.SpanPolicy, []byte, error) {
	if len(start) == 0 || start[0] == math.MaxUint8 {
		return pebble.SpanPolicy{}, nil, nil
	}
	return pebble.SpanPolicy{}, []byte{start[0] + 1}, nil
}

// QuietLogger passes on only what Pebble would exit for.
func QuietLogger(fatal func(error)) pebble.Logger { return quietLogger{fatal} }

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
	if err != nil || !strings.HasSuffix(name, ".sst") {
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

// ErrBlockChecksum is the error of reading a table's block that has been altered.
var ErrBlockChecksum = errors.New("block checksum does not match")

func (f tableFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.File.ReadAt(p, offset)
	if err != nil || n < minCheckedRead {
		return n, err
	}
	body, stored := p[:n-crc32.Size], binary.LittleEndian.Uint32(p[n-crc32.Size:])
	if Checksum(body) != stored {
		return 0, fmt.Errorf("%s at offset %d: %w", f.name, offset, ErrBlockChecksum)
	}
	return n, nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Checksum is CRC-32C as Pebble stores it: rotated and offset, as in LevelDB.
func Checksum(data []byte) uint32 {
	return bits.RotateLeft32(crc32.Checksum(data, castagnoli), 17) + 0xa282ead8
}
