// Package scenario reads files of commands, one JSON object to a line.
package scenario

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/input/textfile"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Line is one command of a scenario.
type Line struct {
	Command message.Command
	Time    message.Optional[unit.Time]
}

// Read passes each command to each, and skips blank lines and comments. Before it
// waits for more input it calls idle, so that a pipe is answered as it arrives.
// A line that cannot be read, or an error from each, ends it with NAME:LINE: cause.
func Read(name string, source io.Reader, each func(Line) error, idle func() error) error {
	return read(name, source, message.ParseCommand, each, idle)
}

type parser func(text []byte) (message.Command, message.Optional[unit.Time], error)

func read(name string, source io.Reader, parse parser, each func(Line) error, idle func() error) error {
	lines := bufio.NewScanner(&idleReader{textfile.NewReader(source), idle})
	lines.Buffer(make([]byte, 64<<10), jsonform.MaxBytes+len("\r\n"))
	number := 1
	for ; lines.Scan(); number++ {
		if lines.Err() != nil {
			break // what is left of the line was cut by the failure
		}
		if err := readLine(lines.Bytes(), parse, each); err != nil {
			return fmt.Errorf("%s:%d: %w", name, number, err)
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%s:%d: the line is too long (at most %d bytes)", name, number, jsonform.MaxBytes)
	} else if lines.Err() != nil {
		return fmt.Errorf("%s:%d: %w", name, number, lines.Err())
	}
	return nil
}

func readLine(text []byte, parse parser, each func(Line) error) error {
	text = bytes.TrimSpace(bytes.TrimPrefix(text, []byte(textfile.ByteOrderMark)))
	if bytes.IndexByte(text, '\r') >= 0 {
		// Otherwise a comment at the top of such a file would swallow all of it.
		return errors.New("lines end in a carriage return alone: save the file with LF or CRLF line ends")
	}
	if len(text) == 0 || text[0] == '#' {
		return nil
	}
	if text[0] == '[' || string(text) == "{" {
		return errors.New("a scenario has one whole JSON object on each line, with no array around them: jq -c can make it so")
	}
	command, at, err := parse(text)
	if err != nil {
		return err
	}
	return each(Line{command, at})
}

type idleReader struct {
	source io.Reader
	idle   func() error
}

func (r *idleReader) Read(p []byte) (int, error) {
	if err := r.idle(); err != nil {
		return 0, err
	}
	return r.source.Read(p)
}
