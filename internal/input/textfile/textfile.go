// Package textfile reads text files as editors and other systems save them.
package textfile

import (
	"bufio"
	"errors"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// NewReader returns r's text as UTF-8 without a byte-order mark. It reads
// UTF-8 and UTF-16, and waits for no more input than it must, so a pipe is
// read as it arrives.
func NewReader(r io.Reader) io.Reader { return &reader{source: bufio.NewReaderSize(r, 64<<10)} }

type reader struct {
	source *bufio.Reader
	text   io.Reader // nil until the encoding is known
}

func (r *reader) Read(p []byte) (int, error) {
	if r.text == nil {
		text, err := decode(r.source)
		if err != nil {
			return 0, err
		}
		r.text = text
	}
	return r.text.Read(p)
}

var errUTF32 = errors.New("the text is UTF-32: save it as UTF-8 or UTF-16")

func decode(source *bufio.Reader) (io.Reader, error) {
	// A failed Peek returns what there is, and the next Read meets the cause again.
	startsWith := func(prefix string) bool {
		head, _ := source.Peek(len(prefix))
		return string(head) == prefix
	}
	utf16 := func(order unicode.Endianness) io.Reader {
		return unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(source)
	}
	head, _ := source.Peek(2)
	if len(head) < 2 {
		return source, nil
	}
	// Our files start with ASCII, so without a mark a zero byte gives UTF-16 away.
	switch first, second := head[0], head[1]; {
	case first == 0 && second == 0, first == 0xff && startsWith("\xff\xfe\x00\x00"):
		return nil, errUTF32
	case first == 0xff && second == 0xfe, second == 0:
		return utf16(unicode.LittleEndian), nil
	case first == 0xfe && second == 0xff, first == 0:
		return utf16(unicode.BigEndian), nil
	case first == 0xef && startsWith(ByteOrderMark):
		_, err := source.Discard(len(ByteOrderMark))
		return source, err
	}
	return source, nil
}

// ByteOrderMark is the mark in UTF-8. Joining files leaves it inside a text.
const ByteOrderMark = "\ufeff"
