package bench

import (
	"fmt"
	"math/rand/v2"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/unit"
)

type streamShape struct {
	resting int // orders in the book
	ticks   int // prices on each side
	timed   int // commands after the prefill
}

const maxStreamScale = 20

var streamShapes = map[string]streamShape{
	"small": {resting: 1_000, ticks: 750, timed: 3_000_000},
	"deep":  {resting: 1_000_000, ticks: 5_000, timed: 2_000_000},
}

// GenerateStream makes a stream of the shape "small" (1,000 resting orders on
// 750 prices a side) or "deep" (a million on 5,000). About 82% of its timed
// commands are moves, 9% new orders, 6% cancellations and 3% immediate orders.
// Scale multiplies both the resting orders and the commands. The result it
// expects comes from a model that does not use the order book.
func GenerateStream(shape string, scale int, seed uint64) (*Stream, error) {
	size, ok := streamShapes[shape]
	if !ok {
		return nil, fmt.Errorf("stream shape %.40q is not small or deep", shape)
	}
	if err := checkRange("scale", scale, 1, maxStreamScale); err != nil {
		return nil, err
	}
	size.resting, size.timed = size.resting*scale, size.timed*scale
	return size.generate(seed), nil
}

func (s streamShape) generate(seed uint64) *Stream {
	g := streamGenerator{shape: s, random: rand.New(rand.NewPCG(seed, 0)), model: newStreamModel(2*s.ticks + 1)}
	commands := make([]streamCommand, s.resting+s.timed)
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

// streamGenerator draws commands that suit the book as its model has it. The
// middle price is shape.ticks: passive bids are below it and offers above.
type streamGenerator struct {
	shape  streamShape
	random *rand.Rand
	model  *streamModel
	lastID book.ID
}

func (g *streamGenerator) next() streamCommand {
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
		c.op = streamCancel
		return c
	}
}

func (g *streamGenerator) passiveOrder() streamCommand {
	g.lastID++
	side := book.Bid + book.Side(g.random.IntN(2))
	quantity := unit.Nominal(1 + g.random.IntN(100))
	return streamCommand{op: streamNew, id: g.lastID, side: side, price: g.passivePrice(side), quantity: quantity}
}

func (g *streamGenerator) immediateOrder() streamCommand {
	c := g.passiveOrder()
	c.op, c.price, c.quantity = streamImmediate, g.takingPrice(c.side), unit.Nominal(1+g.random.IntN(30))
	return c
}

func (g *streamGenerator) move() streamCommand {
	c := g.restingOrder()
	c.op, c.price = streamMove, g.passivePrice(c.side)
	if g.random.IntN(50) == 0 {
		c.price = g.takingPrice(c.side)
	}
	return c
}

func (g *streamGenerator) restingOrder() streamCommand {
	return g.model.live[g.random.IntN(len(g.model.live))].streamCommand
}

func (g *streamGenerator) passivePrice(side book.Side) unit.Level {
	away := 1 + g.random.IntN(g.shape.ticks)
	if side == book.Bid {
		away = -away
	}
	return unit.Level(g.shape.ticks + away)
}

func (g *streamGenerator) takingPrice(side book.Side) unit.Level {
	if o := g.model.against(side); o != nil {
		return o.price
	}
	return g.passivePrice(side)
}
