package node

import "github.com/tenor/tenor/message"

const (
	recentPages     = 128
	recentPageBytes = 256 << 10
)

// recent is a ring of a cluster node's latest events. Every client lacks a few
// after a failover, and is acknowledged nothing until it has them. A replay from
// the last snapshot would take seconds. A nil recent keeps nothing.
type recent struct {
	pages  [recentPages]page
	newest int
}

// page holds the events of the commands that follow after, up to last.
type page struct {
	after, last message.Seq
	events      []byte
}

func (r *recent) add(after, last message.Seq, events []byte) {
	if r == nil {
		return
	}
	p := &r.pages[r.newest]
	if after != p.last { // a snapshot has taken the place of some commands, or a lost lead has left them unpublished
		*r = recent{}
		p = &r.pages[0]
		p.after = after
	} else if len(p.events) >= recentPageBytes {
		r.newest = (r.newest + 1) % recentPages
		p = &r.pages[r.newest]
		if p.after, p.events = after, p.events[:0]; cap(p.events) > 2*recentPageBytes {
			p.events = nil
		}
	}
	if p.events == nil {
		p.events = make([]byte, 0, recentPageBytes+recentPageBytes/4) // growing by steps would touch five times the memory
	}
	p.last, p.events = last, append(p.events, events...)
}

// each gives the pages in order, if they end at a certain command.
func (r *recent) each(end message.Seq, take func(after, last message.Seq, events []byte)) {
	if r == nil || r.pages[r.newest].last != end {
		return
	}
	for i := range recentPages {
		if p := &r.pages[(r.newest+1+i)%recentPages]; p.last != 0 {
			take(p.after, p.last, p.events)
		}
	}
}
