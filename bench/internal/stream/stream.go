// Package stream times one order book alone, on an engine-neutral stream of commands.
package stream

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/input/textfile"
	"github.com/tenor/tenor/unit"
)

const maxLineBytes = 1024

// Stream is an engine-neutral list of commands for one price-ranked book,
// with the result that they must give.
//
// As text it has one command a line, as op,id,side,price,quantity, where side
// is B or S and op is one of:
//
//	N  an order that matches, then rests
//	I  an order that matches and never rests
//	C  a cancellation
//	M  a move: the order leaves its queue and enters again as for N
//
// A line T ends the untimed prefill; without one every command is timed. The
// last line is E,trades,checksum.
type Stream struct {
	commands []command
	prefill  int // how many commands are not timed
	want     tally
}

type op byte

const (
	opNew       op = 'N'
	opImmediate op = 'I'
	opCancel    op = 'C'
	opMove      op = 'M'
)

type command struct {
	id       book.ID
	price    unit.Level
	quantity unit.Nominal
	line     uint32
	op       op
	side     book.Side
}

// tally sums up a stream's fills.
type tally struct{ trades, checksum uint64 }

func (t *tally) add(resting book.ID, quantity unit.Nominal) {
	const prime = 1099511628211
	t.trades++
	t.checksum = (t.checksum*prime^uint64(resting))*prime ^ uint64(quantity)
}

// Read reads a stream's text. It plays the commands once, because only
// matching shows which ids are live at each line.
func Read(r io.Reader) (*Stream, error) {
	var p parser
	lines := bufio.NewScanner(textfile.NewReader(r))
	lines.Buffer(make([]byte, maxLineBytes), maxLineBytes)
	for lines.Scan() {
		if err := p.parse(lines.Text()); err != nil {
			// A failed read ends with a cut line, which is not the cause.
			if lines.Err() != nil {
				return nil, fmt.Errorf("line %d: %w", p.line, lines.Err())
			}
			return nil, fmt.Errorf("line %d: %w", p.line, err)
		}
	}
	switch err := lines.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fmt.Errorf("line %d: longer than %d bytes", p.line+1, maxLineBytes)
	case err != nil:
		return nil, fmt.Errorf("line %d: %w", p.line+1, err)
	case !p.ended:
		return nil, fmt.Errorf("line %d: the stream stops without its last line, E,trades,checksum", p.line+1)
	}
	if err := newPlayer().play(p.stream.commands); err != nil {
		return nil, err
	}
	return &p.stream, nil
}

type parser struct {
	stream       Stream
	line         uint32
	timed, ended bool
}

func (p *parser) parse(text string) error {
	if p.line++; p.line == math.MaxUint32 {
		return errors.New("the stream has too many lines")
	}
	switch text = strings.TrimSpace(text); {
	case text == "":
		return nil
	case p.ended:
		return errors.New("nothing may follow the E line")
	case text == "T" && p.timed:
		return errors.New("a second T line")
	case text == "T":
		p.stream.prefill, p.timed = len(p.stream.commands), true
		return nil
	}
	fields := strings.Split(text, ",")
	if fields[0] == "E" {
		return p.parseEnd(fields)
	}
	c, err := parseCommand(fields)
	if err != nil {
		return err
	}
	c.line = p.line
	p.stream.commands = append(p.stream.commands, c)
	return nil
}

func (p *parser) parseEnd(fields []string) (err error) {
	if len(fields) != 3 {
		return fmt.Errorf("expected the 3 fields E,trades,checksum, found %d", len(fields))
	}
	if p.stream.want.trades, err = strconv.ParseUint(fields[1], 10, 64); err != nil {
		return fmt.Errorf("trades %.40q is not a whole number of up to 64 bits", fields[1])
	}
	if p.stream.want.checksum, err = strconv.ParseUint(fields[2], 16, 64); err != nil {
		return fmt.Errorf("checksum %.40q is not up to 16 hexadecimal digits", fields[2])
	}
	if p.stream.prefill == len(p.stream.commands) {
		return errors.New("the stream has no commands to time")
	}
	p.ended = true
	return nil
}

func parseCommand(fields []string) (c command, err error) {
	if len(fields) != 5 {
		return c, fmt.Errorf("expected the 5 fields op,id,side,price,quantity, found %d", len(fields))
	}
	switch letter := fields[0]; letter {
	case "N", "I", "C", "M":
		c.op = op(letter[0])
	default:
		return c, fmt.Errorf("op %.40q is not N, I, C or M", letter)
	}
	id, err := strconv.ParseUint(fields[1], 10, 64)
	if err != nil {
		return c, fmt.Errorf("id %.40q is not a whole number of up to 64 bits", fields[1])
	}
	switch fields[2] {
	case "B":
		c.side = book.Bid
	case "S":
		c.side = book.Offer
	default:
		return c, fmt.Errorf("side %.40q is not B or S", fields[2])
	}
	price, err := parseNumber("price", fields[3], -int64(unit.MaxPrice), int64(unit.MaxPrice))
	if err != nil {
		return c, err
	}
	least := int64(1)
	if c.op == opCancel {
		least = 0 // a cancellation uses only its id
	}
	quantity, err := parseNumber("quantity", fields[4], least, int64(unit.MaxNominal))
	c.id, c.price, c.quantity = book.ID(id), unit.Level(price), unit.Nominal(quantity)
	return c, err
}

func parseNumber(name, text string, least, most int64) (int64, error) {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < least || n > most {
		return 0, fmt.Errorf("%s %.40q is not a whole number from %d to %d", name, text, least, most)
	}
	return n, nil
}
