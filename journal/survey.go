package journal

import (
	"bytes"
	"context"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/batchrepr"
	"github.com/cockroachdb/pebble/v2/sstable"

	"github.com/tenor/tenor/internal/store/tuning"
)

// A finder is given each key and value found in a file, which are valid only during the call.
// Pebble's sequence number says which of two was written later.
type finder func(key, value []byte, written pebble.SeqNum)

// survey reads whatever is sound in one table or log, and so needs no manifest. Damage is expected
// here and is stepped over. The only errors are those that say nothing about the file.
func (d directory) survey(name string, find finder) (err error) {
	switch {
	case isTable(name):
		err = d.surveyTable(name, find)
	case isLog(name):
		err = d.surveyLog(name, find)
	}
	if isCircumstance(err) {
		return err
	}
	return nil
}

func (d directory) surveyTable(name string, find finder) error {
	return d.withTable(name, func(table *sstable.Reader) error { return surveyBlocks(table, find) })
}

// withTable opens a table apart from any store, and so without a cache.
func (d directory) withTable(name string, use func(*sstable.Reader) error) (err error) {
	defer catch(&err)
	o := tuning.Options(d.fs)
	f, err := o.FS.Open(d.file(name))
	if err != nil {
		return err
	}
	readable, err := sstable.NewSimpleReadable(f)
	if err != nil {
		_ = f.Close()
		return err
	}
	o.EnsureDefaults()
	table, err := sstable.NewReader(context.Background(), readable, o.MakeReaderOptions())
	if err != nil {
		_ = readable.Close()
		return err
	}
	defer func() { _ = table.Close() }()
	return use(table)
}

func surveyBlocks(table *sstable.Reader, find finder) error {
	for reached := []byte{0}; reached != nil; {
		damage := scanTable(table, reached, func(key, value []byte, written pebble.SeqNum) bool {
			find(key, value, written)
			reached = append(reached[:0], key...)
			return true
		})
		if damage == nil || isCircumstance(damage) {
			return damage
		}
		reached = beyond(table, reached, damage)
	}
	return nil
}

func scanTable(table *sstable.Reader, from []byte, visit func(key, value []byte, written pebble.SeqNum) bool) error {
	it, err := table.NewIter(sstable.NoTransforms, nil, nil, sstable.AssertNoBlobHandles)
	if err != nil {
		return err
	}
	defer func() { _ = it.Close() }()
	for kv := it.SeekGE(from, 0); kv != nil; kv = it.Next() {
		value, _, err := kv.Value(nil)
		if err != nil || !visit(kv.K.UserKey, value, kv.SeqNum()) {
			return err
		}
	}
	return it.Error()
}

// beyond returns the first key past the damaged block that follows reached, or nil if there is none.
// It finds, bit by bit, the highest key at which a seek meets the same damage.
func beyond(table *sstable.Reader, reached []byte, damage error) []byte {
	floor, key := make([]byte, pairKeySize), make([]byte, pairKeySize)
	copy(floor, reached)
	for bit := range 8 * len(key) {
		key[bit/8] ^= 0x80 >> (bit % 8)
		if bytes.Compare(key, floor) <= 0 {
			continue
		}
		err := scanTable(table, key, func([]byte, []byte, pebble.SeqNum) bool { return false })
		if err == nil || err.Error() != damage.Error() {
			key[bit/8] ^= 0x80 >> (bit % 8)
		}
	}
	for i := len(key) - 1; i >= 0; i-- {
		if key[i]++; key[i] != 0 {
			return key
		}
	}
	return nil
}

// A log is a run of fragments, each with a header: checksum (4), length (2), kind (1), the log's
// number (4) and a synced offset (8), little-endian. Pebble's own reader cannot go on after damage.
const (
	logBlockSize       = 32 << 10
	fragmentHeaderSize = 19

	wholeFragment, firstFragment, lastFragment = 9, 10, 12
)

// logNumber returns as much of a log's number as its fragments carry.
func logNumber(name string) (_ uint32, ok bool) {
	number, err := strconv.ParseUint(strings.TrimSuffix(name, logSuffix), 10, 64)
	return uint32(number), err == nil
}

func (d directory) surveyLog(name string, find finder) error {
	number, ok := logNumber(name)
	if !ok {
		return nil
	}
	log, err := d.copyFile(name)
	if log == nil {
		return err
	}
	var commit []byte
	for len(log) >= fragmentHeaderSize {
		kind, payload, ok := fragment(log, number)
		if !ok {
			log = log[1:]
			continue
		}
		if kind == wholeFragment || kind == firstFragment {
			surveyCommit(commit, find)
			commit = commit[:0]
		}
		commit, log = append(commit, payload...), log[fragmentHeaderSize+len(payload):]
	}
	surveyCommit(commit, find)
	return err
}

func fragment(log []byte, number uint32) (kind byte, payload []byte, ok bool) {
	le := binary.LittleEndian
	kind, end := log[6], fragmentHeaderSize+int(le.Uint16(log[4:]))
	if kind < wholeFragment || kind > lastFragment || le.Uint32(log[7:]) != number ||
		end > len(log) || le.Uint32(log) != tuning.Checksum(log[6:end]) {
		return 0, nil, false
	}
	return kind, log[fragmentHeaderSize:end], true
}

// surveyCommit may be given a commit with fragments missing. Each value has a checksum of its own.
func surveyCommit(commit []byte, find finder) {
	defer catch(new(error))
	header, ok := batchrepr.ReadHeader(commit)
	if !ok {
		return
	}
	for entries := batchrepr.Read(commit); ; header.SeqNum++ {
		kind, key, value, ok, _ := entries.Next()
		if !ok {
			return
		}
		if kind == pebble.InternalKeyKindSet {
			find(key, value, header.SeqNum)
		}
	}
}
