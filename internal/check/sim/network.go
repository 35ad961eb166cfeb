package sim

import (
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tenor/tenor/internal/store/cluster/replica"
)

// network carries messages between nodes, and between clients and nodes.
type network struct {
	*world
	cuts    map[route]int // how many partitions block each
	latency time.Duration
	flaws   flaws
	sent    uint64
	arrived map[route]uint64 // the latest message on each, in the order sent
}

type route struct{ from, to replica.NodeID }

// flaws are percentages of all messages.
type flaws struct{ lost, doubled, delayed int }

func newNetwork(w *world) network {
	return network{world: w, cuts: map[route]int{}, arrived: map[route]uint64{}, latency: pick(w, time.Millisecond, 4*time.Millisecond, 15*time.Millisecond)}
}

func (n *network) befalls(percent int, what string) bool {
	befalls := n.random.IntN(100) < percent
	if befalls {
		n.Happened[what]++
	}
	return befalls
}

// carry runs arrive later, most often once.
func (n *network) carry(arrive func()) {
	if n.befalls(n.flaws.lost, "message lost") {
		return
	}
	if n.befalls(n.flaws.doubled, "message doubled") {
		n.after(n.between(0, time.Second), arrive)
	}
	delay := n.between(n.latency/2, n.latency)
	if n.befalls(n.flaws.delayed, "message delayed") {
		delay = n.between(delay, time.Second)
	}
	n.after(delay, arrive)
}

func (n *network) send(from *server, m replica.Message) {
	way, sentAt, clock := route{m.From, m.To}, n.now, from.tellTime(m)
	if n.cuts[way] != 0 {
		n.Happened["message blocked"]++
		return
	}
	n.sent++
	number := n.sent
	m.Raft = proto.CloneOf(m.Raft)
	n.carry(func() {
		if number < n.arrived[way] {
			n.Happened["message overtaken"]++
		}
		n.arrived[way] = max(n.arrived[way], number)
		to := n.servers[m.To-1]
		to.step(func() { to.receive(m, sentAt, clock) })
	})
}

// cut blocks every route from one group to another for a while.
func (n *network) cut(from, to []*server, lasting time.Duration) {
	change := func(by int) {
		for _, a := range from {
			for _, b := range to {
				n.cuts[route{a.id, b.id}] += by
			}
		}
	}
	change(1)
	n.after(lasting, func() { change(-1) })
}
