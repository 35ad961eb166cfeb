package client

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

func (c *Client) read(conn *connection) error {
	for {
		f, ok, err := conn.frames.Next()
		switch {
		case err != nil:
			return broken(err)
		case !ok:
			if err := c.fill(conn); err != nil {
				return fmt.Errorf("lost the connection to %s: %w", conn.address, err)
			}
		case f.Type == frame.TypeLogout:
			return parseLogout(f.Body)
		default:
			if f.Type == frame.TypeHeartbeat {
				conn.noteBeat()
			}
			if err := c.handle(f); err != nil {
				return broken(err)
			}
		}
	}
}

// fill waits for more from the venue, and asks what has become of the connection if that is slow to come.
func (c *Client) fill(conn *connection) error {
	began, patience, overdue := time.Now(), frame.SilentBeats*conn.heartbeat, conn.heartbeat+quietTime
	doubt := min(conn.doubt, overdue)
	if c.nodes.isOnly(conn.address) {
		doubt = overdue
	}
	if err := conn.fillBy(began.Add(min(doubt, patience))); doubt >= patience || !errors.Is(err, os.ErrDeadlineExceeded) {
		return err
	}
	ctx, stop := context.WithCancelCause(c.life)
	defer stop(nil)
	leave := func() { stop(errForsaken); conn.close() }
	(&inquiry{client: c, known: c.nodes, overdue: began.Add(overdue), leave: leave, asked: map[string]bool{}}).start(ctx, conn.address)
	err := conn.fillBy(began.Add(patience))
	if err != nil && errors.Is(context.Cause(ctx), errForsaken) {
		return errForsaken
	}
	conn.doubt = 2 * doubt // a leader of the first release is this quiet whenever it is idle
	return err
}

func (conn *connection) fillBy(deadline time.Time) error {
	if err := conn.socket.SetReadDeadline(deadline); err != nil {
		return err
	}
	return conn.frames.Fill()
}

func (conn *connection) noteBeat() {
	if time.Since(conn.lastBeat) < quietTime {
		conn.doubt = quietTime
	}
	conn.lastBeat = time.Now()
}

func (c *Client) handle(f frame.Frame) error {
	switch f.Type {
	case frame.TypeEvent:
		return c.onEvent(f.Body)
	case frame.TypeAck:
		ack, err := frame.ParseAck(f.Body)
		if err != nil {
			return err
		}
		return c.advance(ack)
	case frame.TypeHeartbeat:
		seq, err := frame.ParseHeartbeat(f.Body)
		if err != nil {
			return err
		}
		return c.advance(frame.Ack{Seq: seq})
	case frame.TypeSubscribed:
		return c.onSubscribed(f.Body)
	case frame.TypeRecapped:
		return c.onRecapped(f.Body)
	case frame.TypeDepth:
		return c.onDepth(f.Body)
	case frame.TypeTrade:
		return c.onTrade(f.Body)
	default:
		return nil // from a later version
	}
}

func (c *Client) onEvent(body []byte) error {
	f, err := frame.ParseEvent(body)
	if err != nil {
		return err
	}
	if c.next.Passed(f.Stamp) {
		return fmt.Errorf("event %d.%d is out of order", f.Seq, f.Index)
	}
	collect := f.Number != 0 && c.collecting.Load() > 0
	if collect || c.config.OnEvent != nil {
		decoded, err := decode(f.Event)
		if err != nil {
			return err
		}
		if decoded != nil {
			c.deliver(Event{f.Stamp, f.Number, decoded}, collect)
		}
	}
	c.next = frame.AfterEvent(f.Stamp)
	return nil
}

// decode returns nil for a type of event from a later version.
func decode(data []byte) (message.Event, error) {
	event, err := message.DecodeEvent(data)
	if errors.Is(err, message.ErrUnknownType) {
		return nil, nil
	}
	return event, err
}

func (c *Client) deliver(event Event, collect bool) {
	if collect {
		c.mutex.Lock()
		if events, wanted := c.answers[event.Number]; wanted {
			c.answers[event.Number] = append(events, event)
		}
		c.mutex.Unlock()
	}
	if c.config.OnEvent != nil {
		c.config.OnEvent(event)
	}
}

func (c *Client) advance(ack frame.Ack) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if ack.Number > c.window.last {
		return fmt.Errorf("it acknowledged command %d, which has not been sent", ack.Number)
	}
	if ack.Seq >= c.next.Seq {
		c.next = frame.AfterCommand(ack.Seq)
	}
	c.position = c.next
	c.acknowledged = max(c.acknowledged, ack.Number)
	c.window.drop(ack.Number)
	if c.progress != nil {
		close(c.progress)
		c.progress = nil
	}
	return nil
}
