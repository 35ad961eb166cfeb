package sim

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/tenor/tenor/internal/check/audit"
	"github.com/tenor/tenor/internal/check/traffic"
	"github.com/tenor/tenor/internal/output/history"
	"github.com/tenor/tenor/internal/store/cluster/replica"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

// record is the one true history, to which every node and client is held.
//
// It takes each entry from the first node to commit it, and applies it to a venue
// of its own, which never crashes and never loads a snapshot.
type record struct {
	world   *world
	venue   *venue.Venue
	audit   *audit.Audit
	traffic *traffic.Traffic

	points   []journal.Point // by index
	outcomes []outcome       // by seq
	links    map[message.LinkID][]sequencer.Seq
	toldUpTo map[uint64]sequencer.Seq // by the leader's term
	fired    map[firing]sequencer.Seq
}

type outcome struct {
	time   sequencer.Time
	isTick bool
	events []byte
	digest uint64
}

type firing struct {
	due      unit.Time
	audience venue.Audience
	event    string
}

func newRecord(w *world, seed uint64) *record {
	v := venue.New()
	return &record{
		world: w, venue: v, audit: audit.New(), traffic: traffic.New(seed), points: make([]journal.Point, 1), outcomes: []outcome{{digest: v.Digest()}},
		links: map[message.LinkID][]sequencer.Seq{}, toldUpTo: map[uint64]sequencer.Seq{}, fired: map[firing]sequencer.Seq{},
	}
}

func (h *record) end() journal.Point { return h.points[len(h.points)-1] }

func (h *record) venueTime() unit.Time { return unit.Time(h.outcomes[len(h.outcomes)-1].time) }

func decode(r venue.Record) message.Event {
	event, err := message.DecodeEvent(r.Event)
	must(checkAudit, err)
	return event
}

// follow takes in what a node has committed. A point's hash covers all before it.
func (h *record) follow(id replica.NodeID, j *journal.Journal) {
	committed := j.Committed()
	for b, err := range j.Entries(h.end().Index+1, committed.Index) {
		must(checkKept, err)
		h.points = append(h.points, journal.Chain(h.end(), b))
		if b.Count != 0 {
			h.applyBatch(sequencer.Batch{First: sequencer.Seq(b.First), Count: b.Count, Data: b.Data})
		}
	}
	if h.points[committed.Index] != committed {
		fail(checkKept, "node %d has committed another history up to entry %d than a node before it", id, committed.Index)
	}
}

// checkEvery is how many commands pass between two full checks of the state.
const checkEvery = 50

func (h *record) applyBatch(b sequencer.Batch) {
	must(checkAgree, b.Check())
	if int(b.First) != len(h.outcomes) {
		fail(checkKept, "a batch from seq %d is committed after seq %d", b.First, len(h.outcomes)-1)
	}
	if before := unit.Time(binary.LittleEndian.Uint64(b.Data)); before != h.venueTime() {
		fail(checkTime, "the batch from seq %d starts at %s, and the one before ended at %s", b.First, before, h.venueTime())
	}
	for r := range b.Records() {
		h.apply(r)
	}
	if b.Last()/checkEvery != (b.First-1)/checkEvery {
		must(checkState, h.venue.Check())
	}
	h.world.note("seq %d is committed with digest %016x", b.Last(), h.venue.Digest())
}

func (h *record) apply(r sequencer.Record) {
	origin, encoded, err := message.SplitOrigin(r.Command)
	must(checkAudit, err)
	command, err := new(message.Decoder).Decode(encoded)
	must(checkAudit, err)
	_, isTick := command.(*message.Tick)
	events := h.venue.Apply(nil, message.Seq(r.Seq), unit.Time(r.Time), r.Command)
	h.outcomes = append(h.outcomes, outcome{r.Time, isTick, events, h.venue.Digest()})
	var answers []message.Event
	for each := range venue.Records(events) {
		event := decode(each)
		must(checkAudit, h.audit.Follow(each.Stamp, event))
		if h.traffic.Observe(event); each.Origin == origin {
			answers = append(answers, event)
		}
	}
	if origin.Link != 0 && !h.takeTurn(r.Seq, origin, len(answers) != 0) {
		return
	}
	// The right answer to an unreadable command is a refusal.
	if _, unreadable := command.(*message.Unreadable); unreadable || !slices.ContainsFunc(answers, isRefusal) {
		h.world.Accepted[command.Type()]++
	}
}

func isRefusal(event message.Event) bool {
	_, refused := event.(*message.Rejected)
	return refused
}

// takeTurn requires an answer to a link's next command, and to no other.
func (h *record) takeTurn(seq sequencer.Seq, origin message.Origin, answered bool) bool {
	next := message.Number(len(h.links[origin.Link]) + 1)
	switch {
	case answered != (origin.Number == next):
		fail(checkOnce, "seq %d is command %d of link %d, whose next is %d, and answered is %t", seq, origin.Number, origin.Link, next, answered)
	case answered:
		h.links[origin.Link] = append(h.links[origin.Link], seq)
	case origin.Number < next:
		h.world.Happened["duplicate ignored"]++
	default:
		h.world.Happened["command after a gap ignored"]++
	}
	return answered
}

func (h *record) compareEvents(id replica.NodeID, seq sequencer.Seq, events []byte) {
	if !bytes.Equal(events, h.outcomes[seq].events) {
		fail(checkAgree, "node %d gives other events for seq %d:\n%swant:\n%s", id, seq, describe(events), describe(h.outcomes[seq].events))
	}
}

func describe(events []byte) (text []byte) {
	for r := range venue.Records(events) {
		text = append(message.AppendEventJSON(text, r.Stamp, decode(r)), '\n')
	}
	return text
}

// compareState can compare whole snapshots only for a node that has caught up.
func (h *record) compareState(s *server, whole bool) {
	v, seq, at := s.store.Venue()
	switch want := h.outcomes[seq]; {
	case v.Digest() != want.digest:
		fail(checkAgree, "node %d has another digest at seq %d", s.id, seq)
	case at != want.time:
		fail(checkTime, "node %d puts seq %d at %s, not at %s", s.id, seq, unit.Time(at), unit.Time(want.time))
	case whole && int(seq) == len(h.outcomes)-1 && !bytes.Equal(v.Snapshot(), h.venue.Snapshot()):
		fail(checkAgree, "node %d has another snapshot at seq %d", s.id, seq)
	}
}

// published takes the events that a leader sends to its clients.
func (h *record) published(term uint64, seq sequencer.Seq, events []byte) {
	h.toldUpTo[term] = seq
	for r := range venue.Records(events) {
		// While time stands still, commands can set off the same thing twice in one instant.
		if o := h.outcomes[seq]; !o.isTick && r.Time == unit.Time(o.time) {
			continue
		}
		key := firing{r.Time, r.Audience, string(r.Event)}
		if _, once := decode(r).(*message.AllocationOverdue); once {
			key.due = 0
		}
		if first, fired := h.fired[key]; fired && first != seq {
			fail(checkTimers, "%s, due at %s, is published for seq %d and for seq %d", decode(r).Type(), r.Time, first, seq)
		}
		h.fired[key] = seq
		h.world.Happened["timer fired"]++
	}
}

// checkLeader requires a new leader to hold all that those before it acknowledged.
func (h *record) checkLeader(s *server, term uint64) {
	var told sequencer.Seq
	for earlier, seq := range h.toldUpTo {
		if earlier <= term {
			told = max(told, seq)
		}
	}
	if _, last, _ := s.store.Venue(); last < told {
		fail(checkKept, "node %d leads from seq %d, and seq %d was acknowledged", s.id, last, told)
	}
}

// checkSurvivors is for a world at rest, where every member has committed the whole record.
func (w *world) checkSurvivors() {
	h := w.history
	for _, s := range w.members() {
		h.compareState(s, true)
	}
	_, err := replay.Verify(context.Background(), pick(w, w.members()...).store.Journal(), history.Load)
	must(checkAgree, err)
	for _, c := range w.clients {
		seqs := h.links[c.link]
		if len(seqs) != int(c.applied) {
			fail(checkKept, "%s was told of %d commands, and the journal has %d", c.name.Link, c.applied, len(seqs))
		}
		for i, seq := range seqs {
			if a, told := c.answers[message.Number(i+1)]; told && (a.seq != seq || !bytes.Equal(a.events, h.outcomes[seq].events)) {
				fail(checkKept, "%s was told otherwise of command %d than the journal has at seq %d", c.name.Link, i+1, seq)
			}
		}
	}
	h.checkNothingIsDue(w.leader().time.Now())
}

// checkNothingIsDue goes by events, because the reference keeps timers that have lost their
// purpose, and a leader that has loaded a snapshot does not. It spoils the reference.
func (h *record) checkNothingIsDue(now unit.Time) {
	next, tick := h.venue.NextTimer(), new(message.Tick).Append(message.Origin{}.Append(nil))
	for overdue := range venue.Records(h.venue.Apply(nil, message.Seq(h.end().Last+1), now, tick)) {
		fail(checkTimers, "a timer from %s on has not fired, and gives %s", next, decode(overdue).Type())
	}
}
