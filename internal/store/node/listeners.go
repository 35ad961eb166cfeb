package node

import (
	"slices"
	"sync"

	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

// Listener takes the events of durable commands up to last, for venue.Records.
// They are valid only during the call.
type Listener func(last message.Seq, events []byte) error

// listeners is the end of the output ring.
type listeners struct {
	mutex     sync.Mutex
	all       []*Listener
	published message.Seq
	digests   *Digests
	recent    *recent
}

// Listen passes on the events of every command after the one that it returns,
// until stop is called. The listener holds up all others while it runs, must not
// call the node, and stops the node if it returns an error.
func (n *Node) Listen(listener Listener) (after message.Seq, stop func()) {
	return n.ListenWithPast(listener, func(message.Seq, message.Seq, []byte) {})
}

// ListenWithPast is Listen, but first gives past the events that lead up to the
// listener's, as far back as a cluster's node has them in memory.
func (n *Node) ListenWithPast(listener Listener, past func(after, last message.Seq, events []byte)) (after message.Seq, stop func()) {
	l := &n.listeners
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.recent.each(l.published, past)
	l.all = append(l.all, &listener)
	return l.published, func() {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.all = slices.DeleteFunc(l.all, func(other *Listener) bool { return other == &listener })
	}
}

func (l *listeners) Publish(last sequencer.Seq, events []byte) error {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.recent.add(l.published, message.Seq(last), events)
	l.published = message.Seq(last)
	l.digests.reach(last)
	for _, listener := range l.all {
		if err := (*listener)(l.published, events); err != nil {
			return err
		}
	}
	return nil
}
