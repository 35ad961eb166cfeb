package fix

import (
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/quickfixgo/quickfix"
)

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
