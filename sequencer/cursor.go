package sequencer

import "sync/atomic"

// cursor is a stage's progress round the slots, which the next stage round follows.
//
// Only the goroutine that has the stage's turn does its work or advances it. That is
// usually the stage's own, which ends by keeping the turn for good. Any other that ends
// a turn must then wake it if there is more to do.
type cursor struct {
	batches atomic.Uint64
	stopped atomic.Bool
	taken   atomic.Bool
	moved   bell
}

func (c *cursor) takeTurn() bool { return !c.taken.Load() && c.taken.CompareAndSwap(false, true) }

func (c *cursor) endTurn() { c.taken.Store(false) }

// next returns the number of the batch that the stage does next, counting from 0.
func (c *cursor) next() uint64 { return c.batches.Load() }

func (c *cursor) advance() { c.batches.Add(1) }

func (c *cursor) stop() {
	c.stopped.Store(true)
	c.moved.wake()
}

// passed reports whether the stage has finished with batch n.
func (c *cursor) passed(n uint64) bool { return c.batches.Load() > n }

// settled reports whether the stage has passed batch n or never will.
func (c *cursor) settled(n uint64) bool { return c.passed(n) || c.stopped.Load() }
