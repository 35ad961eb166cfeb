package journal

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/sstable"
)

// Reread reads a writer's files again, and returns a DamageError for the first damage in them.
// Unlike Check, it goes past what the journal holds in memory, before it follows the hash chain.
// It holds no more than a table open. It tells pace how many bytes it has read as it goes,
// and ends with pace's error.
func (j *Journal) Reread(pace func(bytes int) error) error {
	if err := j.rereadLogs(pace); err != nil {
		return err
	}
	tables, err := j.store.tables()
	if err != nil {
		return err
	}
	byKey := func(a, b string) int { return slices.Compare(tables[a], tables[b]) }
	for _, name := range slices.SortedFunc(maps.Keys(tables), byKey) {
		if err := j.rereadTable(name, tables[name], pace); err != nil {
			return err
		}
	}
	return j.rereadChain(pace)
}

// rereadChain finds what no checksum can: a sound record that is missing, or is of another history.
func (j *Journal) rereadChain(pace func(bytes int) error) error {
	return j.checkChain(func(v view, start position, endIndex uint64) iter.Seq2[record, error] {
		return func(yield func(record, error) bool) {
			for r, err := range j.records(v, start, endIndex) {
				if err == nil {
					err = pace(recordHeaderSize + len(r.Data))
				}
				if !yield(r, err) {
					return
				}
			}
		}
	})
}

// rereadLogs makes sure that a start would find all that is committed. The logs change as they are
// read, so falling short is only a suspicion, which a reader's Open then settles.
func (j *Journal) rereadLogs(pace func(bytes int) error) error {
	v, d := j.current(), j.store.dir
	names, err := d.newestFirst()
	if err != nil {
		return err
	}
	reached := v.base.Index
	for _, name := range names {
		if !isLog(name) || reached >= v.committed.Index {
			continue
		}
		err := d.readLog(name, pace, func(key, _ []byte, _ pebble.SeqNum) {
			if at, err := decodePosition(key); err == nil {
				reached = max(reached, at.index)
			}
		})
		if err != nil {
			return err
		}
	}
	flushed, _ := j.store.lastBefore(tablesOnly, batchSpace.end()) // the tables' turn comes next
	if _, _, err := readMark(d.fs, d.path); err == nil && max(reached, flushed.index) >= v.committed.Index {
		return nil
	}
	reader, err := d.openReader()
	if err != nil {
		return err
	}
	return reader.Close()
}

// readLog reads as far as the log is sound. Its only error is pace's.
func (d directory) readLog(name string, pace func(bytes int) error, find finder) error {
	number, numbered := logNumber(name)
	f, err := d.fs.Open(d.file(name))
	if err != nil {
		return nil // the caller finds that it has fallen short
	}
	defer func() { _ = f.Close() }()
	var commit []byte
	for block, sound := make([]byte, logBlockSize), numbered; sound; {
		n, err := io.ReadFull(f, block)
		sound = err == nil
		for rest := block[:n]; len(rest) >= fragmentHeaderSize; {
			kind, payload, ok := fragment(rest, number)
			if !ok {
				sound = false
				break
			}
			commit, rest = append(commit, payload...), rest[fragmentHeaderSize+len(payload):]
			if kind == wholeFragment || kind == lastFragment {
				surveyCommit(commit, find)
				commit = commit[:0]
			}
		}
		if err := pace(n); err != nil {
			return err
		}
	}
	return nil
}

func (j *Journal) rereadTable(name string, firstKey []byte, pace func(bytes int) error) error {
	var stopped, unsound error
	next := j.commandOf(firstKey)
	err := j.store.dir.withTable(name, func(table *sstable.Reader) error {
		return scanTable(table, []byte{0}, func(key, value []byte, _ pebble.SeqNum) bool {
			if r, err := decodeRecord(key, value); err == nil {
				next = r.next().first
			} else if len(value) > 0 { // a deletion has none
				_, unsound = unseal(key, value)
			}
			stopped = pace(len(key) + len(value))
			return stopped == nil && unsound == nil
		})
	})
	if err = errors.Join(err, unsound); stopped != nil || err == nil {
		return stopped
	}
	tables, listErr := j.store.tables()
	if _, used := tables[name]; !used { // it has been compacted away
		return listErr
	}
	what := map[keyspace]string{batchSpace: "commands", checkpointSpace: "checkpoints", statusSpace: "the status"}[keyspace(firstKey[0])]
	if what == "" {
		what = "snapshots"
	}
	return j.store.blame(next, fmt.Errorf("reading %s in %s: %w", what, name, err))
}

// commandOf returns the command that a record belongs to, as nearly as it is known.
func (j *Journal) commandOf(key []byte) Seq {
	first := j.Base().Last + 1
	if len(key) < singleKeySize {
		return first
	}
	number := be.Uint64(key[1:])
	if space := keyspace(key[0]); space == batchSpace || space == checkpointSpace || space == snapshotSpace {
		return max(Seq(number), first)
	}
	headers, _ := j.store.snapshotHeaders()
	for _, h := range headers {
		if chunkSpace.holds(key, len(key)) && h.generation == number {
			return max(h.seq, 1)
		}
	}
	return max(j.Last(), 1)
}
