package web

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/message"
)

// maxStreamsOfUser is a share of the links that a user may ever have.
const maxStreamsOfUser = 16

// stream turns a link's frames into server-sent events. An id is the position to resume from.
type stream struct {
	out      *bufio.Writer
	control  *http.ResponseController
	patience time.Duration // for each write
	next     frame.Position
	epoch    message.Epoch
}

func serveStream(c *call) error {
	start, err := c.streamStart()
	if err != nil {
		return err
	}
	from := start.Position
	name, release, err := c.streamLink()
	if err != nil {
		return err
	}
	defer release()
	l, err := c.logIn(name, 0, from)
	if err != nil {
		return err
	}
	defer l.close()
	var requests []byte
	for _, market := range c.query.markets {
		requests = frame.Subscribe{Levels: uint16(c.query.Levels), Topic: frame.Topic{Market: market, Participant: c.query.Participant}}.Append(requests)
	}
	l.send(requests)
	if from.Seq == 0 {
		from = frame.AfterCommand(l.welcome.Seq)
	}
	c.w.Header().Set("Content-Type", "text/event-stream")
	c.w.Header().Set("X-Accel-Buffering", "no")
	if c.r.Method != http.MethodHead {
		(&stream{bufio.NewWriter(c.w), http.NewResponseController(c.w), c.server.config.limits.write, from, start.epoch}).relay(l)
	}
	return nil
}

func (c *call) streamLink() (name message.Label, release func(), err error) {
	streams := &c.accountOf(c.user).streams
	for i := range streams {
		if streams[i].CompareAndSwap(false, true) {
			return message.Label(fmt.Sprintf("%s-stream-%d", native.LocalLinks, i+1)), func() { streams[i].Store(false) }, nil
		}
	}
	return "", nil, failure(http.StatusTooManyRequests, "a user may have at most %d streams at once", maxStreamsOfUser)
}

func (s *stream) relay(l *link) {
	err := s.heartbeat(s.next.Seq - 1)
	for err == nil {
		var f frame.Frame
		if f, err = l.nextOr(s.flush); err == nil {
			err = s.take(f)
		}
	}
	if s.writeJSON("end", explain(err)) == nil {
		_ = s.flush() // the client may be what went
	}
}

func (s *stream) take(f frame.Frame) error {
	switch f.Type {
	case frame.TypeEvent, frame.TypeTrade:
		return s.event(f)
	case frame.TypeDepth:
		return s.depth(f.Body)
	case frame.TypeHeartbeat:
		seq, err := frame.ParseHeartbeat(f.Body)
		if err != nil {
			return err
		}
		return s.heartbeat(seq)
	case frame.TypeSubscribed:
		answer, err := frame.ParseSubscribed(f.Body)
		if err != nil {
			return err
		}
		return s.writeJSON("subscribed", struct {
			Market  message.Market `json:"market"`
			Refusal message.Note   `json:"refusal,omitempty"`
		}{answer.Market, answer.Refusal})
	default:
		return nil
	}
}

func (s *stream) event(f frame.Frame) error {
	e, err := frame.ParseEvent(f.Body)
	if err != nil {
		return err
	}
	text, err := eventJSON(e)
	if err != nil {
		return err
	}
	if f.Type == frame.TypeTrade {
		return s.write("event: trade\n", text)
	}
	s.next = frame.AfterEvent(e.Stamp)
	return s.write(s.id(), text)
}

func (s *stream) depth(body []byte) error {
	d, err := frame.ParseDepth(body)
	if err != nil {
		return err
	}
	event, err := message.DecodeEvent(d.Event)
	if err != nil {
		return err
	}
	return s.write("event: depth\n", message.AppendJSON(nil, event))
}

func (s *stream) heartbeat(seq message.Seq) error {
	if seq >= s.next.Seq {
		s.next = frame.AfterCommand(seq)
	}
	return s.write(s.id()+"event: heartbeat\n", fmt.Appendf(nil, `{"seq":%d}`, seq))
}

func (s *stream) id() string { return fmt.Sprintf("id: %s\n", streamID{s.next, s.epoch}) }

func (s *stream) writeJSON(name string, data any) error {
	text, err := json.Marshal(data)
	if err != nil {
		return err
	}
	return s.write("event: "+name+"\n", text)
}

// write takes JSON, in which no text can end a line.
func (s *stream) write(fields string, data []byte) error {
	if err := s.control.SetWriteDeadline(time.Now().Add(s.patience)); err != nil {
		return err
	}
	_, err := fmt.Fprintf(s.out, "%sdata: %s\n\n", fields, data)
	return err
}

func (s *stream) flush() error {
	if err := s.out.Flush(); err != nil {
		return err
	}
	if err := s.control.Flush(); err != nil {
		return err
	}
	return s.control.SetWriteDeadline(time.Time{}) // heartbeats may be further apart
}
