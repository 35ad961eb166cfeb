package stream

import (
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/book"
)

// Result is what Play measured.
type Result struct {
	CommandsPerSecond int64  `json:"commands_per_second"` // the median of the runs
	Trades            uint64 `json:"trades"`
	Checksum          string `json:"checksum"` // 16 hexadecimal digits

	// The baseline is the plain reference book, on as many of the timed commands as it plays in half a second.
	PlainCommandsPerSecond float64 `json:"plain_commands_per_second"`
	PlainCommands          int     `json:"plain_commands"`
}

// Play plays a stream through a new order book, runs times over, and times the
// commands after the prefill, with their id look-ups and fill reports. It fails
// unless every run gives the stream's trades and checksum.
func Play(stream *Stream, runs int) (Result, error) {
	if err := measure.CheckRuns(runs); err != nil {
		return Result{}, err
	}
	var rates []float64
	var got tally
	for range runs {
		p := newPlayer()
		rate, err := p.time(stream)
		if err != nil {
			return Result{}, err
		}
		if got = p.tally; got != stream.want {
			return Result{}, fmt.Errorf("the book made %d trades with checksum %016x, but the stream expects %d with %016x",
				got.trades, got.checksum, stream.want.trades, stream.want.checksum)
		}
		rates = append(rates, rate)
	}
	played, elapsed, err := timePlainBook(stream, plainBudget)
	if err != nil {
		return Result{}, err
	}
	return Result{int64(measure.Median(rates)), got.trades, fmt.Sprintf("%016x", got.checksum), measure.Rounded(measure.PerSecond(played, elapsed), 2), played}, nil
}

// firm enters every order, as a stream names no firms.
const firm book.Firm = 1

// The player takes commands in batches, and looks ahead within one as the venue's loop
// does, once the book has more orders than stay in the cache.
const batchCommands, lookahead, cachedOrders = 1024, 16, 1 << 15

// player drives one book through the calls that the venue makes.
type player struct {
	pool   *book.Pool
	book   *book.Book
	number book.Number
	tally  tally
}

func rules() *book.Rules { return &book.Rules{Ranking: book.ByPrice, Minimum: 1, Lot: 1} }

func newPlayer() *player {
	pool := book.NewPool()
	return &player{pool: pool, book: pool.NewBook(rules(), 0)}
}

// time returns the timed commands played per second.
func (p *player) time(stream *Stream) (float64, error) {
	if err := p.play(stream.commands[:stream.prefill]); err != nil {
		return 0, err
	}
	timed := stream.commands[stream.prefill:]
	// Keep earlier runs' garbage and the input's page faults out of the timing.
	runtime.GC()
	measure.Touch(timed)

	start := time.Now()
	err := p.play(timed)
	return measure.PerSecond(len(timed), time.Since(start)), err
}

func (p *player) play(commands []command) error {
	for batch := range slices.Chunk(commands, batchCommands) {
		if err := p.playBatch(batch); err != nil {
			return err
		}
	}
	return nil
}

func (p *player) playBatch(commands []command) error {
	var ahead []command
	if p.pool.Len() >= cachedOrders && len(commands) > lookahead {
		for i := range lookahead {
			p.expect(&commands[i])
		}
		ahead = commands[lookahead:]
	}
	for i := range commands {
		if i < len(ahead) {
			p.expect(&ahead[i])
		}
		c := &commands[i]
		ref := p.pool.Find(firm, c.id)
		var effects []book.Effect
		switch {
		case c.op == opMove && ref != 0:
			effects = p.move(ref, c)
		case c.op == opCancel && ref != 0:
			p.pool.Cancel(ref)
		case c.op == opMove, c.op == opCancel:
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

func (p *player) expect(c *command) {
	var visit book.Visit
	visit.Firm, visit.ID, visit.Side, visit.Limit = firm, c.id, c.side, c.price
	visit.Takes, visit.Moves = c.op == opImmediate, c.op != opCancel
	if c.op == opNew || c.op == opImmediate {
		visit.Book = p.book
	}
	p.pool.Expect(&visit)
}

func (p *player) submit(c *command) []book.Effect {
	p.number++
	var o book.Order // a literal would be built aside and copied
	o.ID, o.Number, o.Firm = c.id, p.number, firm
	o.Side, o.Kind, o.Limit, o.Open = c.side, book.FillAndStore, c.price, c.quantity
	if c.op == opImmediate {
		o.Kind = book.FillAndKill
	}
	effects, _ := p.pool.Submit(p.book, &o, book.AllowSelfMatch) // only a store order can be refused
	return effects
}

// move amends the order, unless that would keep its place or its side.
func (p *player) move(ref book.Ref, c *command) []book.Effect {
	if side, limit, open, _ := p.pool.Terms(ref); side != c.side || limit == c.price && c.quantity <= open {
		p.pool.Cancel(ref)
		return p.submit(c)
	}
	effects, _ := p.pool.Amend(ref, c.price, c.quantity, book.AllowSelfMatch)
	return effects
}
