package stream

import (
	"fmt"
	"runtime"
	"time"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/check/plainbook"
)

// plainBudget is needed because the plain book sorts every order at every command.
const plainBudget = 500 * time.Millisecond

// timePlainBook plays timed commands until the budget is spent, and at least one.
// It starts from the real book's orders after the prefill, and must make the same fills.
func timePlainBook(stream *Stream, budget time.Duration) (played int, elapsed time.Duration, err error) {
	fast, timed := newPlayer(), stream.commands[stream.prefill:]
	if err := fast.play(stream.commands[:stream.prefill]); err != nil {
		return 0, 0, err
	}
	plain := plainPlayer{plainbook.New(rules()), fast.number, fast.tally}
	for _, ref := range fast.pool.AppendBook(nil, fast.book) {
		plain.book.Restore(fast.pool.Order(ref))
	}
	runtime.GC()
	measure.Touch(timed)
	for start := time.Now(); played < len(timed) && (played == 0 || elapsed < budget); played++ {
		plain.play(&timed[played])
		elapsed = time.Since(start)
	}
	if err := fast.play(timed[:played]); err != nil {
		return 0, 0, err
	}
	if plain.tally != fast.tally {
		return 0, 0, fmt.Errorf("by line %d the plain book had made %d trades with checksum %016x, but the book %d with %016x",
			timed[played-1].line, plain.tally.trades, plain.tally.checksum, fast.tally.trades, fast.tally.checksum)
	}
	return played, elapsed, nil
}

type plainPlayer struct {
	book   *plainbook.Book
	number book.Number
	tally  tally
}

func (p *plainPlayer) play(c *command) {
	if c.op == opCancel || c.op == opMove {
		p.book.Cancel(firm, c.id)
	}
	if c.op == opCancel {
		return
	}
	p.number++
	o := book.Order{ID: c.id, Number: p.number, Firm: firm, Side: c.side, Kind: book.FillAndStore, Limit: c.price, Open: c.quantity}
	if c.op == opImmediate {
		o.Kind = book.FillAndKill
	}
	effects, _ := p.book.Submit(o, book.AllowSelfMatch) // only a store order can be refused
	for _, e := range effects {
		if e.Outcome == book.Fill {
			p.tally.add(e.ID, e.Quantity)
		}
	}
}
