package native

import (
	"bytes"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

const (
	depthInterval = 5 * time.Millisecond
	// restPerLook keeps the looking to a twentieth of the venue's time, however many books there are.
	restPerLook = 19
)

// depthService conflates depth. It works in rounds: one look at the venue for
// every feed, then whatever changed to all subscribers, then a rest. It sleeps
// until the hub has events and subscribers.
type depthService struct {
	node  *node.Node
	hub   *hub
	feeds map[frame.Subscribe]*feed

	mutex    sync.Mutex
	arrivals []arrival
}

type arrival struct {
	connection *connection
	request    frame.Subscribe
}

func newDepthService(n *node.Node, h *hub) *depthService {
	return &depthService{node: n, hub: h, feeds: map[frame.Subscribe]*feed{}}
}

func (d *depthService) subscribe(c *connection, request frame.Subscribe) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.arrivals = append(d.arrivals, arrival{c, request})
	d.hub.changed.Ring()
}

func (d *depthService) run(ctx context.Context) {
	for d.hub.changed.Await(ctx) == nil {
		if d.updateSubscribers(); len(d.feeds) == 0 {
			continue
		}
		seq, took, err := d.look()
		// Depth must not overtake the events that explain it, nor a change to a user's rights.
		if err != nil || d.hub.awaitPublished(ctx, seq) != nil {
			return
		}
		for _, f := range d.feeds {
			f.digest(seq)
		}
		for _, f := range d.feeds {
			f.send()
		}
		if wait.Sleep(ctx, max(depthInterval, restPerLook*took)) != nil {
			return
		}
	}
}

func (d *depthService) updateSubscribers() {
	d.mutex.Lock()
	arrivals := d.arrivals
	d.arrivals = nil
	d.mutex.Unlock()
	for _, a := range arrivals {
		if d.feeds[a.request] == nil {
			d.feeds[a.request] = &feed{request: a.request, books: map[message.Book]*shownBook{}}
		}
		f := d.feeds[a.request]
		f.newcomers = append(f.newcomers, a.connection)
	}
	for request, f := range d.feeds {
		f.subscribers = slices.DeleteFunc(f.subscribers, hasEnded)
		f.newcomers = slices.DeleteFunc(f.newcomers, hasEnded)
		if len(f.subscribers)+len(f.newcomers) == 0 {
			delete(d.feeds, request)
		}
	}
}

func hasEnded(c *connection) bool { return c.life.Err() != nil }

// look holds up all trading, so it only collects.
func (d *depthService) look() (seq message.Seq, took time.Duration, err error) {
	err = d.node.Inspect(func(v *venue.Venue, last message.Seq) {
		began := time.Now()
		for _, f := range d.feeds {
			v.Depths(f.request.Market, f.request.Participant, int(f.request.Levels), f.asOf, func(book message.Book, depth *message.Depth) {
				f.sightings = append(f.sightings, sighting{book, depth})
			})
		}
		seq, took = last, time.Since(began)
	})
	return seq, took, err
}

// feed is the depth that all equal subscriptions share.
type feed struct {
	request                frame.Subscribe
	subscribers, newcomers []*connection
	asOf                   message.Seq
	books                  map[message.Book]*shownBook // those that show something

	sightings []sighting
	changes   []byte // frames
}

type sighting struct {
	book  message.Book
	depth *message.Depth // nil if unchanged
}

type shownBook struct {
	depth []byte
	seen  message.Seq
}

// digest works out what has changed since the last round.
func (f *feed) digest(seq message.Seq) {
	f.asOf = seq
	for _, s := range f.sightings {
		shown := f.books[s.book]
		switch {
		case s.depth == nil && shown != nil:
			shown.seen = seq
		case s.depth != nil && len(s.depth.Bids)+len(s.depth.Offers) > 0:
			depth := s.depth.Append(nil)
			if shown == nil || !bytes.Equal(depth, shown.depth) {
				f.changes = f.appendFrame(f.changes, depth)
			}
			f.books[s.book] = &shownBook{depth, seq}
		}
	}
	clear(f.sightings)
	f.sightings = f.sightings[:0]
	for book, shown := range f.books {
		if shown.seen != seq {
			f.changes = f.appendFrame(f.changes, (&message.Depth{Book: book}).Append(nil))
			delete(f.books, book)
		}
	}
}

func (f *feed) appendFrame(b, depth []byte) []byte {
	return frame.Depth{Seq: f.asOf, Participant: f.request.Participant, Event: depth}.Append(b)
}

func (f *feed) send() {
	for _, c := range f.subscribers {
		c.send(f.changes)
	}
	f.changes = reuse(f.changes)
	if len(f.newcomers) == 0 {
		return
	}
	var picture []byte
	for _, shown := range f.books {
		picture = f.appendFrame(picture, shown.depth)
	}
	picture = frame.Subscribed{Seq: f.asOf, Topic: f.request.Topic}.Append(picture)
	for _, c := range f.newcomers {
		c.send(picture)
	}
	f.subscribers, f.newcomers = append(f.subscribers, f.newcomers...), nil
}
