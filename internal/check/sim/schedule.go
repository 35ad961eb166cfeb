package sim

import (
	"slices"
	"sort"
	"time"

	"github.com/tenor/tenor/unit"
)

// schedule is simulated time. Actions that are due together run in the order given.
type schedule struct {
	now     time.Duration
	actions []action // the next is last
}

type action struct {
	due time.Duration
	run func()
}

func (s *schedule) after(delay time.Duration, run func()) {
	due := s.now + delay
	at := sort.Search(len(s.actions), func(i int) bool { return s.actions[i].due <= due })
	s.actions = slices.Insert(s.actions, at, action{due, run})
}

func (s *schedule) runUntil(end time.Duration) {
	for len(s.actions) != 0 && s.actions[len(s.actions)-1].due <= end {
		next := s.actions[len(s.actions)-1]
		s.actions, s.now = s.actions[:len(s.actions)-1], next.due
		next.run()
	}
	s.now = end
}

// calendar is the true time as the venue counts it. It runs far faster than the
// schedule, so that seconds of elections see hours of timers.
type calendar struct {
	world   *world
	start   unit.Time
	speed   time.Duration
	skipped time.Duration
}

func newCalendar(w *world) calendar {
	monday := unit.DateOf(2027, time.March, 22) // of a week with a holiday and a change of the clocks
	start := (monday + unit.Date(w.random.IntN(4))).Midnight().Add(w.between(8*time.Hour, 15*time.Hour))
	return calendar{world: w, start: start, speed: pick[time.Duration](w, 60, 300, 600)}
}

func (c *calendar) elapsed() time.Duration { return c.world.now*c.speed + c.skipped }

func (c *calendar) now() unit.Time { return c.start.Add(c.elapsed()) }

func (c *calendar) skipNight() {
	morning := (c.now().Date() + 1).Midnight().Add(c.world.between(6*time.Hour, 14*time.Hour))
	for morning.Date().Weekday()%6 == 0 {
		morning = morning.Add(24 * time.Hour)
	}
	c.skipped += time.Duration(morning - c.now())
}
