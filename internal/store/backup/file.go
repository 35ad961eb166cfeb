// Package backup copies a journal's history to files and back: backup, archive,
// restore and repair. docs/journal.md gives the formats.
package backup

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/tenor/tenor/internal/encoding/format"
	"github.com/tenor/tenor/journal"
)

const (
	magic         = "TENORBAK"
	formatVersion = 1
	checksumBytes = 4
	prefixBytes   = len(magic) + 4 + 1 + 8 + 8 + checksumBytes
	pointBytes    = 8 + 8 + 8 + 32
)

// kind says what a file holds.
type kind byte

const (
	headKind     kind = 'H'
	segmentKind  kind = 'S'
	snapshotKind kind = 'X'
	messageKind  kind = 'M' // between a node and a tool, and never stored
)

var (
	be         = binary.BigEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	errChecksum  = errors.New("checksum does not match")
	errMalformed = errors.New("the file is malformed")
)

// file is the envelope of every file: a prefix, a summary and a body, each with its own checksum,
// so that a summary can be trusted without reading the body.
type file struct {
	kind          kind
	summary, body []byte
}

func (f file) writeTo(w io.Writer) error {
	prefix := append(be.AppendUint32([]byte(magic), formatVersion), byte(f.kind))
	prefix = be.AppendUint64(be.AppendUint64(prefix, uint64(len(f.summary))), uint64(len(f.body)))
	for _, part := range [][]byte{prefix, f.summary, f.body} {
		if _, err := w.Write(part); err != nil {
			return err
		}
		if _, err := w.Write(be.AppendUint32(nil, crc32.Checksum(part, castagnoli))); err != nil {
			return err
		}
	}
	return nil
}

// depth says how much of a file to read.
type depth bool

const summaryOnly, whole depth = false, true

// decodeFile reads a file of the given size, and allocates no more than that.
func decodeFile(r io.Reader, size int64, want kind, d depth) (f file, err error) {
	if size < int64(prefixBytes+2*checksumBytes) {
		return f, fmt.Errorf("the file is cut short at %d bytes", size)
	}
	prefix, err := readPart(r, uint64(prefixBytes-checksumBytes))
	if err != nil {
		return f, err
	}
	fields := prefix[len(magic):]
	version, summaryBytes, bodyBytes := be.Uint32(fields), be.Uint64(fields[5:]), be.Uint64(fields[13:])
	switch room := uint64(size) - uint64(prefixBytes+2*checksumBytes); {
	case string(prefix[:len(magic)]) != magic || version == 0:
		return f, errMalformed
	case version > formatVersion:
		return f, format.Check("the file", uint64(version), formatVersion)
	case kind(fields[4]) != want:
		return f, errors.New("the file is of another kind than its name says")
	case summaryBytes > room || bodyBytes > room-summaryBytes:
		return f, fmt.Errorf("the file is cut short at %d bytes", size)
	case bodyBytes < room-summaryBytes:
		return f, errors.New("stray bytes follow the end of the file")
	}
	f.kind = want
	if f.summary, err = readPart(r, summaryBytes); err == nil && d == whole {
		f.body, err = readPart(r, bodyBytes)
	}
	return f, err
}

// nextFile reads one of several files that follow each other, whose summary and body each hold up to limit bytes.
func nextFile(r *bufio.Reader, want kind, limit uint64) (file, error) {
	ahead, err := r.Peek(prefixBytes)
	if err != nil {
		return file{}, err
	}
	prefix, err := readPart(bytes.NewReader(ahead), uint64(prefixBytes-checksumBytes))
	if err != nil {
		return file{}, err
	}
	summaryBytes, bodyBytes := be.Uint64(prefix[len(prefix)-16:]), be.Uint64(prefix[len(prefix)-8:])
	if summaryBytes > limit || bodyBytes > limit {
		return file{}, errMalformed
	}
	return decodeFile(r, int64(summaryBytes+bodyBytes)+int64(prefixBytes+2*checksumBytes), want, whole)
}

func readPart(r io.Reader, size uint64) ([]byte, error) {
	part := make([]byte, size+checksumBytes)
	if _, err := io.ReadFull(r, part); err != nil {
		return nil, err
	}
	if crc32.Checksum(part[:size], castagnoli) != be.Uint32(part[size:]) {
		return nil, errChecksum
	}
	return part[:size:size], nil
}

func appendPoint(b []byte, p journal.Point) []byte {
	return append(be.AppendUint64(be.AppendUint64(be.AppendUint64(b, p.Index), p.Term), uint64(p.Last)), p.Hash[:]...)
}

func decodePoint(b []byte) journal.Point {
	return journal.Point{Index: be.Uint64(b), Term: be.Uint64(b[8:]), Last: journal.Seq(be.Uint64(b[16:])), Hash: [32]byte(b[24:])}
}

// extent is the entries after base, up to and including end.
type extent struct{ base, end journal.Point }

const extentBytes = 2 * pointBytes

func (e extent) encode() []byte { return appendPoint(appendPoint(nil, e.base), e.end) }

func decodeExtent(b []byte) (extent, error) {
	if len(b) < extentBytes {
		return extent{}, errMalformed
	}
	e := extent{decodePoint(b), decodePoint(b[pointBytes:])}
	if e.end.Index < e.base.Index || e.end.Last < e.base.Last {
		return extent{}, errMalformed
	}
	return e, nil
}
