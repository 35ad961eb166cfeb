// Package wait has the gateways' ways of waiting, each of which a context can end.
package wait

import (
	"context"
	"time"
)

// Semaphore has a place for each of its holders, so its length counts them.
type Semaphore chan struct{}

// NewMutex returns a semaphore with one place.
func NewMutex() Semaphore { return make(Semaphore, 1) }

// Acquire waits for a place.
func (s Semaphore) Acquire(ctx context.Context) error {
	select {
	case s <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// TryAcquire takes a place if one is free.
func (s Semaphore) TryAcquire() bool {
	select {
	case s <- struct{}{}:
		return true
	default:
		return false
	}
}

// Release gives a place back.
func (s Semaphore) Release() { <-s }

// Bell wakes one goroutine, and remembers a ring that finds it busy.
type Bell chan struct{}

// NewBell returns one that has not been rung.
func NewBell() Bell { return make(Bell, 1) }

// Ring never blocks.
func (b Bell) Ring() {
	select {
	case b <- struct{}{}:
	default:
	}
}

// Await waits for a ring.
func (b Bell) Await(ctx context.Context) error {
	select {
	case <-b:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// Sleep waits for a time.
func Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
