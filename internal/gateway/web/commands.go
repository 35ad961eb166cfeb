package web

import (
	"encoding/json"
	"net/http"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/message"
)

const (
	commandLink = native.LocalLinks
	keyHeader   = "Idempotency-Key"
	maxKeyBytes = 128
	// maxStopEvents keeps the answer to a kill switch prompt, under rules that give all its events at once.
	maxStopEvents = 20_000
)

// outcome holds the events that a command caused, as its sender may see them.
type outcome struct {
	Events    []json.RawMessage `json:"events"`
	Truncated bool              `json:"truncated,omitempty"`
}

func serveCommand(c *call) error {
	key, keyed := c.r.Header.Get(keyHeader), len(c.r.Header.Values(keyHeader))
	if keyed > 1 || keyed == 1 && (key == "" || len(key) > maxKeyBytes) {
		return failure(http.StatusBadRequest, "give one %s, of 1 to %d bytes", keyHeader, maxKeyBytes)
	}
	command, err := c.command()
	if err != nil {
		return err
	}
	if len(command.Append(nil)) > frame.MaxCommandBytes {
		return failure(http.StatusRequestEntityTooLarge, "in binary, a command is at most %d bytes long", frame.MaxCommandBytes)
	}
	var mark mark
	if key != "" {
		if err := c.recoverKeys(); err != nil {
			return err
		}
		mark = markOf(key, command)
	}
	a := c.accountOf(c.user)
	if err := a.sending.Acquire(c.ctx); err != nil {
		return err
	}
	defer a.sending.Release()
	answer, err := c.applyOnce(a, mark, command)
	if err != nil {
		return err
	}
	return c.answer(answer)
}

// applyOnce sends a command, unless its key has been used. Either way its answer is read from the venue's events.
func (c *call) applyOnce(a *account, mark mark, command message.Command) (outcome, error) {
	earlier, used := a.keys.find(mark)
	if l := a.takeLink(); l != nil && !used {
		l.tieTo(c.ctx)
		l.socket.Renew(uint64(mark))
		return a.apply(l, mark, command, l.write)
	} else if l != nil {
		l.close() // a repeat reads from an earlier position
	}
	if used { // it sends no command for the native gateway to charge, and yet its login is journaled
		if err := c.gateway.Pace(c.ctx, c.account); err != nil {
			return outcome{}, err
		}
	}
	l, err := c.logIn(commandLink, uint64(mark), frame.Position{Seq: earlier.from})
	if err != nil {
		return outcome{}, err
	}
	a.keys.settle(l.welcome.Last)
	if earlier, used = a.keys.find(mark); !used {
		return a.apply(l, mark, command, l.send)
	}
	defer l.close() // or a later command on it would seem to have this key
	if earlier.mark != mark {
		return outcome{}, failure(http.StatusConflict, "the %s has been used for a different command", keyHeader)
	}
	c.w.Header().Set("Idempotent-Replayed", "true")
	l.send(nil)
	return l.answerTo(earlier.number, command)
}

// apply sends a link's next command, and then keeps the link or closes it.
func (a *account) apply(l *link, mark mark, command message.Command, send func(frames []byte)) (outcome, error) {
	l.welcome.Last++
	a.keys.add(use{mark, l.welcome.Last, l.welcome.Seq + 1})
	send(frame.AppendCommand(nil, l.welcome.Last, command))
	answer, err := l.answerTo(l.welcome.Last, command)
	_, stops := command.(*message.KillSwitch) // only a connection's first goes ahead of its firm's share
	if err == nil && !stops && l.untie() {
		a.idle = keep(l)
	} else {
		l.close()
	}
	return answer, err
}

func (l *link) answerTo(number message.Number, command message.Command) (outcome, error) {
	_, stops := command.(*message.KillSwitch)
	answer := outcome{Events: []json.RawMessage{}}
	err := l.eachEvent(number, func(e frame.Event) (bool, error) {
		if answer.Truncated = stops && len(answer.Events) == maxStopEvents; answer.Truncated {
			return false, nil
		}
		text, err := eventJSON(e)
		answer.Events = append(answer.Events, text)
		return true, err
	})
	return answer, err
}

// eachEvent gives take the events that a command of the link has caused, for as long as it wants more.
func (l *link) eachEvent(number message.Number, take func(frame.Event) (more bool, err error)) error {
	for seq := message.Seq(0); ; {
		f, err := l.next()
		if err != nil {
			return err
		}
		if f.Type == frame.TypeAck {
			if ack, err := frame.ParseAck(f.Body); err != nil || ack.Number >= number {
				l.welcome.Seq = max(l.welcome.Seq, ack.Seq)
				return err
			}
		}
		if f.Type != frame.TypeEvent {
			continue
		}
		e, err := frame.ParseEvent(f.Body)
		if err != nil || seq != 0 && e.Seq > seq { // a retry need not catch up with the present
			return err
		}
		if e.Number == number {
			if more, err := take(e); err != nil || !more {
				return err
			}
			seq = e.Seq
		}
	}
}
