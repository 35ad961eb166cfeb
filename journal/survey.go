package journal

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/batchrepr"
	"github.com/cockroachdb/pebble/v2/sstable"
	"github.com/cockroachdb/pebble/v2/wal"
)

// survey finds how far the history can still be read when Pebble will not open. It reads each
// table and log on its own, as far as it is sound, and so needs no manifest.
type survey struct {
	directory
	runs []run
}

// run is the commands from first up to, but not including, next.
type run struct{ first, next Seq }

// firstUnreadable returns the first command of which no file holds a sound copy.
func (d directory) firstUnreadable() Seq {
	s := survey{directory: directory{fs: tunedFS{d.fs}, path: d.path}}
	// Errors are expected here. Each only ends a run.
	names, _ := s.fs.List(s.path)
	for _, name := range names {
		if strings.HasSuffix(name, tableSuffix) {
			_ = s.readTable(name)
		}
	}
	logs, _ := wal.Scan(wal.Dir{FS: s.fs, Dirname: s.path})
	for _, log := range logs {
		_ = s.readLog(log)
	}
	slices.SortFunc(s.runs, func(a, b run) int { return cmp.Compare(a.first, b.first) })
	mark, _, _ := readMark(d.fs, d.path)
	next := mark.base.Last + 1
	for _, r := range s.runs {
		if r.first <= next {
			next = max(next, r.next)
		}
	}
	return next
}

func (s *survey) note(key, value []byte) {
	r, err := decodeRecord(key, value)
	if err != nil {
		return
	}
	if n := len(s.runs); n > 0 && s.runs[n-1].next == r.First {
		s.runs[n-1].next = r.next().first
		return
	}
	s.runs = append(s.runs, run{r.First, r.next().first})
}

func (s *survey) readTable(name string) (err error) {
	defer catch(&err)
	f, err := s.fs.Open(s.file(name))
	if err != nil {
		return err
	}
	readable, err := sstable.NewSimpleReadable(f)
	if err != nil {
		_ = f.Close()
		return err
	}
	o := PebbleOptions(s.fs)
	o.EnsureDefaults()
	table, err := sstable.NewReader(context.Background(), readable, o.MakeReaderOptions())
	if err != nil {
		_ = readable.Close()
		return err
	}
	defer func() { _ = table.Close() }()
	it, err := table.NewIter(sstable.NoTransforms, nil, batchSpace.end(), sstable.AssertNoBlobHandles)
	if err != nil {
		return err
	}
	defer func() { _ = it.Close() }()
	for kv := it.First(); kv != nil; kv = it.Next() {
		value, _, err := kv.Value(nil)
		if err != nil {
			return err
		}
		s.note(kv.K.UserKey, value)
	}
	return it.Error()
}

func (s *survey) readLog(log wal.LogicalLog) (err error) {
	defer catch(&err)
	commits := log.OpenForRead()
	defer func() { _ = commits.Close() }()
	for {
		r, _, err := commits.NextRecord()
		if err != nil {
			return err
		}
		commit, err := io.ReadAll(r)
		if err != nil {
			return err
		}
		// Append commits one key at a time, so only the first can be a batch.
		entries := batchrepr.Read(commit)
		if kind, key, value, ok, _ := entries.Next(); ok && kind == pebble.InternalKeyKindSet {
			s.note(key, value)
		}
	}
}
