// Package risk holds the controls around trading: [Credit] between firms, [Limits]
// on each order, and the [Usage] counters behind order-to-trade ratios.
//
// They keep figures and refuse nothing: the caller asks, and decides. None reads a
// clock or takes a lock, so each is for one goroutine.
package risk

import (
	"math"

	"github.com/tenor/tenor/unit"
)

// Firm is a participant's index. Number firms densely, since a Credit's memory can
// grow with the square of the highest.
type Firm uint32

// Scope is what a credit line covers. The caller numbers its markets and
// currencies as scopes, apart from Everywhere.
type Scope uint32

// Everywhere is the scope of a block on all markets.
const Everywhere Scope = 0

// Unlimited is what is left of a line without a limit.
const Unlimited unit.Nominal = math.MaxInt64

// Setting is one firm's word on another. The zero Setting allows everything.
type Setting struct {
	Blocked bool         // no trade at all
	Limited bool         // Limit applies
	Limit   unit.Nominal // on the quantity of their live trades
}

func (s Setting) left(used unit.Volume) unit.Nominal {
	switch {
	case s.Blocked:
		return 0
	case s.Limited:
		return leftOf(s.Limit, used)
	}
	return Unlimited
}

func (s Setting) allows(used unit.Volume) bool {
	return !s.Blocked && (!s.Limited || used.High == 0 && used.Low <= uint64(s.Limit))
}

// Line is the credit between two firms in one scope. Use is counted even without
// a limit, because one set later applies to the trades that are still live.
type Line struct {
	Low, High     Firm // by number
	Scope         Scope
	ByLow, ByHigh Setting // what each says of the other
	Used          unit.Volume
}

// Cover names the two scopes whose lines a trade uses. They must differ.
type Cover struct{ Market, Currency Scope }

// Credit is the bilateral credit filter. A pair of firms has a few lines at
// most, so they lie together and one indexed look-up finds them all. The zero
// Credit lets everyone trade with everyone.
type Credit struct {
	lines [][][]Line // by the higher firm, then the lower
}

// Set replaces what one firm says of another in a scope.
func (c *Credit) Set(by, of Firm, scope Scope, setting Setting) {
	if line := c.line(by, of, scope); by == line.Low {
		line.ByLow = setting
	} else {
		line.ByHigh = setting
	}
}

// Setting returns what one firm says of another in a scope.
func (c *Credit) Setting(by, of Firm, scope Scope) Setting {
	low, high := min(by, of), max(by, of)
	if int(high) >= len(c.lines) || c.lines[high] == nil {
		return Setting{}
	}
	for _, line := range c.lines[high][low] {
		if line.Scope == scope && by == low {
			return line.ByLow
		} else if line.Scope == scope {
			return line.ByHigh
		}
	}
	return Setting{}
}

// IsWithin reports whether two firms could make their live trades again: neither
// blocks the other, and no limit is below what is used.
func (c *Credit) IsWithin(a, b Firm, cover Cover) bool {
	low, high := min(a, b), max(a, b)
	if int(high) >= len(c.lines) || c.lines[high] == nil {
		return true
	}
	for _, line := range c.lines[high][low] {
		isCovered := line.Scope == cover.Market || line.Scope == cover.Currency || line.Scope == Everywhere
		if isCovered && (!line.ByLow.allows(line.Used) || !line.ByHigh.allows(line.Used)) {
			return false
		}
	}
	return true
}

// Left returns how much more two firms may trade: the least that any setting of
// either allows.
func (c *Credit) Left(a, b Firm, cover Cover) unit.Nominal {
	low, high := min(a, b), max(a, b)
	left := Unlimited
	if int(high) >= len(c.lines) || c.lines[high] == nil {
		return left
	}
	lines := c.lines[high][low]
	for i := range lines {
		if line := &lines[i]; line.Scope == cover.Market || line.Scope == cover.Currency || line.Scope == Everywhere {
			left = min(left, line.ByLow.left(line.Used), line.ByHigh.left(line.Used))
		}
	}
	return left
}

// Use counts a match against the lines between two firms, even beyond what is left.
func (c *Credit) Use(a, b Firm, cover Cover, quantity unit.Nominal) {
	for _, scope := range [...]Scope{cover.Market, cover.Currency} {
		line := c.line(a, b, scope)
		line.Used = line.Used.Add(quantity)
	}
}

// Release gives back what Use took.
func (c *Credit) Release(a, b Firm, cover Cover, quantity unit.Nominal) {
	for _, scope := range [...]Scope{cover.Market, cover.Currency} {
		line := c.line(a, b, scope)
		line.Used = line.Used.Sub(quantity)
	}
}

// Lines returns every line, in an order that Restore keeps.
func (c *Credit) Lines() (all []Line) {
	for _, row := range c.lines {
		for _, lines := range row {
			all = append(all, lines...)
		}
	}
	return all
}

// Restore puts back a line from Lines.
func (c *Credit) Restore(line Line) { *c.line(line.Low, line.High, line.Scope) = line }

func (c *Credit) line(a, b Firm, scope Scope) *Line {
	low, high := min(a, b), max(a, b)
	for int(high) >= len(c.lines) {
		c.lines = append(c.lines, nil)
	}
	if c.lines[high] == nil {
		c.lines[high] = make([][]Line, high+1)
	}
	lines := &c.lines[high][low]
	for i := range *lines {
		if (*lines)[i].Scope == scope {
			return &(*lines)[i]
		}
	}
	*lines = append(*lines, Line{Low: low, High: high, Scope: scope})
	return &(*lines)[len(*lines)-1]
}
