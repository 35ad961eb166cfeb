package stream

import (
	"fmt"
	"math/rand/v2"

	"github.com/tenor/tenor/bench/internal/measure"
	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

type shape struct {
	resting int // orders in the book
	ticks   int // prices on each side
	timed   int // commands after the prefill
}

const maxScale = 20

var shapes = map[string]shape{
	"small": {resting: 1_000, ticks: 750, timed: 3_000_000},
	"deep":  {resting: 1_000_000, ticks: 5_000, timed: 2_000_000},
}

// Generate makes a stream of the shape "small" (1,000 resting orders on
// 750 prices a side) or "deep" (a million on 5,000). About 82% of its timed
// commands are moves, 9% new orders, 6% cancellations and 3% immediate orders.
// Scale multiplies both the resting orders and the commands. The result it
// expects comes from a model that does not use the order book.
func Generate(shape string, scale int, seed uint64) (*Stream, error) {
	size, ok := shapes[shape]
	if !ok {
		return nil, fmt.Errorf("stream shape %.40q is not small or deep", shape)
	}
	if err := measure.CheckRange("scale", scale, 1, maxScale); err != nil {
		return nil, err
	}
	size.resting, size.timed = size.resting*scale, size.timed*scale
	return size.generate(seed), nil
}

func (s shape) generate(seed uint64) *Stream {
	g := generator{shape: s, random: rand.New(rand.NewPCG(seed, 0)), model: newModel(2*s.ticks + 1)}
	commands := make([]command, s.resting+s.timed)
	for i := range commands {
		if i < s.resting {
			commands[i] = g.passiveOrder()
		} else {
			commands[i] = g.next()
		}
		commands[i].line = uint32(i + 1)
		g.model.apply(commands[i])
	}
	return &Stream{commands: commands, prefill: s.resting, want: g.model.tally}
}

// generator draws commands that suit the book as its model has it. The
// middle price is shape.ticks: passive bids are below it and offers above.
type generator struct {
	shape  shape
	random *rand.Rand
	model  *model
	lastID book.ID
}

func (g *generator) next() command {
	live := len(g.model.live)
	switch percent := g.random.IntN(100); {
	case percent < 82 && live > 0:
		return g.move()
	case percent >= 97:
		return g.immediateOrder()
	case live < g.shape.resting:
		// New orders make up for fills and cancellations, so the size holds.
		return g.passiveOrder()
	default:
		c := g.restingOrder()
		c.op = opCancel
		return c
	}
}

func (g *generator) passiveOrder() command {
	g.lastID++
	side := book.Bid + book.Side(g.random.IntN(2))
	quantity := unit.Nominal(1 + g.random.IntN(100))
	return command{op: opNew, id: g.lastID, side: side, price: g.passivePrice(side), quantity: quantity}
}

func (g *generator) immediateOrder() command {
	c := g.passiveOrder()
	c.op, c.price, c.quantity = opImmediate, g.takingPrice(c.side), unit.Nominal(1+g.random.IntN(30))
	return c
}

func (g *generator) move() command {
	c := g.restingOrder()
	c.op, c.price = opMove, g.passivePrice(c.side)
	if g.random.IntN(50) == 0 {
		c.price = g.takingPrice(c.side)
	}
	return c
}

func (g *generator) restingOrder() command {
	return g.model.live[g.random.IntN(len(g.model.live))].command
}

func (g *generator) passivePrice(side book.Side) unit.Level {
	away := 1 + g.random.IntN(g.shape.ticks)
	if side == book.Bid {
		away = -away
	}
	return unit.Level(g.shape.ticks + away)
}

func (g *generator) takingPrice(side book.Side) unit.Level {
	if o := g.model.against(side); o != nil {
		return o.price
	}
	return g.passivePrice(side)
}
