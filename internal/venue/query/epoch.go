package query

import (
	"fmt"

	"github.com/tenor/tenor/message"
)

// Epoch is the venue's latest. It is zero if the history has never been cut short.
type Epoch struct {
	message.BeginEpoch
	Seq message.Seq // of the command that began it
}

// String says what happened.
func (e Epoch) String() string {
	return fmt.Sprintf("the venue's history was cut short after command %d by a %s", e.Seq-1, e.After)
}

// Epoch returns the latest.
func (v *View) Epoch() Epoch {
	return Epoch{message.BeginEpoch{Epoch: v.k.Epoch, After: v.k.EpochAfter}, v.k.EpochSeq}
}

// DoubtedFrom returns the first command of which a link's client may know another version,
// or zero if the link has had a login in this epoch. A lost history may have had any link.
func (v *View) DoubtedFrom(name message.LinkName) message.Seq {
	if l := v.members.LinkNamed(name); l != nil {
		return l.VoidFrom
	}
	return v.k.FirstEpochSeq
}

// UserDoubtedFrom is DoubtedFrom for a client that may have used any of a user's links.
func (v *View) UserDoubtedFrom(name message.User) message.Seq {
	if u := v.members.UserNamed(name); u != nil && u.HasLinks() {
		return u.VoidFrom()
	}
	return v.k.FirstEpochSeq
}

// HasHadClients reports whether anyone has ever logged in.
func (v *View) HasHadClients() bool { return len(v.members.Links) != 0 }
