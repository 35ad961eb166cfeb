package native

import (
	"sync"

	"github.com/tenor/tenor/message"
)

// preludeCommands is about as many as a history holds the events of.
const preludeCommands = 500_000

// prelude is the history just before the server started. After a restart every
// client lacks a little of it, so the first to ask replays it for them all.
type prelude struct {
	after, last message.Seq
	history     func() *history
}

func (s *Server) newPrelude(last message.Seq) prelude {
	after := last - min(last, preludeCommands)
	return prelude{after, last, sync.OnceValue(func() *history {
		h := &history{ring: make([]byte, s.config.historyBytes), start: mark{seq: after}}
		err := s.node.Replay(s.life, after+1, last, func(last message.Seq, events []byte) error {
			h.add(last, events)
			return nil
		})
		if err != nil {
			return &history{start: mark{seq: last}} // each client's own replay meets the error, and reports it
		}
		return h
	})}
}

// recall is history.recall, for any from.
func (p prelude) recall(b []byte, from message.Seq) ([]byte, message.Seq) {
	if from <= p.after || from > p.last {
		return b, 0
	}
	return p.history().recall(b, from)
}
