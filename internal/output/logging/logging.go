// Package logging writes logs that are safe to show on a terminal, whatever a client sent.
package logging

import (
	"fmt"
	"io"
	"log/slog"
	"unicode"
)

// Format is how a log's records are written.
type Format string

// The formats: key=value, or one object to a line.
const (
	Text Format = "text"
	JSON Format = "json"
)

// MarshalText returns the format's name.
func (f Format) MarshalText() ([]byte, error) { return []byte(f), nil }

// UnmarshalText reads a format's name.
func (f *Format) UnmarshalText(text []byte) error {
	if *f = Format(text); *f != Text && *f != JSON {
		return fmt.Errorf("%.40q is not text or json", text)
	}
	return nil
}

// Logger returns a log in this format.
func (f Format) Logger(out io.Writer, level slog.Level) *slog.Logger {
	options := &slog.HandlerOptions{Level: level}
	if f == JSON {
		return slog.New(slog.NewJSONHandler(printableLog{out}, options))
	}
	return slog.New(slog.NewTextHandler(printableLog{out}, options))
}

// printableLog escapes what slog lets through to a terminal: DEL, and in JSON the
// C1 controls and those that reorder text. slog writes a whole record at a time.
type printableLog struct{ out io.Writer }

func (p printableLog) Write(record []byte) (int, error) {
	escaped := make([]byte, 0, len(record))
	for _, r := range string(record) {
		if r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = append(escaped, string(r)...)
		}
	}
	if _, err := p.out.Write(escaped); err != nil {
		return 0, err
	}
	return len(record), nil
}
