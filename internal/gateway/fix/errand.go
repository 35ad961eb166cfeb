package fix

import (
	"context"
	"time"

	"github.com/tenor/tenor/message"
)

// runErrands does in turn what must wait for the venue, so that the session does not.
func (c *connection) runErrands() {
	for {
		select {
		case <-c.life.Done():
			return
		case errand := <-c.errands:
			errand()
		}
	}
}

// askVenue has a request answered once the venue has been asked something. ask runs without the lock.
func (t *turn) askVenue(f *form, ask func(context.Context) error, answer func(*turn, *form)) {
	c, r, later := t.connection, t.request, *f
	errand := func() {
		ctx, cancel := context.WithTimeout(c.life, errandTimeout)
		defer cancel()
		err := ask(ctx)
		c.take(func(t *turn) {
			if t.request = r; err == nil {
				answer(t, &later)
			} else if ctx.Err() != nil || t.link.isAway {
				later.refuse(message.ReasonNotAvailable, "%v", errAway)
			} else {
				later.refuse(message.ReasonNotAvailable, "%v", err)
			}
			if later.fault != nil {
				t.refuse(r, *later.fault)
			}
		})
	}
	switch {
	case f.fault != nil:
	case len(c.errands) == cap(c.errands):
		f.refuse(message.ReasonLimit, "%d requests already wait for the venue", cap(c.errands))
	default:
		f.Keep()
		c.errands <- errand
	}
}

const errandTimeout = 30 * time.Second

func (t *turn) requireVenue(f *form) {
	if t.link.isAway {
		f.refuse(message.ReasonNotAvailable, "%v", errAway)
	}
}
