package members

import (
	"cmp"
	"slices"

	"github.com/tenor/tenor/message"
)

// VoidLinks keeps every link from being resumed. So cancel on disconnect has nobody to wait for.
func (p *Part) VoidLinks(end EndEntries) {
	for _, l := range p.Links {
		if l.Connected {
			p.hangUp(l, 0, end)
		} else if l.graceEnds != 0 {
			end(l)
		}
		l.graceEnds, l.VoidFrom = 0, cmp.Or(l.VoidFrom, p.k.Seq)
	}
}

// HasLinks reports whether the user has ever logged in.
func (u *User) HasLinks() bool { return len(u.links) != 0 }

// VoidFrom is that of the link that was last in use, and so zero once the user has logged in again. It needs a link.
func (u *User) VoidFrom() message.Seq {
	if slices.ContainsFunc(u.links, func(l *Link) bool { return l.VoidFrom == 0 }) {
		return 0
	}
	return slices.MaxFunc(u.links, func(a, b *Link) int { return cmp.Compare(a.VoidFrom, b.VoidFrom) }).VoidFrom
}
