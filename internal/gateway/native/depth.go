package native

import (
	"bytes"
	"cmp"
	"context"
	"maps"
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
	// restPerLook keeps the looking at one view to a twentieth of the venue's time, however many books it has.
	restPerLook = 19
	// restPerRound keeps all the looking to a third.
	restPerRound = 2
	// longestLook is the time in a round after which a view's other feeds must wait.
	longestLook = 5 * time.Millisecond
)

// depthService conflates depth. It works in rounds: one look at the venue for
// every feed that is due, then whatever changed to their subscribers, then a rest. It sleeps
// until the hub has events and subscribers.
type depthService struct {
	node  *node.Node
	hub   *hub
	feeds map[frame.Subscribe]*feed
	rests map[frame.Topic]time.Time // until when each view that has been looked at must wait

	mutex    sync.Mutex
	arrivals []arrival
}

type arrival struct {
	connection *connection
	request    frame.Subscribe
}

func newDepthService(n *node.Node, h *hub) *depthService {
	return &depthService{node: n, hub: h, feeds: map[frame.Subscribe]*feed{}, rests: map[frame.Topic]time.Time{}}
}

func (d *depthService) subscribe(c *connection, request frame.Subscribe) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.arrivals = append(d.arrivals, arrival{c, request})
	d.hub.changed.Ring()
}

func (d *depthService) run(ctx context.Context) {
	var wake <-chan time.Time // while a stale feed waits
	for {
		select {
		case <-d.hub.changed:
			d.updateSubscribers()
			for _, f := range d.feeds {
				f.isStale = true
			}
		case <-wake:
		case <-ctx.Done():
			return
		}
		if due := d.due(); len(due) != 0 && d.round(ctx, due) != nil {
			return
		}
		wake = nil
		for _, f := range d.feeds {
			if f.isStale {
				wake = time.After(depthInterval)
				break
			}
		}
	}
}

// due lists the stale feeds whose views have rested, those that have waited longest first.
// A view is a market as one firm sees it, so a costly one delays only itself.
func (d *depthService) due() (due []*feed) {
	now := time.Now()
	maps.DeleteFunc(d.rests, func(_ frame.Topic, until time.Time) bool { return !until.After(now) })
	for _, f := range d.feeds {
		if _, rests := d.rests[f.request.Topic]; f.isStale && !rests {
			due = append(due, f)
		}
	}
	slices.SortFunc(due, func(a, b *feed) int { return cmp.Compare(a.asOf, b.asOf) })
	return due
}

func (d *depthService) round(ctx context.Context, due []*feed) error {
	seq, took, err := d.look(due)
	if err != nil {
		return err
	}
	// Depth must not overtake the events that explain it, nor a change to a user's rights.
	if err := d.hub.awaitPublished(ctx, seq); err != nil {
		return err
	}
	for _, f := range due {
		if !f.isStale {
			f.digest(seq)
			f.send()
		}
	}
	var total time.Duration
	for topic, each := range took {
		d.rests[topic], total = time.Now().Add(restPerLook*each), total+each
	}
	return wait.Sleep(ctx, max(depthInterval, restPerRound*total))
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
func (d *depthService) look(due []*feed) (seq message.Seq, took map[frame.Topic]time.Duration, err error) {
	took = map[frame.Topic]time.Duration{}
	err = d.node.Inspect(func(v *venue.Venue, last message.Seq) {
		for _, f := range due {
			if took[f.request.Topic] >= longestLook {
				continue
			}
			began := time.Now()
			v.Depths(f.request.Market, f.request.Participant, int(f.request.Levels), f.asOf, func(book message.Book, depth *message.Depth) {
				f.sightings = append(f.sightings, sighting{book, depth})
			})
			f.isStale = false
			took[f.request.Topic] += time.Since(began)
		}
		seq = last
	})
	return seq, took, err
}

// feed is the depth that all equal subscriptions share.
type feed struct {
	request                frame.Subscribe
	subscribers, newcomers []*connection
	asOf                   message.Seq
	isStale                bool                        // the venue may have changed since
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
