package sequencer

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// Wait is what a stage does when it has no work. Blocked producers always sleep,
// since there may be thousands of them.
type Wait uint8

const (
	// Park looks again a few times and then sleeps until woken.
	Park Wait = iota
	// Spin never sleeps. It needs a spare core for each of the three stages: with
	// no core idle, the Go runtime polls the network only every 10 ms or so.
	Spin
)

// MarshalText returns "park" or "spin".
func (w Wait) MarshalText() ([]byte, error) {
	switch w {
	case Park:
		return []byte("park"), nil
	case Spin:
		return []byte("spin"), nil
	}
	return nil, fmt.Errorf("%d is not a wait strategy", uint8(w))
}

// UnmarshalText reads "park" or "spin".
func (w *Wait) UnmarshalText(text []byte) error {
	switch string(text) {
	case "park":
		*w = Park
	case "spin":
		*w = Spin
	default:
		return fmt.Errorf("%.40q is not a wait strategy (park or spin)", text)
	}
	return nil
}

const (
	looksPerYield    = 32
	yieldsBeforePark = 2
)

// until returns once ready is true. It yields between looks, because the
// goroutine that it waits for may need this very core.
func (w Wait) until(b *bell, ready func() bool) {
	for yields := 0; w == Spin || yields < yieldsBeforePark; yields++ {
		for range looksPerYield {
			if ready() {
				return
			}
		}
		runtime.Gosched()
	}
	b.sleepUntil(ready)
}

// bell lets goroutines sleep until a condition on atomic variables holds.
//
// A sleeper sets wanted and then tests its condition; a waker makes the condition
// true and then tests wanted. Go's atomics are sequentially consistent, so at
// least one sees the other's write and no wake-up is lost. While nobody sleeps,
// waking costs one load and takes no lock.
type bell struct {
	wanted atomic.Bool
	mu     sync.Mutex
	rung   sync.Cond
	_      cacheLine
}

func (b *bell) sleepUntil(ready func() bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.rung.L == nil {
		b.rung.L = &b.mu
	}
	for b.wanted.Store(true); !ready(); b.wanted.Store(true) {
		b.rung.Wait()
	}
}

func (b *bell) wake() {
	if b.wanted.Load() && b.wanted.Swap(false) {
		b.mu.Lock()
		b.rung.Broadcast()
		b.mu.Unlock()
	}
}

// cacheLine keeps apart fields that different cores write.
type cacheLine [64]byte
