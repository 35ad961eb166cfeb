package native

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
)

const (
	// maxReplays bounds the private copies of the venue.
	maxReplays = 2
	// replayTurn is how long a replay may keep others waiting, from its first event.
	replayTurn = 5 * time.Second
)

var errTurnOver = errors.New("others are waiting to replay")

type replaySlots struct {
	slots   wait.Semaphore
	waiting atomic.Int32
}

// keepUp brings the connection's events up to the present whenever they are not:
// after the login, and after a batch too large for the outbox.
func (c *connection) keepUp() {
	for {
		err := c.catchUp()
		if err == nil {
			err = c.fellBehind.Await(c.life)
		}
		if c.life.Err() != nil || c.server.node.Err() != nil {
			return
		}
		if errors.Is(err, journal.ErrArchived) {
			c.stop(frame.Logoutf(frame.CodeArchived, "%s: ask for later events, and the operator for these", err))
			return
		}
		if err != nil {
			c.server.log.Error("could not give a client its past events", "user", c.login.User, "link", c.login.Link, "cause", err)
			c.stop(frame.Logoutf(frame.CodeInternal, "the venue could not read its past events; its log has the cause"))
			return
		}
	}
}

// awaitLive gives the catching up a moment to finish.
func (c *connection) awaitLive() {
	ctx, cancel := context.WithTimeout(c.life, linger)
	defer cancel()
	for !c.live.Load() {
		if c.joined.Await(ctx) != nil {
			return
		}
	}
}

// catchUp reads only what the hub has published. So a change to the user has
// closed the outbox before any later event can reach it.
func (c *connection) catchUp() error {
	var buffer []byte
	for {
		events, last, joined := c.server.hub.recallOrJoin(c, buffer[:0])
		if !joined && last == 0 {
			events, last = c.server.prelude.recall(events, c.events.next.Seq)
		}
		buffer = events
		var err error
		switch {
		case joined:
			return nil
		case last == 0:
			err = c.replay()
		default:
			err = c.feed(last, events)
		}
		if err != nil {
			return err
		}
	}
}

func (c *connection) replay() error {
	s := c.server
	s.replays.waiting.Add(1)
	err := s.replays.slots.Acquire(c.life)
	s.replays.waiting.Add(-1)
	if err != nil {
		return err
	}
	defer s.replays.slots.Release()
	var began time.Time
	err = s.node.Replay(c.life, c.events.next.Seq, s.hub.lastPublished(), func(last message.Seq, events []byte) error {
		if began.IsZero() {
			began = time.Now()
		} else if s.replays.waiting.Load() > 0 && time.Since(began) > replayTurn {
			return errTurnOver
		}
		return c.feed(last, events)
	})
	if errors.Is(err, errTurnOver) {
		return nil
	}
	return err
}

// feed sends the connection its part of some past records, as fast as it reads.
func (c *connection) feed(last message.Seq, events []byte) error {
	for r := range venue.Records(events) {
		if logout := c.events.take(&r); logout != nil {
			return logout
		}
		if len(c.events.staged) >= min(writeBytes, c.outbox.limit/4) {
			if err := c.sendPaced(); err != nil {
				return err
			}
		}
	}
	c.events.complete(last)
	if err := c.sendPaced(); err != nil {
		return err
	}
	c.caughtUpTo.Store(uint64(last))
	return nil
}

func (c *connection) sendPaced() error {
	if len(c.events.staged) == 0 {
		return context.Cause(c.life)
	}
	err := c.outbox.awaitRoom(c.life)
	if err == nil {
		c.sendStaged()
	}
	return err
}
