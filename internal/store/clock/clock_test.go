package clock

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/unit"
)

const (
	day  = 24 * time.Hour
	year = 365 * day
)

var (
	morning = unit.DateOf(2027, 1, 12).Midnight().Add(9 * time.Hour)
	wrongs  = []time.Duration{10 * time.Second, time.Minute, 6 * day, year, -10 * time.Second, -time.Minute, -6 * day, -year}
)

// site is some machines, and a network with no delay.
type site struct {
	*testing.T
	now      unit.Time // the true time
	last     unit.Time // in the journal
	machines []*machine
	leader   *machine
}

type machine struct {
	*Clock // nil while it is down
	id     Node
	off    time.Duration
	old    bool // it runs the first release
	boots  byte
	memory Memory
}

func newSite(t *testing.T, size int) *site {
	s := &site{T: t, now: morning, last: morning.Add(-10 * time.Hour)}
	for i := range size {
		s.machines = append(s.machines, &machine{id: Node(i + 1), boots: 1})
	}
	return s
}

func (s *site) bootOf(m *machine) Boot {
	return Boot{[16]byte{m.boots}, time.Duration(s.now - morning)}
}

func (s *site) start(machines ...*machine) {
	var voters []Node
	for _, m := range s.machines {
		voters = append(voters, m.id)
	}
	for _, m := range machines {
		began := s.now
		m.Clock = New(m.id, func() (unit.Time, time.Duration) { return s.now.Add(m.off), time.Duration(s.now - began) }, Limits{})
		m.SetVoters(voters)
		m.Resume(m.memory, s.bootOf(m), s.last)
	}
	s.pass(time.Second)
}

func (s *site) stop(reboot bool, machines ...*machine) {
	for _, m := range machines {
		if m.Clock = nil; reboot {
			m.boots++
		}
		if m == s.leader {
			s.leader = nil
		}
	}
}

// pass moves time on, and has the nodes that are up talk.
func (s *site) pass(d time.Duration) {
	s.now = s.now.Add(d)
	for range 2 {
		for _, m := range s.machines {
			if m.Clock != nil {
				s.listen(m)
			}
		}
	}
}

func (s *site) listen(m *machine) {
	for _, peer := range s.machines {
		if peer.Clock != nil && peer.old && peer != m {
			m.Hear(peer.id, Reading{})
		} else if peer.Clock != nil && peer != m {
			m.Hear(peer.id, peer.Reading())
		}
	}
	if s.leader != nil && s.leader != m {
		m.HearLeader(s.leader.id, s.leader.Now())
	}
	m.Step()
	if memory, due := m.Remember(); due {
		m.memory, m.memory.Boot = memory, s.bootOf(m)
	}
}

func (s *site) elect(m *machine) (downtime time.Duration) {
	if s.leader != nil {
		s.leader.Follow()
	}
	downtime, err := m.Lead(s.last)
	require.NoError(s, err)
	s.leader = m
	s.pass(time.Second)
	return downtime
}

// stamp journals a command, and returns how far ahead of the true time it is.
func (s *site) stamp() time.Duration {
	s.last = max(s.last, s.leader.Now())
	return time.Duration(s.leader.Now() - s.now)
}

func (s *site) setAll(off time.Duration) {
	for _, m := range s.machines {
		m.off = off
	}
	s.pass(time.Second)
}

func running(t *testing.T, size int) *site {
	s := newSite(t, size)
	s.start(s.machines...)
	s.elect(s.machines[0])
	s.stamp()
	return s
}

func TestOneWrongClockIsOutvotedWhoeverLeadsFromAColdStart(t *testing.T) {
	for _, size := range []int{3, 4, 5} {
		for _, wrong := range wrongs {
			for first := range 2 {
				s := newSite(t, size)
				s.machines[0].off = wrong
				s.start(s.machines...)
				require.Equal(t, Ready, s.machines[first].Readiness())
				assert.Equal(t, 10*time.Hour+time.Second, s.elect(s.machines[first]))
				assert.Zero(t, s.leader.Accept(), "there is no leap to accept")
				assert.Zero(t, s.stamp(), "%d nodes, one off by %s", size, wrong)
				assert.Equal(t, wrong, s.leader.Status().Offsets[1])
			}
		}
	}
}

func TestOneWrongClockOfTheTwoThatAreLeftMovesNothing(t *testing.T) {
	for _, wrong := range wrongs {
		for heir := 1; heir <= 2; heir++ {
			s := running(t, 3)
			s.machines[1].off = wrong
			s.stop(false, s.machines[0])
			s.pass(2 * time.Minute)
			s.elect(s.machines[heir])
			s.leader.Accept()
			s.pass(time.Hour)
			assert.Zero(t, s.stamp(), "off by %s", wrong)
			assert.True(t, s.leader.Status().Split)
		}
	}
}

func TestTwoThatDisagreeAtAColdStartTakeTheEarlierUntilAThirdComes(t *testing.T) {
	for _, wrong := range []time.Duration{2 * time.Minute, year, -time.Hour, -year} {
		for first := range 2 {
			s := newSite(t, 3)
			s.machines[0].off = wrong
			s.start(s.machines[0])
			require.Equal(t, Unheard, s.machines[0].Readiness())
			s.start(s.machines[1])
			require.Equal(t, Doubtful, s.machines[first].Readiness())
			s.elect(s.machines[first])
			s.leader.Accept()
			assert.InDelta(t, min(max(wrong, -10*time.Hour), 0), s.stamp(), float64(5*time.Second), "off by %s", wrong)
			s.elect(s.machines[1-first])
			s.start(s.machines[2])
			assert.Zero(t, s.stamp(), "off by %s", wrong)
		}
	}
}

func TestALeaderThatCreepsIsHeldBack(t *testing.T) {
	for up := 2; up <= 3; up++ {
		for _, step := range []time.Duration{time.Second, 40 * time.Second} {
			s := running(t, 3)
			s.stop(false, s.machines[up:]...)
			for range 500 {
				s.leader.off += step
				s.pass(time.Second)
			}
			assert.InDelta(t, 0, s.stamp(), float64(2*time.Second))
		}
	}
}

func TestSmallCorrectionsNeverAddUpToALeap(t *testing.T) {
	for _, size := range []int{1, 3} {
		s := running(t, size)
		for _, off := range []time.Duration{40 * time.Second, 80 * time.Second, -time.Hour, 80 * time.Second} {
			s.setAll(off)
			assert.Equal(t, off, s.stamp())
		}
	}
}

func TestALeapOfEveryClockIsIgnoredOverRestartsUntilItIsAcceptedOrCorrected(t *testing.T) {
	for _, size := range []int{1, 3} {
		for _, leap := range []time.Duration{5 * time.Minute, day, year} {
			for _, reboot := range []bool{false, true} {
				t.Run(fmt.Sprint(size, leap, reboot), func(t *testing.T) {
					restart := func(s *site) {
						s.stop(reboot, s.machines...)
						s.pass(2 * time.Minute)
						s.start(s.machines...)
						s.elect(s.machines[size-1])
					}
					ignoring := func() *site {
						s := running(t, size)
						s.setAll(leap)
						s.pass(2 * day)
						for range 2 {
							restart(s)
							require.Zero(t, s.stamp())
							require.Equal(t, leap, s.leader.Status().Ignored)
						}
						return s
					}
					s := ignoring()
					assert.Equal(t, leap, s.leader.Accept())
					s.pass(time.Second)
					s.stamp()
					restart(s)
					assert.Equal(t, leap, s.stamp())

					s = ignoring()
					s.stop(reboot, s.machines...)
					s.setAll(0)
					restart(s)
					assert.Zero(t, s.stamp())
					assert.Zero(t, s.leader.Status().Ignored)
				})
			}
		}
	}
}

func TestAStepWhileTheVenueWasDownIsToldFromDowntime(t *testing.T) {
	s := running(t, 1)
	s.stop(false, s.machines...)
	s.pass(3 * time.Hour)
	s.setAll(day)
	s.start(s.machines...)
	assert.InDelta(t, 3*time.Hour, s.elect(s.machines[0]), float64(5*time.Second))
	assert.Zero(t, s.stamp())
}

func TestAMemoryThatTheJournalHasPassedIsDropped(t *testing.T) {
	s := running(t, 1)
	s.setAll(day)
	s.stop(false, s.machines...)
	s.last = s.now.Add(day) // the first release has served since
	s.pass(time.Hour)
	s.start(s.machines...)
	s.elect(s.machines[0])
	assert.Equal(t, day, s.stamp())
}

func TestAMajorityFarFromTheJournalNeedsTheOperator(t *testing.T) {
	for _, size := range []int{1, 3} {
		for _, off := range []time.Duration{year, -day} {
			s := newSite(t, size)
			s.setAll(off)
			s.start(s.machines...)
			_, err := s.machines[0].Lead(s.last)
			assert.ErrorContains(t, err, "--accept-clock")
		}
	}
}

func TestBesideTheFirstReleaseALeaderKeepsTheLastLeadersTime(t *testing.T) {
	for _, wrong := range []time.Duration{0, 6 * day, -6 * day} {
		s := newSite(t, 3)
		s.machines[0].old, s.machines[1].old, s.machines[2].off = true, true, wrong
		s.start(s.machines...)
		s.machines[0].SetVoters([]Node{1}) // it goes by its own clock
		s.elect(s.machines[0])
		s.stop(false, s.machines[0])
		require.Equal(t, Ready, s.machines[2].Readiness())
		s.elect(s.machines[2])
		assert.Zero(t, s.stamp(), "off by %s", wrong)
	}
}
