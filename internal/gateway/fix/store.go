package fix

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/quickfixgo/quickfix"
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

// messageStore is quickfixgo's view of a shelf: the sequence numbers, and what has been sent.
type messageStore struct {
	shelf
	sender, target atomic.Int64
	// leaving is the outbox entry that the next saved message stands for. The
	// engine's send lock covers it, from ToApp to the save.
	leaving key
	// awaitPeer holds a resend to the peer's pace, or a long one would overflow the backlog.
	awaitPeer func() error
}

func openMessageStore(s shelf, awaitPeer func() error) (*messageStore, error) {
	store, c := &messageStore{shelf: s, awaitPeer: awaitPeer}, s.begin()
	store.sender.Store(loadOr[int64](c, tableNextSender.key(), 1))
	store.target.Store(loadOr[int64](c, tableNextTarget.key(), 1))
	return store, c.commit(pebble.NoSync)
}

func (m *messageStore) Create(quickfix.SessionID) (quickfix.MessageStore, error) { return m, nil }

func (m *messageStore) NextSenderMsgSeqNum() int { return int(m.sender.Load()) }
func (m *messageStore) NextTargetMsgSeqNum() int { return int(m.target.Load()) }

func (m *messageStore) IncrNextSenderMsgSeqNum() error {
	return m.SetNextSenderMsgSeqNum(m.NextSenderMsgSeqNum() + 1)
}

func (m *messageStore) IncrNextTargetMsgSeqNum() error {
	return m.SetNextTargetMsgSeqNum(m.NextTargetMsgSeqNum() + 1)
}

func (m *messageStore) SetNextSenderMsgSeqNum(next int) error { return m.advance(m.begin(), next) }

// sync makes all earlier writes durable. The relay calls it before each write to
// the peer, so messages that wait together share one.
func (m *messageStore) sync() error { return m.db.LogData(nil, pebble.Sync) }

func (m *messageStore) advance(c *change, next int) error {
	save(c, tableNextSender.key(), next)
	err := c.commit(pebble.NoSync)
	if err == nil {
		m.sender.Store(int64(next))
	}
	return err
}

// SetNextTargetMsgSeqNum need not sync: a message that did anything has synced its own number.
func (m *messageStore) SetNextTargetMsgSeqNum(next int) error {
	c := m.begin()
	save(c, tableNextTarget.key(), next)
	m.target.Store(int64(next))
	return c.commit(pebble.NoSync)
}

func (m *messageStore) SaveMessage(seq int, frame []byte) error {
	return m.db.Set(m.bytes(numbered(tableSent, seq)), frame, pebble.NoSync)
}

// SaveMessageAndIncrNextSenderMsgSeqNum moves a message from the outbox to its number in one write.
func (m *messageStore) SaveMessageAndIncrNextSenderMsgSeqNum(seq int, frame []byte) error {
	c := m.begin()
	if !typeOf(frame).isPassing() {
		c.note(c.batch.Set(m.bytes(numbered(tableSent, seq)), frame, nil))
	}
	if m.leaving != "" {
		c.remove(m.leaving)
		m.leaving = ""
	}
	return m.advance(c, seq+1)
}

func (m *messageStore) IterateMessages(first, last int, visit func([]byte) error) error {
	if first = max(first, 1); last < first {
		return nil
	}
	c, reached := m.begin(), 0
	c.scan(numbered(tableSent, first), numbered(tableSent, last+1), func(k key, frame []byte) error {
		if err := m.awaitPeer(); err != nil {
			return err
		}
		reached = int(k.number())
		return visit(append([]byte(nil), frame...))
	})
	if c.err == nil && reached != last { // the engine fills a gap only up to a message that it is shown
		c.note(visit(newBody(msgHeartbeat, nil).frame(fields{tagMsgSeqNum: decimal(last)})))
	}
	return c.commit(pebble.NoSync)
}

func (m *messageStore) GetMessages(first, last int) (frames [][]byte, err error) {
	err = m.IterateMessages(first, last, func(frame []byte) error {
		frames = append(frames, frame)
		return nil
	})
	return frames, err
}

func (m *messageStore) Reset() error {
	c := m.begin()
	c.note(c.batch.DeleteRange(m.bytes(tableSent.key()), m.bytes(tableSent.end()), nil))
	save(c, tableNextTarget.key(), 1)
	m.target.Store(1)
	return m.advance(c, 1)
}

// Sessions have no schedule, so the engine has no use for a creation time.
func (*messageStore) CreationTime() time.Time   { return time.Time{} }
func (*messageStore) SetCreationTime(time.Time) {}
func (*messageStore) Refresh() error            { return nil }
func (*messageStore) Close() error              { return nil }

// databaseLog keeps Pebble's own handling of a fatal error, which ends the process.
type databaseLog struct {
	pebble.Logger
	log *slog.Logger
}

func (databaseLog) Infof(string, ...any) {}

func (d databaseLog) Errorf(format string, values ...any) {
	d.log.Error("the FIX store reports an error", "cause", fmt.Sprintf(format, values...))
}
