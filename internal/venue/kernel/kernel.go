// Package kernel is the bottom of the state machine. It has what every part needs:
// the time, the rule version, timers, and the way out for events.
//
// Always true:
//
//   - Time never runs backwards, and the rule version only rises.
//   - No timer is left due after a command.
//   - The digest covers every event so far, less the wording of refusals.
package kernel

import (
	"github.com/tenor/tenor/internal/venue/kernel/timer"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Kernel is shared by the parts of one venue.
type Kernel struct {
	Stored
	timers timer.Queue
	out    output
	cites  message.RuleText
}

// Stored is what a snapshot has of the kernel. Timers are left out, because each
// follows from the thing that it is for.
type Stored struct {
	Seq    message.Seq // of the command in hand
	Now    unit.Time
	Digest uint64
	// LaterRules is zero under the first rules, whose snapshots the first release must read.
	LaterRules message.RuleVersion `wire:"added=2"`

	// These are zero unless the history has been cut short, under whatever rules.
	Epoch                   message.Epoch `wire:"added=2"`
	EpochAfter              message.Label `wire:"added=2"`
	EpochSeq, FirstEpochSeq message.Seq   `wire:"added=2"`
}

// New returns a kernel as it was stored, with no timers.
func New(stored Stored) *Kernel { return &Kernel{Stored: stored} }

// Begin starts a command, whose events are appended to events.
func (k *Kernel) Begin(events []byte, seq message.Seq) {
	k.Seq, k.cites = seq, 0
	k.out.events, k.out.digested, k.out.index, k.out.origin = events, len(events), 0, message.Origin{}
}

// Rules returns the rule version, for reporting it. To act on it, ask Has.
func (k *Kernel) Rules() message.RuleVersion { return max(k.LaterRules, rules.First) }

// Has reports whether the venue's rules include a change.
func (k *Kernel) Has(change rules.Change) bool { return change.In(k.LaterRules) }

// RaiseRules moves on to a version, unless the venue has it already.
func (k *Kernel) RaiseRules(version message.RuleVersion) {
	if version > k.Rules() {
		k.LaterRules = version
	}
}

// Cite notes the text of the market that the command in hand concerns, whose rule a refusal then names.
func (k *Kernel) Cite(text message.RuleText) { k.cites = text }

// Cited returns what Cite last noted.
func (k *Kernel) Cited() message.RuleText { return k.cites }
