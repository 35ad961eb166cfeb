package query

import (
	"slices"

	"github.com/tenor/tenor/internal/venue/members"
)

// HasHadLinkCommands reports whether any command has come on a link, as only a gateway's can.
func (v *View) HasHadLinkCommands() bool {
	return slices.ContainsFunc(v.members.Links, func(l *members.Link) bool { return l.Last != 0 })
}
