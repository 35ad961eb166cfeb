package native

import (
	"context"
	"sync"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
)

// keptBytes is the largest buffer that a connection keeps once a burst is over.
const keptBytes = 1 << 20

// largeBytes is less than a slice of a mass ending.
const largeBytes = 128 << 10

// outbox holds the frames that wait for a connection's writer.
//
// It is full by what already waits, whatever the size of what is offered. So a
// reader that keeps up is never dropped for one large piece, such as the picture
// of a whole market.
type outbox struct {
	limit           int
	filled, emptied wait.Bell

	mutex   sync.Mutex
	waiting []byte
	taken   bool // the writer has frames in hand
	closed  bool
}

func newOutbox(limit int) *outbox {
	return &outbox{limit: limit, filled: wait.NewBell(), emptied: wait.NewBell()}
}

// put returns a logout if the outbox is full. It has then closed with that logout
// in place of what waited, since nothing else may follow a gap.
func (o *outbox) put(frames []byte) *frame.Logout {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	switch {
	case o.closed || len(frames) == 0:
		return nil
	case len(o.waiting) >= o.limit:
		logout := frame.Logoutf(frame.CodeSlow, "the client fell more than %d bytes behind in reading", o.limit)
		o.waiting, o.closed = logout.Append(nil), true
		return logout
	}
	o.waiting = append(o.waiting, frames...)
	o.filled.Ring()
	return nil
}

// bypass offers frames to write, if none are before them, and reports whether it took them.
func (o *outbox) bypass(frames []byte, write func([]byte) bool) bool {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return len(frames) > 0 && len(o.waiting) == 0 && !o.taken && !o.closed && write(frames)
}

// isTooMuch reports whether one batch has more for a reader than it can be expected to keep up with:
// half an outbox, or a large part that comes while the last ones still wait.
func (o *outbox) isTooMuch(staged int) bool {
	if staged < min(largeBytes, o.limit/2) {
		return false
	}
	o.mutex.Lock()
	defer o.mutex.Unlock()
	return staged+len(o.waiting) >= o.limit/2
}

// close ends the outbox, with a logout unless that is nil.
func (o *outbox) close(logout *frame.Logout) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	if !o.closed && logout != nil {
		o.waiting = logout.Append(o.waiting)
	}
	o.closed = true
	o.filled.Ring()
}

// take swaps what waits for a buffer that the writer has finished with.
func (o *outbox) take(spare []byte) (frames []byte, last bool) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	frames, o.waiting = o.waiting, reuse(spare)
	o.taken = true
	o.emptied.Ring()
	return frames, o.closed
}

// written says that the writer has finished with what it took.
func (o *outbox) written() {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	o.taken = false
}

// awaitRoom paces what can wait, so that it leaves most of the outbox to what cannot.
func (o *outbox) awaitRoom(ctx context.Context) error {
	for {
		o.mutex.Lock()
		room := len(o.waiting) < min(writeBytes, o.limit/4)
		o.mutex.Unlock()
		if room {
			return context.Cause(ctx)
		}
		if err := o.emptied.Await(ctx); err != nil {
			return err
		}
	}
}

// reuse empties a buffer, and lets go of one that is large and was little used.
func reuse(buffer []byte) []byte {
	if cap(buffer) > keptBytes && len(buffer) < cap(buffer)/64 {
		return nil
	}
	return buffer[:0]
}
