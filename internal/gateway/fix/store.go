package fix

import (
	"cmp"
	"encoding/binary"
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// table is the byte that follows a session's prefix in a key.
type table string

const (
	tableProgress table = "P"
	tableSent     table = "m" // frames that can be resent, by the MsgSeqNum of the last in each piece
	tableRepeats  table = "y" // frames that a reset has set aside, in order
	tableOutbox   table = "x" // reports that have no MsgSeqNum yet, in order
	tableRequests table = "q" // in order
	tableOrders   table = "o" // live ones, by the firm's id
	tableFinished table = "f" // likewise
	tableNames    table = "c" // by ClOrdID
	tableTrades   table = "t" // by the venue's number
	tableFills    table = "e" // by ExecID, for a trade that can be allocated or rejected
	tableRFQs     table = "r" // by the venue's number
	tableOffers   table = "d" // made to the firm, by the venue's number

	// Format 1 kept the sequence numbers apart.
	tableNextSender table = "S"
	tableNextTarget table = "T"
)

// key names a record within a shelf.
type key string

func (t table) key() key { return key(t) }

func (t table) named(name string) key { return key(string(t) + name) }

func numbered[N ~uint64](t table, n N) key {
	var room [9]byte
	return key(binary.BigEndian.AppendUint64(append(room[:0], t...), uint64(n)))
}

func (k key) number() uint64 { return binary.BigEndian.Uint64([]byte(k[1:])) }

func (k key) table() table { return table(k[:1]) }

func (t table) end() key { return key([]byte{t[0] + 1}) }

// shelf is one session's part of the database, and the changes to it that wait to be written together.
// It keeps its first error, after which it writes nothing.
type shelf struct {
	db      *pebble.DB
	prefix  string
	changed map[key]change
	batch   *pebble.Batch
	err     error

	keyRoom, valueRoom []byte
}

// change has no record for a removal.
type change struct {
	record record
	isNew  bool // so a removal need not be written
}

func newShelf(db *pebble.DB, prefix string) shelf {
	return shelf{db: db, prefix: prefix, changed: map[key]change{}, batch: db.NewBatch()}
}

func (s *shelf) note(err error) { s.err = cmp.Or(s.err, err) }

// bytes is good until the next call.
func (s *shelf) bytes(k key) []byte {
	s.keyRoom = append(append(s.keyRoom[:0], s.prefix...), k...)
	return s.keyRoom
}

type recordOf[T any] interface {
	*T
	record
}

// load returns nil if there is no such record. Whoever changes one must save it.
func load[T any, R recordOf[T]](s *shelf, k key) *T {
	if waiting, found := s.changed[k]; found {
		r, _ := waiting.record.(R)
		return r
	}
	data, closer, err := s.db.Get(s.bytes(k))
	if err != nil {
		if !errors.Is(err, pebble.ErrNotFound) {
			s.note(err)
		}
		return nil
	}
	r := R(new(T))
	s.note(cmp.Or(readRecord(data, r), closer.Close()))
	return r
}

// save has a record written as it stands when the changes next are.
func (s *shelf) save(k key, r record) { s.changed[k] = change{r, s.changed[k].isNew} }

// create is save for a key that the database does not have.
func (s *shelf) create(k key, r record) {
	_, waits := s.changed[k]
	s.changed[k] = change{r, !waits}
}

func (s *shelf) remove(k key) {
	if s.changed[k].isNew {
		delete(s.changed, k)
	} else {
		s.changed[k] = change{}
	}
}

// put is for the tables of frames, which are only ever scanned.
func (s *shelf) put(k key, frames []byte) { s.note(s.batch.Set(s.bytes(k), frames, nil)) }

func (s *shelf) clear(t table) {
	s.note(s.batch.DeleteRange([]byte(s.prefix+string(t)), s.bytes(t.end()), nil))
}

// cut returns the changes as one batch, and starts the next.
func (s *shelf) cut() *pebble.Batch {
	for k, c := range s.changed {
		if c.record == nil {
			s.note(s.batch.Delete(s.bytes(k), nil))
			continue
		}
		s.valueRoom = appendRecord(s.valueRoom[:0], c.record)
		s.put(k, s.valueRoom)
	}
	if len(s.changed) > usualChanges { // a map that has been large is slow to go through
		s.changed = make(map[key]change, usualChanges)
	} else {
		clear(s.changed)
	}
	batch := s.batch
	s.batch = s.db.NewBatch()
	return batch
}

const usualChanges = 256

// scan visits a table from a key on, for as long as visit says. It sees only what has been written.
func (s *shelf) scan(from key, visit func(key, []byte) bool) {
	records, err := s.db.NewIter(&pebble.IterOptions{LowerBound: []byte(s.prefix + string(from)), UpperBound: []byte(s.prefix + string(from.table().end()))})
	if s.note(err); err != nil {
		return
	}
	for more := records.First(); more && s.err == nil; {
		more = visit(key(records.Key()[len(s.prefix):]), records.Value()) && records.Next()
	}
	s.note(records.Close())
}

// each is scan for all of a table's records.
func each[T any, R recordOf[T]](s *shelf, t table, visit func(key, *T)) {
	s.scan(t.key(), func(k key, data []byte) bool {
		r := R(new(T))
		if s.note(readRecord(data, r)); s.err == nil {
			visit(k, r)
		}
		return true
	})
}
