package client

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// maxWindowBytes bounds a window of unusually large commands.
const maxWindowBytes = 16 << 20

// window holds the frames of the commands that the venue is not known to have
// applied. It is both the queue for writing and the store for resending.
type window struct {
	applied, last message.Number // it holds the commands after applied, up to last
	frames        []byte
	head, unsent  int // where in frames the first command lies, and the first not yet written
}

func (w *window) count() int { return int(w.last - w.applied) }

func (w *window) full(commands int) bool {
	return w.count() >= commands || len(w.frames)-w.head >= maxWindowBytes
}

func (w *window) add(command message.Command) (message.Number, error) {
	frames := frame.AppendCommand(w.frames, w.last+1, command)
	if len(frames)-len(w.frames) > frame.HeaderBytes+frame.MaxClientBytes {
		return 0, fmt.Errorf("%s: the command is over the limit of %d bytes", command.Type(), frame.MaxCommandBytes)
	}
	w.frames = frames
	w.last++
	return w.last, nil
}

// drop forgets the commands up to a number, which is at most last.
func (w *window) drop(through message.Number) {
	for ; w.applied < through; w.applied++ {
		w.head += frame.Size(w.frames[w.head:])
	}
	w.unsent = max(w.unsent, w.head)
	if w.head > len(w.frames)/2 {
		w.frames = w.frames[:copy(w.frames, w.frames[w.head:])]
		w.head, w.unsent = 0, w.unsent-w.head
	}
}

func (w *window) hasUnsent() bool { return w.unsent < len(w.frames) }

func (w *window) appendUnsent(b []byte) []byte {
	b, w.unsent = append(b, w.frames[w.unsent:]...), len(w.frames)
	return b
}

// forget drops the commands that have not been applied.
func (w *window) forget() { w.last, w.frames, w.head = w.applied, w.frames[:0], 0 }

// rewind has everything written again.
func (w *window) rewind() { w.unsent = w.head }
