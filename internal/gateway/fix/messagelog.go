package fix

import (
	"cmp"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

const (
	messagesDir = "messages"
	logSuffix   = ".log"
)

type direction string

const (
	incoming direction = "in"
	outgoing direction = "out"
)

// messageLog has a line for each message, in a file for each day in UTC. It is for
// people: it is not synced, and trading goes on if it cannot be written.
type messageLog struct {
	dir    string // empty if there is to be no log
	keep   time.Duration
	clock  func() time.Time
	logger *slog.Logger

	mutex     sync.Mutex
	day       string
	file      *os.File
	isFailing bool
}

// lines is some of one session's, to be written together.
type lines struct {
	log   *messageLog
	id    identity
	way   direction
	at    time.Time
	head  []byte
	text  *[]byte
	count int
}

var linesRoom = sync.Pool{New: func() any { return new([]byte) }}

func (l *messageLog) begin(id identity, way direction) lines {
	return lines{log: l, id: id, way: way, at: l.clock()}
}

func (l *messageLog) addOne(id identity, way direction, frame []byte) {
	lines := l.begin(id, way)
	lines.add(frame)
	lines.finish()
}

func (l *lines) add(frame []byte) {
	if l.count++; l.log.dir == "" {
		return
	}
	if l.way == incoming {
		frame = tagvalue.Masked(frame)
	}
	l.addLine(frame)
}

// addGarbled leaves out the bytes, since a secret among them could not be told.
func (l *lines) addGarbled(size int, why error) {
	if l.log.dir != "" {
		l.addLine(fmt.Appendf(nil, "%d bytes ignored as %v", size, why))
	}
}

func (l *lines) addLine(frame []byte) {
	if l.text == nil {
		l.text = linesRoom.Get().(*[]byte)
		l.head = append(append(l.at.UTC().AppendFormat(nil, "2006-01-02T15:04:05.000000Z "), l.way...), ' ')
		l.head = append(strconv.AppendQuote(l.head, string(l.id.user)), ' ')
	}
	*l.text = append(appendPlain(append(*l.text, l.head...), frame), '\n')
}

// appendPlain writes | for each delimiter, and escapes whatever else could be taken for one or for a line's end.
func appendPlain(b, frame []byte) []byte {
	start := len(b)
	b = append(b, frame...)
	for at, c := range frame {
		if b[start+at] = plainly[c]; plainly[c] == 0 {
			return appendEscaped(b[:start+at], frame[at:])
		}
	}
	return b
}

// plainly is zero for a byte that may need an escape.
var plainly = func() (as [256]byte) {
	for c := byte(' '); c <= 'z'; c++ {
		as[c] = c
	}
	as[tagvalue.SOH], as['\\'] = '|', 0
	return as
}()

func appendEscaped(b, text []byte) []byte {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		switch {
		case r == tagvalue.SOH:
			b = append(b, '|')
		case r == '|' || r == '\\' || r == utf8.RuneError || !unicode.IsPrint(r):
			for _, c := range text[:size] {
				b = fmt.Appendf(b, `\x%02x`, c)
			}
		default:
			b = append(b, text[:size]...)
		}
		text = text[size:]
	}
	return b
}

// finish returns how many messages there were.
func (l *lines) finish() int {
	if l.text != nil {
		l.log.write(l.at, *l.text)
		*l.text = (*l.text)[:0]
		linesRoom.Put(l.text)
	}
	return l.count
}

func (l *messageLog) write(at time.Time, text []byte) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	var err error
	if day := at.UTC().Format(time.DateOnly); l.file == nil || day > l.day {
		err = l.turnOver(day, at)
	}
	if l.file != nil {
		_, failure := l.file.Write(text)
		err = cmp.Or(failure, err)
	}
	if err != nil && !l.isFailing {
		l.logger.Error("cannot write the log of FIX messages", "cause", err)
	}
	l.isFailing = err != nil
}

// turnOver opens a day's file, and removes those that are too old.
func (l *messageLog) turnOver(day string, now time.Time) error {
	err := cmp.Or(l.close(), os.MkdirAll(l.dir, 0o700))
	entries, unread := os.ReadDir(l.dir)
	for _, entry := range entries {
		if began, fault := time.Parse(time.DateOnly+logSuffix, entry.Name()); fault == nil && now.Sub(began.AddDate(0, 0, 1)) > l.keep {
			err = cmp.Or(err, os.Remove(filepath.Join(l.dir, entry.Name())))
		}
	}
	file, unopened := os.OpenFile(filepath.Join(l.dir, day+logSuffix), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	l.day, l.file = day, file
	return cmp.Or(unopened, err, unread)
}

func (l *messageLog) close() error {
	file := l.file
	if l.file = nil; file == nil {
		return nil
	}
	return file.Close()
}
