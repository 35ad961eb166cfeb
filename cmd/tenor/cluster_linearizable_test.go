//go:build unix

package main

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/check/drill"
	"github.com/tenor/tenor/message"
)

// stretch is how many answers clients get between two disturbances.
const stretch = 200

func TestClusterHistoriesAreLinearizable(t *testing.T) {
	s := startSite(t, "--heartbeat", "200ms")
	r := s.record(5)
	kill := func(leader *drill.Node) {
		leader.Kill()
		r.awaitMore()
		s.must(leader.Start(s.ctx))
	}
	handOver := func(leader *drill.Node) { s.handTo(s.others(leader)[0]) }
	restart := func(leader *drill.Node) {
		s.must(leader.Stop(s.ctx))
		s.must(leader.Start(s.ctx))
	}
	// It wakes believing that it leads, with commands in hand that another has since applied.
	freeze := func(leader *drill.Node) {
		s.freeze(leader)
		r.awaitMore()
		s.thaw(leader)
	}
	killAll := func(*drill.Node) {
		s.Close()
		s.must(s.Start(s.ctx))
	}
	for _, disturb := range []func(*drill.Node){kill, handOver, kill, freeze, restart, killAll, kill, handOver} {
		r.awaitMore()
		disturb(s.leader())
	}
	r.awaitMore()
	history := r.finish()
	t.Logf("%d operations", len(history))
	require.Equal(t, porcupine.Ok, porcupine.CheckOperationsTimeout(bookModel, history, patience))

	// find returns an operation with a certain answer, from about the time of the first kill.
	find := func(part string) int {
		const from = stretch
		at := slices.IndexFunc(history[from:], func(op porcupine.Operation) bool { return strings.Contains(op.Output.(string), part) })
		require.GreaterOrEqual(t, at, 0, "no answer has %q", part)
		return from + at
	}
	accepted, matched, end := find("accepted"), find("buys"), r.now()
	for name, doctor := range map[string]func(h []porcupine.Operation) []porcupine.Operation{
		"an order that nobody sent":  func(h []porcupine.Operation) []porcupine.Operation { return slices.Delete(h, accepted, accepted+1) },
		"two orders with one number": func(h []porcupine.Operation) []porcupine.Operation { return append(h, h[accepted]) },
		"an order applied before it was sent": func(h []porcupine.Operation) []porcupine.Operation {
			h[accepted].Call, h[accepted].Return = end, end+1
			return h
		},
		"a match left out": func(h []porcupine.Operation) []porcupine.Operation {
			h[matched].Output = strings.SplitAfter(h[matched].Output.(string), ";")[0]
			return h
		},
	} {
		assert.Equal(t, porcupine.Illegal, porcupine.CheckOperationsTimeout(bookModel, doctor(slices.Clone(history)), patience), name)
	}
}

// recording is several clients that each send one random request after another.
type recording struct {
	site     *site
	began    time.Time
	clients  sync.WaitGroup
	over     atomic.Bool
	answered atomic.Int64

	mutex   sync.Mutex
	history []porcupine.Operation
}

func (s *site) record(clients int) *recording {
	r := &recording{site: s, began: time.Now()}
	for id := range clients {
		d := s.dial(client.Config{Link: message.Label(fmt.Sprint("client", id))})
		r.clients.Go(func() { r.run(id, d) })
	}
	s.t.Cleanup(func() { r.finish() })
	return r
}

func (r *recording) now() int64 { return int64(time.Since(r.began)) }

func (r *recording) run(id int, d *desk) {
	for ; !r.over.Load(); time.Sleep(time.Millisecond) {
		input, call := randomRequest(), r.now()
		events, err := d.Do(r.site.ctx, input.command())
		if !assert.NoError(r.site.t, err) {
			return
		}
		op := porcupine.Operation{ClientId: id, Input: input, Call: call, Output: answerOf(events), Return: r.now()}
		r.mutex.Lock()
		r.history = append(r.history, op)
		r.mutex.Unlock()
		r.answered.Add(1)
	}
}

func (r *recording) awaitMore() {
	r.site.t.Helper()
	wanted := r.answered.Load() + stretch
	r.site.eventually("clients get answers", func() bool { return r.answered.Load() >= wanted })
}

func (r *recording) finish() []porcupine.Operation {
	r.over.Store(true)
	r.clients.Wait()
	return r.history
}
