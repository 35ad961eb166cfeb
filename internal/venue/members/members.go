// Package members owns who may trade, and how much: firms and their seats in markets,
// users and their links, standing, limits, credit lines and usage counters. It answers
// whether a firm may do something. It knows of no order or trade, so ending those of a
// firm that is stopped is venue's to do.
//
// Always true:
//
//   - Nothing is removed, so an id, which is a place in a list plus one, is good for ever.
//   - No firm both clears for others and clears through one.
//   - A link's commands are carried out once each, in the order of their numbers.
//   - What a seat has worked out is right for as long as its revision is current.
package members

import (
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/reference"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/risk"
)

// Bounds on the members.
const (
	maxFirms        = 4096
	maxUsers        = 16_384
	maxLinksOfUser  = 64
	maxSoftware     = 10_000
	maxOrdersOfFirm = 2_000_000
)

// Part is a venue's members.
type Part struct {
	Stored
	k   *kernel.Kernel
	ref *reference.Part

	firms    map[message.Participant]*Firm
	users    map[message.User]*User
	links    map[message.LinkName]*Link
	ownFirms []*Firm // of each link's user, so that an order need not wait for either

	hasDailyCaps bool
	credit       credit
	revision     uint64    // see firmsChanged
	sender       *Link     // of the command in hand; nil for the venue itself
	author       flat.Name // likewise, if it names one
}

// Stored is what a snapshot has of the part, beside its CreditLines.
type Stored struct {
	Firms           []*Firm
	Users           []*User
	Links           []*Link
	Software        []Software
	MisuseThreshold message.Count
}

// New returns the part as it was stored.
func New(k *kernel.Kernel, ref *reference.Part, stored Stored, lines []risk.Line) *Part {
	p := &Part{
		Stored: stored, k: k, ref: ref,
		firms: map[message.Participant]*Firm{}, users: map[message.User]*User{}, links: map[message.LinkName]*Link{},
	}
	for _, f := range p.Firms {
		p.indexFirm(f)
		for _, s := range f.Seats {
			f.indexSeat(s)
		}
		p.setSuspensionTimers(f)
	}
	for _, u := range p.Users {
		p.indexUser(u)
	}
	for _, l := range p.Links {
		p.indexLink(l)
		p.setGraceTimer(l)
	}
	for _, line := range lines {
		p.credit.lines.Restore(line)
	}
	p.hasDailyCaps = p.findDailyCap()
	return p
}

// Check audits what is always true of the part.
func (p *Part) Check(a *kernel.Audit) {
	for i, f := range p.Firms {
		id := uint64(i + 1)
		a.That(uint64(f.ID) == id && p.firms[f.Name] == f, "firm %d is found by its id and name", id)
		a.That(f.Clearer == 0 || p.Firm(f.Clearer).Clearer == 0, "the clearer of firm %d clears for itself", id)
		for _, s := range f.Seats {
			m := p.ref.Market(s.Market)
			a.That(f.SeatIn(m) == s, "each seat of firm %d is found by its market", id)
			a.That(p.admissionOf(f, m) == p.admit(f, m), "the seats of firm %d have its present limits and standing", id)
		}
	}
	a.That(p.hasDailyCaps == p.findDailyCap(), "the day's value of %d firms is counted just while there is a cap", uint64(len(p.Firms)))
	links := map[*User]int{}
	for i, l := range p.Links {
		a.That(int(l.ID) == i+1 && p.links[l.Name] == l && l.User == p.users[l.Name.User], "link %d is found by its id and name", uint64(i+1))
		a.That(p.ownFirms[i] == p.ownFirmOf(l.User), "link %d trades only for its user's present firm", uint64(i+1))
		links[l.User]++
	}
	for i, u := range p.Users {
		a.That(p.users[u.Name] == u && len(u.links) == links[u], "user %d is found by its name, and has its links counted", uint64(i+1))
	}
}
