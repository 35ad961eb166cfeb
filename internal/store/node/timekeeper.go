package node

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/tenor/tenor/internal/store/clock"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	watchInterval = 100 * time.Millisecond
	// longGap is more than a restart takes, even of the machine.
	longGap = time.Hour
)

// Timekeeping says which clocks a node goes by.
type Timekeeping struct {
	Self   clock.Node // zero for a single node
	Limits clock.Limits
	Source ClockSource       // for tests
	Boot   func() clock.Boot // for tests; by default the system's, unless there is a Source
}

// Timekeeper gives a node's clock a file to remember in, and a log.
type Timekeeper struct {
	*clock.Clock
	store *Store
	self  clock.Node
	boot  func() clock.Boot

	mutex   sync.Mutex
	unsaved *clock.Memory
	failing bool
	said    complaints
}

// complaints are what the log has been told is wrong.
type complaints struct {
	leap, split bool
	odd         []clock.Node
}

// KeepTime takes up the venue's time where the last process left it. No Node may be taking commands.
func (s *Store) KeepTime(t Timekeeping) *Timekeeper {
	if t.Source == nil {
		t.Source, t.Boot = SystemClock(), systemBoot
	} else if t.Boot == nil {
		t.Boot = func() clock.Boot { return clock.Boot{} }
	}
	k := &Timekeeper{Clock: clock.New(t.Self, t.Source, t.Limits), store: s, self: t.Self, boot: t.Boot}
	memory, err := s.config.readClock()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		s.log.Warn("passed over what was remembered of the clock", "file", s.config.clockPath(), "cause", err)
	}
	k.Resume(memory, k.boot(), unit.Time(s.machine.time))
	return k
}

func (k *Timekeeper) lead(last unit.Time) error {
	downtime, err := k.Lead(last)
	if err != nil {
		return err
	}
	if k.Check(); k.store.config.Simulation != nil {
		return nil
	}
	if downtime > longGap {
		k.store.log.Warn("starting after a long gap: the timers that fell due in it fire now",
			"gap", downtime.Round(time.Second), "clock", k.Now(), "journal", last)
	} else if downtime < -k.Tolerance() {
		k.store.log.Warn("the clock is behind the journal: the venue's time stands still until it catches up", "clock", k.Now(), "journal", last)
	}
	k.complain(k.findFaults())
	return nil
}

// Watch follows the clocks until ctx ends.
func (k *Timekeeper) Watch(ctx context.Context) {
	k.store.meters.Clock.Store(k.Clock)
	ticker := time.NewTicker(watchInterval)
	defer ticker.Stop()
	defer k.Check()
	// After a pause of this process the other clocks seem slow for a moment, so a fault must last.
	const lasting = 5
	var before complaints
	for same := 0; ; same++ {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		k.Check()
		status, found := k.findFaults()
		if !found.equal(before) {
			before, same = found, 0
		}
		if same >= lasting || k.self == 0 {
			k.complain(status, found)
		}
	}
}

// Check is one round of Watch, without its log: it steps the clock, and stores what a restart would need.
func (k *Timekeeper) Check() {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	k.Step()
	if memory, due := k.Remember(); due {
		memory.Boot = k.boot()
		k.unsaved = &memory
	}
	if k.unsaved == nil {
		return
	}
	err := k.store.config.writeClock(*k.unsaved)
	if err == nil {
		k.unsaved = nil
	} else if !k.failing {
		k.store.log.Error("could not store the venue's time: check the clock before the next start", "cause", err)
	}
	k.failing = err != nil
}

func (c complaints) equal(other complaints) bool {
	return c.leap == other.leap && c.split == other.split && slices.Equal(c.odd, other.odd)
}

func (k *Timekeeper) findFaults() (clock.Status, complaints) {
	status := k.Status()
	found := complaints{leap: status.Ignored != 0, split: status.Split}
	for _, node := range slices.Sorted(maps.Keys(status.Offsets)) {
		if status.Offsets[node].Abs() > k.Tolerance() {
			found.odd = append(found.odd, node)
		}
	}
	return status, found
}

func (k *Timekeeper) complain(status clock.Status, found complaints) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	log, said := k.store.log, k.said
	if k.said = found; found.equal(complaints{}) && !found.equal(said) {
		log.Info("the clock agrees with the venue's time again")
	}
	if found.leap && !said.leap {
		log.Error("the clock leapt forward and is being ignored: correct it, or send accept_clock if it is right", "leap", status.Ignored)
	}
	if found.split && !said.split {
		log.Error("no majority of the clocks agree, so the venue's time runs on by itself: correct the wrong clock, or start the other voters")
	}
	for _, node := range found.odd {
		if !slices.Contains(said.odd, node) {
			log.Error("a node's clock is off the venue's time, and is not used: correct it", "node", node, "ahead", status.Offsets[node].Round(time.Millisecond))
		}
	}
}

var clockAcceptedCode = new(message.ClockAccepted).Append(nil)[0]

func (k *Timekeeper) watchForAcceptance(_ message.Seq, events []byte) error {
	if !k.IsIgnoring() {
		return nil
	}
	for record := range venue.Records(events) {
		if record.Event[0] == clockAcceptedCode {
			k.AcceptLeap()
		}
	}
	return nil
}

// AcceptLeap is for when the venue has given ClockAccepted.
func (k *Timekeeper) AcceptLeap() {
	if leap := k.Accept(); leap != 0 {
		k.store.log.Info("the operator accepted the clock's leap", "leap", leap)
		k.Check()
	}
}
