package tagvalue

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"slices"
	"strconv"
)

const (
	// BeginString names the version of FIX.
	BeginString = "FIX.4.4"
	// MaxBodyBytes is the longest body that is taken. A longer one is read only to be rejected.
	MaxBodyBytes = 16 << 10

	maxFrameBytes = 1 << 20
	maxHeadBytes  = 40 // of BeginString and BodyLength together
	readBytes     = 32 << 10
	trailerBytes  = len("10=000\x01")
)

var (
	frameStart   = []byte("8=FIX")
	trailerStart = []byte("\x0110=")
)

// ErrGarbled is wrapped by the error for bytes that are not a message.
var ErrGarbled = errors.New("a garbled message")

// Scanner cuts a stream into frames. What lies between them comes as pieces too, which Parse finds garbled.
type Scanner struct {
	buffer []byte
	start  int
}

// Fill reads once. The frames that Next has given are then no longer good.
func (s *Scanner) Fill(r io.Reader) error {
	s.buffer, s.start = slices.Grow(s.buffer[:copy(s.buffer, s.buffer[s.start:])], readBytes), 0
	n, err := r.Read(s.buffer[len(s.buffer) : len(s.buffer)+readBytes])
	if s.buffer = s.buffer[:len(s.buffer)+n]; n > 0 {
		return nil // an error comes again
	}
	return err
}

// Next returns nil until a whole piece has come.
func (s *Scanner) Next() []byte {
	input := s.buffer[s.start:]
	size := measure(input, MaxBodyBytes)
	if s.start += size; size == 0 {
		return nil
	}
	return input[:size]
}

// Frames splits the frames that this package has written.
func Frames(written []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for len(written) > 0 {
			size := measure(written, len(written))
			if size == 0 || !yield(written[:size]) {
				return
			}
			written = written[size:]
		}
	}
}

// measure returns the size of the first piece, or 0. A frame ends with the first CheckSum from where
// its BodyLength points, so a wrong length costs no more than the messages that it covers.
func measure(input []byte, trusted int) int {
	if !bytes.HasPrefix(input, frameStart) {
		if at := bytes.Index(input, frameStart); at >= 0 {
			return at
		}
		return max(len(input)-len(frameStart)+1, 0)
	}
	body, length, whole := readHead(input)
	switch {
	case !whole:
		return 0
	case body == 0:
		return len(frameStart)
	case length > trusted:
		length = 0
	}
	if from := body + length - 1; from < len(input) {
		if at := bytes.Index(input[from:], trailerStart); at >= 0 {
			if end := bytes.IndexByte(input[from+at+1:], SOH); end >= 0 {
				return from + at + 1 + end + 1
			}
		}
	}
	if len(input) > maxFrameBytes {
		return len(frameStart)
	}
	return 0
}

// readHead returns where the body begins, or 0 if the second field is not a BodyLength.
func readHead(input []byte) (body, length int, whole bool) {
	head := input[:min(len(input), maxHeadBytes)]
	first, rest, _ := bytes.Cut(head, []byte{SOH})
	second, rest, ended := bytes.Cut(rest, []byte{SOH})
	if !ended {
		return 0, 0, len(head) == maxHeadBytes
	}
	digits, named := bytes.CutPrefix(second, []byte("9="))
	n, err := strconv.ParseUint(string(digits), 10, 31)
	if !named || err != nil || bytes.Count(first, []byte{'='}) != 1 {
		return 0, 0, true
	}
	return len(head) - len(rest), int(n), true
}

// Seal appends a frame around a message, from its MsgType on.
func Seal(b, content []byte) []byte {
	start := len(b)
	b = strconv.AppendInt(append(b, "8="+BeginString+"\x019="...), int64(len(content)), 10)
	b = append(append(b, SOH), content...)
	return appendTrailer(b, b[start:])
}

func appendTrailer(b, before []byte) []byte {
	var sum byte
	for _, c := range before {
		sum += c
	}
	return append(b, '1', '0', '=', '0'+sum/100, '0'+sum/10%10, '0'+sum%10, SOH)
}

// unseal returns where a frame's MsgType begins, and where its CheckSum does.
func unseal(frame []byte) (body, end int, err error) {
	if !bytes.HasPrefix(frame, frameStart) {
		return 0, 0, garbled("it does not begin with BeginString (8)")
	}
	body, length, _ := readHead(frame)
	end = len(frame) - trailerBytes
	var trailer [trailerBytes]byte
	switch {
	case body == 0 || body+length != end || frame[end-1] != SOH:
		return 0, 0, garbled("its BodyLength (9) is wrong")
	case !bytes.Equal(frame[end:], appendTrailer(trailer[:0], frame[:end])):
		return 0, 0, garbled("its CheckSum (10) is wrong")
	case !bytes.HasPrefix(frame[body:], []byte("35=")):
		return 0, 0, garbled("its third field is not MsgType (35)")
	}
	return body, end, nil
}
