package replay

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"runtime"

	"github.com/tenor/tenor/journal"
	"github.com/tenor/tenor/sequencer"
)

const (
	never     = sequencer.Seq(math.MaxUint64)
	endOfTime = sequencer.Time(math.MaxInt64)
)

// bounds says how far to play, and from which command the events are wanted.
type bounds struct {
	from, until sequencer.Seq
	untilTime   sequencer.Time
}

// player is the one loop behind Recover, At, Events and Verify.
//
// Checkpoints and snapshots may fall inside a batch. The loop knows only the next
// command at which any check is due, so they cost it one comparison a command.
type player struct {
	bounds
	machine Machine
	at      Position
	events  []byte
	// emit is needed unless from is never.
	emit func(last sequencer.Seq, events []byte) error

	checkpoints checkpoints
	// snapshots are the commands still to come after which checkSnapshot is called.
	snapshots     []journal.Seq
	checkSnapshot func(seq sequencer.Seq) error
	// checking is set while a panic would not be Apply's.
	checking bool

	batches int
}

// play applies the commands after p.at, as far as the bounds allow.
func (p *player) play(ctx context.Context, h History) error {
	defer func() { p.at.Digest = p.machine.Digest() }()
	pull, stop := iter.Pull2(h.Checkpoints(journal.Seq(p.at.Seq)))
	defer stop()
	p.checkpoints.pull, p.checkpoints.agreed = pull, p.at.Seq
	p.checkpoints.advance(p.at.Seq)
	if err := p.check(); err != nil || p.at.Seq >= p.until {
		return err
	}
	for b, err := range batches(h, p.at.Seq+1) {
		if err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := p.playBatch(b); err != nil {
			return err
		}
		if p.at.Seq < b.Last() || p.at.Seq == p.until {
			return nil
		}
	}
	return damage(p.at.Seq+1, "the command is missing")
}

func (p *player) playBatch(b sequencer.Batch) error {
	before := p.at.Seq
	p.events = p.events[:0]
	// The Machine's complaint comes first, since it explains a checkpoint that disagrees.
	if err := p.apply(b); err != nil || p.machine.Err() != nil {
		return cmp.Or(p.machine.Err(), err)
	}
	p.batches++
	if p.at.Seq == before || p.at.Seq < p.from {
		return nil
	}
	return p.emit(p.at.Seq, p.events)
}

func (p *player) apply(b sequencer.Batch) (err error) {
	defer p.catchHalt(b, &err)
	due := p.nextDue()
	for r := range b.RecordsFor(p.machine) {
		if r.Seq <= p.at.Seq {
			continue
		}
		if r.Seq > p.until || r.Time > p.untilTime {
			break
		}
		if r.Time < p.at.Time && p.at.Seq > 0 {
			return damage(r.Seq, "time runs backwards by %d ns", p.at.Time-r.Time)
		}
		p.events = p.machine.Apply(p.events, r.Seq, r.Time, r.Command)
		p.at.Seq, p.at.Time = r.Seq, r.Time
		if r.Seq < p.from {
			p.events = p.events[:0]
		}
		if r.Seq == due {
			p.checking = true
			if err := p.check(); err != nil {
				return err
			}
			p.checking = false
			due = p.nextDue()
		}
	}
	return nil
}

// catchHalt makes a Machine's halt an error, so that its caller gives the state up in
// good order. Unless it is a Halter, any other panic goes on, since its stack is the only clue.
func (p *player) catchHalt(b sequencer.Batch, err *error) {
	if p.checking {
		return
	}
	cause := recover()
	halt, isError := cause.(error)
	_, explains := p.machine.(sequencer.Halter)
	if _, isCrash := cause.(runtime.Error); isError && !isCrash && !explains {
		*err = &StateError{p.at.Seq + 1, halt}
	} else if cause != nil {
		*err = b.Blame(p.machine, p.at.Seq+1, cause)
	}
}

func (p *player) nextDue() sequencer.Seq {
	if len(p.snapshots) == 0 {
		return p.checkpoints.due
	}
	return min(p.checkpoints.due, sequencer.Seq(p.snapshots[0]))
}

// check holds the Machine to whatever the journal records of the last command applied.
func (p *player) check() error {
	if p.checkpoints.due == p.at.Seq {
		if err := p.checkpoints.hold(p.machine.Digest()); err != nil {
			return err
		}
	}
	if len(p.snapshots) > 0 && sequencer.Seq(p.snapshots[0]) == p.at.Seq {
		p.snapshots = p.snapshots[1:]
		return p.checkSnapshot(p.at.Seq)
	}
	return nil
}

// checkpoints reads one checkpoint ahead of the Machine.
type checkpoints struct {
	pull   func() (journal.Checkpoint, error, bool)
	due    sequencer.Seq
	digest uint64
	// err is kept until it is due, so that a replay that ends sooner is spared it.
	err  error
	held int
	// agreed is the last command at which the digest is known to be right.
	agreed sequencer.Seq
}

// advance reads the next checkpoint, which is at command from or later.
func (c *checkpoints) advance(from sequencer.Seq) {
	switch next, err, found := c.pull(); {
	case !found:
		c.due = never
	case err != nil:
		c.due, c.err = from, err
		if known, damaged := errors.AsType[*journal.DamageError](err); damaged {
			c.due = max(from, sequencer.Seq(known.Seq))
		}
	default:
		c.due, c.digest = sequencer.Seq(next.Seq), next.Digest
	}
}

func (c *checkpoints) hold(digest uint64) error {
	if c.err != nil {
		return c.err
	}
	if digest != c.digest {
		return mismatch(c.agreed, c.due, "replay gives digest %016x, but the checkpoint has %016x", digest, c.digest)
	}
	c.held++
	c.agreed = c.due
	c.advance(c.due + 1)
	return nil
}

// batches yields well-formed batches, from the one that holds command from.
func batches(h History, from sequencer.Seq) iter.Seq2[sequencer.Batch, error] {
	return func(yield func(sequencer.Batch, error) bool) {
		for stored, err := range h.Batches(journal.Seq(from)) {
			b := sequencer.Batch{First: sequencer.Seq(stored.First), Count: stored.Count, Data: stored.Data}
			if err == nil {
				if malformed := b.Check(); malformed != nil {
					err = damage(b.First, "the batch is malformed: %w", malformed)
				}
			}
			if !yield(b, err) || err != nil {
				return
			}
		}
	}
}
