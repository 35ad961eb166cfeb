package native

import (
	"slices"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// tape is a market's trade feed. The hub has one for each market with a subscriber.
type tape struct {
	subscribers []*connection
	staged      []byte
}

// stage does nothing on a nil tape.
func (t *tape) stage(stamp message.Stamp, event []byte) {
	if t != nil {
		t.staged = frame.Finish(append(frame.BeginEvent(t.staged, frame.TypeTrade, stamp, 0), event...), len(t.staged))
	}
}

func (h *hub) sendTapes() {
	for _, t := range h.tapes {
		if len(t.staged) == 0 {
			continue
		}
		for _, c := range t.subscribers {
			c.send(t.staged)
		}
		t.staged = reuse(t.staged)
	}
}

func (h *hub) joinTape(c *connection, market message.Market) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.tapes[market] == nil {
		h.tapes[market] = new(tape)
	}
	if t := h.tapes[market]; !slices.Contains(t.subscribers, c) {
		t.subscribers = append(t.subscribers, c)
	}
}

func (h *hub) leaveTapes(c *connection) {
	for market, t := range h.tapes {
		if t.subscribers = without(t.subscribers, c); len(t.subscribers) == 0 {
			delete(h.tapes, market)
		}
	}
}
