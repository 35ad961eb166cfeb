package native

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/sequencer"
)

const (
	// window bounds the work that a share's commands on their way through the loop could
	// cause. A command that could cause more goes alone.
	window = 8192 * node.OrdinaryWork
	// quickLoad is the most that a connection's reader may apply itself: some hundreds of plain orders.
	quickLoad = window / 32
	// restPerWork is about twice the time that the loop takes.
	restPerWork = 25 * time.Nanosecond
	// shortestRest is what a share may owe without stopping for it.
	shortestRest = 2 * time.Millisecond
)

// shares keeps one firm from filling the loop. The journal fixes the order of commands
// before any is applied, so the only place to be fair is the way in. Nothing is refused.
type shares struct {
	byName sync.Map // shareName to *share
	byLink sync.Map // message.LinkID to *share
}

// share is a firm's way into the loop, for all its connections.
type share struct {
	restUntil atomic.Pointer[time.Time] // written by the loop

	// turn is held by the connection that has commands in hand, until it flushes them. It guards the rest.
	turn      wait.Semaphore
	forecast  forecast
	flights   []flight  // oldest first
	load      node.Work // of the flights, and of the commands in hand
	unflushed node.Work
}

// flight is some commands that have been flushed, and may not have been applied.
type flight struct {
	until sequencer.Mark
	load  node.Work
}

// shareName is the same for users who act for the same firms, and take turns as one.
type shareName string

// shareOf returns the name of a user's share.
func shareOf(user message.User, account query.Account) shareName {
	if len(account.Firms) == 0 {
		return shareName("user " + user)
	}
	var names []message.Participant
	for _, f := range account.Firms {
		names = append(names, f.Name)
	}
	slices.Sort(names)
	return shareName(fmt.Sprintf("%q", names))
}

// of returns nil for an operator, who never waits.
func (s *shares) of(c *connection) *share {
	if c.account.Role == message.Operator {
		s.byLink.Delete(c.link.ID)
		return nil
	}
	stored, _ := s.byName.LoadOrStore(shareOf(c.login.User, c.account), &share{turn: wait.NewMutex(), forecast: newForecast(c.account)})
	s.byLink.Store(c.link.ID, stored)
	return stored.(*share)
}

// charge makes a link's share rest, in proportion to some work.
func (s *shares) charge(link message.LinkID, work node.Work) {
	stored, found := s.byLink.Load(link)
	if !found {
		return
	}
	restUntil, from := &stored.(*share).restUntil, time.Now()
	if until := restUntil.Load(); until != nil && until.After(from) {
		from = *until
	}
	restUntil.Store(new(from.Add(time.Duration(work) * restPerWork)))
}

// owed returns how long the share must rest now.
func (s *share) owed() time.Duration {
	until := s.restUntil.Load()
	if until == nil {
		return 0
	}
	left := time.Until(*until)
	if left <= 0 {
		s.restUntil.CompareAndSwap(until, nil)
	}
	if left < shortestRest {
		return 0
	}
	return left
}

func (s *share) hasRoom(load node.Work) bool { return s.load == 0 || s.load+load <= window }

// awaitRoom needs the turn, and nothing in hand.
func (s *share) awaitRoom(ctx context.Context, n *node.Node, load node.Work) error {
	for !s.hasRoom(load) {
		if n.DrainTo(s.flights[0].until) != nil {
			return errStopping
		}
		s.load -= s.flights[0].load
		s.flights = slices.Delete(s.flights, 0, 1)
	}
	for rest := s.owed(); rest > 0; rest = s.owed() {
		if err := wait.Sleep(ctx, rest); err != nil {
			return err
		}
	}
	return nil
}

// flushed ends a turn. Small flights merge, which keeps the list short.
func (s *share) flushed(until sequencer.Mark) {
	if last := len(s.flights) - 1; last >= 0 && s.flights[last].load < window/16 {
		s.flights[last] = flight{until, s.flights[last].load + s.unflushed}
	} else if s.unflushed != 0 {
		s.flights = append(s.flights, flight{until, s.unflushed})
	}
	s.unflushed = 0
	s.turn.Release()
}

// awaitShare waits until the connection's firm may send a command, which is nil if it is unreadable.
func (in *intake) awaitShare(command message.Command) error {
	s, n := in.share, in.server.node
	if _, stops := command.(*message.KillSwitch); s == nil || stops && !in.hasStopped {
		in.hasStopped = in.hasStopped || stops // a firm's own flood must not keep it from stopping
		return nil
	}
	if in.hasTurn {
		if load := s.forecast.of(command, n.Crowds()); s.hasRoom(load) && s.unflushed < window/8 && s.owed() == 0 {
			s.load, s.unflushed = s.load+load, s.unflushed+load
			return nil
		}
		if err := in.flush(); err != nil {
			return err
		}
	}
	waited := !s.turn.TryAcquire()
	if waited {
		if err := s.turn.Acquire(in.life); err != nil {
			return err
		}
	}
	in.hasTurn = true
	load := s.forecast.of(command, n.Crowds())
	if waited || !s.hasRoom(load) || s.owed() != 0 {
		if err := s.awaitRoom(in.life, n, load); err != nil {
			return err
		}
		in.received = n.Now()
	}
	s.load, s.unflushed = s.load+load, load
	return nil
}
