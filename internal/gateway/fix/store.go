package fix

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"

	"github.com/cockroachdb/pebble/v2"
)

// table is the byte that follows a session's prefix in a key.
type table string

const (
	tableNextSender table = "S"
	tableNextTarget table = "T"
	tableProgress   table = "P"
	tableSent       table = "m" // by MsgSeqNum
	tableOutbox     table = "x" // in order of sending
	tableRequests   table = "q" // by the number of the command on the link
	tableOrders     table = "o" // by the firm's id
	tableNames      table = "c" // by ClOrdID
	tableTrades     table = "t" // by the venue's number
	tableRFQs       table = "r" // by the venue's number
)

// shelf is one session's part of the database.
type shelf struct {
	db     *pebble.DB
	prefix string
}

// key names a record within a shelf.
type key string

func (t table) key() key { return key(t) }

func (t table) named(name string) key { return key(string(t) + name) }

func numbered[N ~int | ~uint64](t table, n N) key {
	return key(binary.BigEndian.AppendUint64([]byte(t), uint64(n)))
}

func (k key) number() uint64 { return binary.BigEndian.Uint64([]byte(k[1:])) }

func (t table) end() key { return key([]byte{t[0] + 1}) }

func (s shelf) bytes(k key) []byte { return []byte(s.prefix + string(k)) }

// change is a set of writes that happen together or not at all. It keeps its first error for commit.
type change struct {
	shelf
	batch *pebble.Batch
	err   error
}

func (s shelf) begin() *change { return &change{shelf: s, batch: s.db.NewIndexedBatch()} }

func (c *change) note(err error) { c.err = cmp.Or(c.err, err) }

// load returns nil if there is no such record.
func load[T any](c *change, k key) *T {
	data, closer, err := c.batch.Get(c.bytes(k))
	if err != nil {
		if !errors.Is(err, pebble.ErrNotFound) {
			c.note(err)
		}
		return nil
	}
	record := new(T)
	c.note(cmp.Or(json.Unmarshal(data, record), closer.Close()))
	return record
}

func loadOr[T any](c *change, k key, fallback T) T {
	if record := load[T](c, k); record != nil {
		return *record
	}
	return fallback
}

func save[T any](c *change, k key, record T) {
	data, err := json.Marshal(record)
	c.note(cmp.Or(err, c.batch.Set(c.bytes(k), data, nil)))
}

func (c *change) remove(k key) { c.note(c.batch.Delete(c.bytes(k), nil)) }

// scan visits the keys from one up to another, as they were when it began.
func (c *change) scan(from, before key, visit func(key, []byte) error) {
	records, err := c.batch.NewIter(&pebble.IterOptions{LowerBound: c.bytes(from), UpperBound: c.bytes(before)})
	if c.note(err); err != nil {
		return
	}
	for records.First(); records.Valid() && c.err == nil; records.Next() {
		c.note(visit(key(records.Key()[len(c.prefix):]), records.Value()))
	}
	c.note(records.Close())
}

func each[T any](c *change, t table, from key, visit func(key, *T)) {
	c.scan(from, t.end(), func(k key, data []byte) error {
		record := new(T)
		err := json.Unmarshal(data, record)
		if err == nil {
			visit(k, record)
		}
		return err
	})
}

func (c *change) commit(options *pebble.WriteOptions) error {
	if c.err == nil && !c.batch.Empty() {
		c.note(c.batch.Commit(options))
	}
	return cmp.Or(c.err, c.batch.Close())
}
