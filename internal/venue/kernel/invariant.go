package kernel

import (
	"fmt"

	"github.com/tenor/tenor/message"
)

// Broken says that the state is not as it must always be. That is a fault of the
// program, never of a command or of the journal.
type Broken struct {
	Seq  message.Seq
	What string
}

func (b *Broken) Error() string {
	return fmt.Sprintf("a fault in Tenor itself: at command %d it is not true that %s", b.Seq, b.What)
}

// Must halts the venue, by a panic with *Broken, rather than let it go on wrong. It is
// for checks that are cheap, and that hold under every rule version: old journals meet them too.
func (k *Kernel) Must(holds bool, what string) {
	if !holds {
		k.halt(what)
	}
}

//go:noinline
func (k *Kernel) halt(what string) { panic(&Broken{k.Seq, what}) }

// Audit gathers the first finding of a full check of the state.
type Audit struct {
	seq    message.Seq
	broken error
}

// NewAudit starts a full check, between two commands.
func (k *Kernel) NewAudit() *Audit { return &Audit{seq: k.Seq} }

// That notes a claim about the thing with a number, which stands at %d, and returns whether it holds.
func (a *Audit) That(holds bool, claim string, number uint64) bool {
	if !holds && a.broken == nil {
		a.broken = &Broken{a.seq, fmt.Sprintf(claim, number)}
	}
	return holds
}

// Err returns the first claim that was false, as a *Broken.
func (a *Audit) Err() error { return a.broken }
