package narrate

import (
	"io"
	"os"

	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// Printer writes events one to a line. It writes only whole lines, so a process
// that is killed leaves none cut.
type Printer struct {
	out    io.Writer
	format func([]byte, message.Stamp, message.Event) []byte
	events message.EventDecoder
	lines  []byte
	most   int // bytes in one write
}

const (
	// atomicWriteBytes is the most that a pipe takes in one piece.
	atomicWriteBytes = 4096
	// fileWriteBytes is for a file, which never leaves a write waiting for a reader.
	fileWriteBytes = 128 << 10
)

// NewPrinter returns a printer of JSON, or of lines for people.
func NewPrinter(out io.Writer, asJSON bool) *Printer {
	p := &Printer{out: out, format: appendLine, most: atomicWriteBytes}
	if asJSON {
		p.format = message.AppendEventJSON
	}
	if f, ok := out.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			p.most = fileWriteBytes
		}
	}
	return p
}

// Print writes one event.
func (p *Printer) Print(stamp message.Stamp, event message.Event) error {
	if err := p.add(stamp, event); err != nil {
		return err
	}
	return p.write(len(p.lines))
}

// PrintRecords writes a batch of events in the operator's view.
func (p *Printer) PrintRecords(_ message.Seq, events []byte) error {
	for record := range venue.Records(events) {
		event, err := p.events.Decode(record.Event)
		if err == nil {
			err = p.add(record.Stamp, event)
		}
		if err != nil {
			return err
		}
	}
	return p.write(len(p.lines))
}

func (p *Printer) add(stamp message.Stamp, event message.Event) error {
	before := len(p.lines)
	p.lines = append(p.format(p.lines, stamp, event), '\n')
	if len(p.lines) > p.most {
		return p.write(before)
	}
	return nil
}

func (p *Printer) write(size int) error {
	if size == 0 {
		return nil
	}
	_, err := p.out.Write(p.lines[:size])
	p.lines = append(p.lines[:0], p.lines[size:]...)
	return err
}
