package wire

import "unsafe"

// RunBytes is how many bytes the writing of a Run can touch, however short it is.
const RunBytes = 48

// Run is some fields that are encoded once, and written often. Most runs are short, and
// three moves of a fixed size copy one with no call and no branch on its length.
type Run struct {
	size int
	head [RunBytes / 16][16]byte
	tail []byte
}

func (r *Run) bytes() *[RunBytes]byte { return (*[RunBytes]byte)(unsafe.Pointer(&r.head)) }

// Set copies the run's bytes.
func (r *Run) Set(encoded []byte) {
	inHead := copy(r.bytes()[:], encoded)
	r.size, r.tail = len(encoded), append(r.tail[:0], encoded[inHead:]...)
}

// IsText reports whether a run of one text has that text in its head.
func (r *Run) IsText(text string) bool {
	return len(text) < RunBytes && r.size == len(text)+1 && string(r.bytes()[1:][:len(text)]) == text
}

// Run writes a run. There must be room for it, and for RunBytes at least.
func (w Writer) Run(r *Run) Writer {
	to := (*[RunBytes / 16][16]byte)(w.at)
	to[0] = r.head[0]
	to[1] = r.head[1]
	to[2] = r.head[2]
	if r.size > RunBytes {
		copy((*[1 << 16]byte)(w.at)[RunBytes:r.size:r.size], r.tail)
	}
	return Writer{unsafe.Add(w.at, r.size)}
}
