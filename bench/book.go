package bench

import (
	"fmt"
	"runtime"
	"time"

	"github.com/tenor/tenor/book"
)

// BookResult is what Book measured.
type BookResult struct {
	CommandsPerSecond int64  `json:"commands_per_second"` // the median of the runs
	Trades            uint64 `json:"trades"`
	Checksum          string `json:"checksum"` // 16 hexadecimal digits

	// The baseline is the plain reference book, on as many of the timed commands as it plays in half a second.
	PlainCommandsPerSecond float64 `json:"plain_commands_per_second"`
	PlainCommands          int     `json:"plain_commands"`
}

// Book plays a stream through a new order book, runs times over, and times the
// commands after the prefill, with their id look-ups and fill reports. It fails
// unless every run gives the stream's trades and checksum.
func Book(stream *Stream, runs int) (BookResult, error) {
	if err := checkRuns(runs); err != nil {
		return BookResult{}, err
	}
	var rates []float64
	var got streamTally
	for range runs {
		player := newStreamPlayer()
		rate, err := player.measure(stream)
		if err != nil {
			return BookResult{}, err
		}
		if got = player.tally; got != stream.want {
			return BookResult{}, fmt.Errorf("the book made %d trades with checksum %016x, but the stream expects %d with %016x",
				got.trades, got.checksum, stream.want.trades, stream.want.checksum)
		}
		rates = append(rates, rate)
	}
	played, elapsed, err := timePlainBook(stream, plainBudget)
	if err != nil {
		return BookResult{}, err
	}
	return BookResult{int64(median(rates)), got.trades, fmt.Sprintf("%016x", got.checksum), rounded(perSecond(played, elapsed), 2), played}, nil
}

// streamFirm enters every order, as a stream names no firms.
const streamFirm book.Firm = 1

// streamPlayer drives one book through the calls that the venue makes.
type streamPlayer struct {
	pool   *book.Pool
	book   *book.Book
	number book.Number
	tally  streamTally
}

func streamRules() *book.Rules { return &book.Rules{Ranking: book.ByPrice, Minimum: 1, Lot: 1} }

func newStreamPlayer() *streamPlayer {
	pool := book.NewPool()
	return &streamPlayer{pool: pool, book: pool.NewBook(streamRules(), 0)}
}

// measure returns the timed commands played per second.
func (p *streamPlayer) measure(stream *Stream) (float64, error) {
	if err := p.play(stream.commands[:stream.prefill]); err != nil {
		return 0, err
	}
	timed := stream.commands[stream.prefill:]
	// Keep earlier runs' garbage and the input's page faults out of the timing.
	runtime.GC()
	touch(timed)

	start := time.Now()
	err := p.play(timed)
	return float64(len(timed)) / max(time.Since(start), time.Nanosecond).Seconds(), err
}

func (p *streamPlayer) play(commands []streamCommand) error {
	for i := range commands {
		c := &commands[i]
		ref := p.pool.Find(streamFirm, c.id)
		var effects []book.Effect
		switch {
		case c.op == streamMove && ref != 0:
			effects = p.move(ref, c)
		case c.op == streamCancel && ref != 0:
			p.pool.Cancel(ref)
		case c.op == streamMove, c.op == streamCancel:
			return fmt.Errorf("line %d: no order with id %d is resting", c.line, c.id)
		case ref != 0:
			return fmt.Errorf("line %d: an order with id %d is already resting", c.line, c.id)
		default:
			effects = p.submit(c)
		}
		for j := range effects {
			if e := &effects[j]; e.Outcome == book.Fill {
				p.tally.add(e.ID, e.Quantity)
			}
		}
	}
	return nil
}

func (p *streamPlayer) submit(c *streamCommand) []book.Effect {
	p.number++
	var o book.Order // a literal would be built aside and copied
	o.ID, o.Number, o.Firm = c.id, p.number, streamFirm
	o.Side, o.Kind, o.Limit, o.Open = c.side, book.FillAndStore, c.price, c.quantity
	if c.op == streamImmediate {
		o.Kind = book.FillAndKill
	}
	effects, _ := p.pool.Submit(p.book, &o, book.Allow) // only a store order can be refused
	return effects
}

// move amends the order, unless that would keep its place or its side.
func (p *streamPlayer) move(ref book.Ref, c *streamCommand) []book.Effect {
	if side, limit, open, _ := p.pool.Terms(ref); side != c.side || limit == c.price && c.quantity <= open {
		p.pool.Cancel(ref)
		return p.submit(c)
	}
	effects, _ := p.pool.Amend(ref, c.price, c.quantity, book.Allow)
	return effects
}
