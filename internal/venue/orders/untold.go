package orders

import (
	"cmp"
	"slices"
	"time"

	"github.com/tenor/tenor/book"
	"github.com/tenor/tenor/internal/encoding/flat"
	"github.com/tenor/tenor/internal/venue/kernel"
	"github.com/tenor/tenor/internal/venue/rules"
	"github.com/tenor/tenor/internal/venue/trades"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

const (
	// mostTold is how many cancellations a mass ending tells at once, and how many a tick does.
	mostTold = 10_000
	// longestUntold is for a venue that gets no ticks, as in a scenario.
	longestUntold = time.Minute
)

// untold is the orders that have ended, and whose cancelled events are still to come,
// oldest first. They are withdrawn in the pool, where their tags are places in endings.
type untold struct {
	count   int
	until   unit.Time // when all that are left are told
	endings []ending

	// One of these is empty. Either may still list an order that has been told out of turn.
	run    []book.Ref // newest first: an ending that came in order needs no more memory
	queue  []queued
	isHeap bool
}

type ending struct {
	reason message.Ending
	author message.Author
}

type queued struct {
	number book.Number
	ref    book.Ref
}

// Untold is an untold order in a snapshot.
//
//wire:shared
type Untold struct {
	firm   kernel.FirmID
	id     message.ID
	number message.OrderNumber
	open   unit.Nominal
	reason message.Ending
	author message.Author
}

func (p *Part) areTooManyToTell(orders int) bool {
	return orders > mostTold && p.k.Has(rules.MassEndingsAreToldInSlices)
}

// endUntold takes from a very large ending the orders of the firms that have very many,
// and ends them without a word. It returns the rest, so no firm hears late because of another.
func (p *Part) endUntold(refs []book.Ref, reason message.Ending, author message.Author) (rest []book.Ref) {
	if !p.areTooManyToTell(len(refs)) {
		return refs
	}
	hasMany := make([]bool, len(p.members.Firms)+1)
	for _, f := range p.members.Firms {
		hasMany[f.ID] = p.areTooManyToTell(p.LiveOrders(f.ID))
	}
	if !slices.Contains(hasMany, true) {
		return refs
	}
	u := &p.untold
	tag := u.tagOf(ending{reason, author})
	p.queueRun()
	ended, rises, falls, last := refs[:0], true, true, book.Number(0)
	for _, ref := range refs {
		if !hasMany[p.pool.Firm(ref)] {
			rest = append(rest, ref)
			continue
		}
		b, number := p.bookOf(ref), p.pool.Number(ref)
		if b.hasQuotes() && len(p.linked) != 0 { // any other quote is forgotten when it is told
			p.forgetQuote(p.quotes[message.OrderNumber(number)])
		}
		p.edit(b).Withdraw(ref, tag)
		rises, falls = rises && number > last, falls && (number < last || last == 0)
		ended, last = append(ended, ref), number
	}
	if rises {
		slices.Reverse(ended)
	}
	u.run, u.count, p.refs = ended, u.count+len(ended), nil
	if !rises && !falls || len(u.queue) != 0 {
		p.queueRun()
	}
	if u.count == 0 {
		*u = untold{}
	} else if u.until == 0 {
		p.tellBy(p.k.Now.Add(longestUntold))
	}
	return rest
}

func (p *Part) queueRun() {
	u := &p.untold
	u.queue = slices.Grow(u.queue, len(u.run))
	for _, ref := range u.run {
		if o, isWithdrawn := p.pool.Withdrawn(ref); isWithdrawn {
			u.add(o.Number, ref)
		}
	}
	u.run = nil
}

func (p *Part) tellBy(until unit.Time) {
	p.untold.until = until
	p.k.SetTimer(until, kernel.UntoldDue, 0)
}

// HasUntold reports whether any cancelled event is still to come.
func (p *Part) HasUntold() bool { return p.untold.count != 0 }

// TellSome gives the next slice of them.
func (p *Part) TellSome() { p.tellNext(mostTold) }

// TellOverdue follows their timer.
func (p *Part) TellOverdue() {
	if p.k.Now >= p.untold.until {
		p.tellNext(p.untold.count)
	}
}

func (p *Part) tellNext(most int) {
	for most > 0 && p.HasUntold() {
		if next := p.nextUntold(); p.isStillUntold(next) {
			p.tell(next.ref)
			most--
		}
	}
}

func (p *Part) nextUntold() queued {
	u := &p.untold
	if last := len(u.run) - 1; last >= 0 {
		ref := u.run[last]
		u.run = u.run[:last]
		return queued{p.pool.Number(ref), ref}
	}
	return u.pop()
}

// FreeID comes before the event that gives an id to something new.
func (p *Part) FreeID(firm kernel.FirmID, id message.ID) {
	if p.HasUntold() {
		p.tellOf(firm, id)
	}
}

func (p *Part) tellOf(firm kernel.FirmID, id message.ID) {
	if ref := p.pool.FindWithdrawn(book.Firm(firm), book.ID(id)); ref != 0 {
		p.tell(ref)
	}
}

func (p *Part) tell(ref book.Ref) {
	o, _ := p.pool.Withdrawn(ref)
	e, number := p.untold.endings[p.pool.Tag(ref)], message.OrderNumber(o.Number)
	p.pool.Forget(ref)
	delete(p.quotes, number)
	var author flat.Name
	author.SetAuthor(e.author)
	p.announceCancellation(trades.Party{Firm: p.firmOf(o.Firm), ID: message.ID(o.ID), Order: number}, o.Open, e.reason, &author)
	if p.untold.count--; p.untold.count == 0 {
		p.untold = untold{}
	}
}

func (p *Part) isStillUntold(q queued) bool {
	o, isWithdrawn := p.pool.Withdrawn(q.ref)
	return isWithdrawn && o.Number == q.number
}

func (p *Part) isUntold(q *Quote) bool {
	return p.HasUntold() && p.pool.FindWithdrawn(book.Firm(q.firm), book.ID(q.id)) != 0
}

func (p *Part) storedUntold() (stored []Untold) {
	p.queueRun()
	u := &p.untold
	slices.SortFunc(u.queue, func(a, b queued) int { return cmp.Compare(a.number, b.number) }) // which leaves a heap a heap
	stored = slices.Grow(stored, u.count)
	for _, q := range u.queue {
		if p.isStillUntold(q) {
			o, _ := p.pool.Withdrawn(q.ref)
			e := u.endings[p.pool.Tag(q.ref)]
			stored = append(stored, Untold{kernel.FirmID(o.Firm), message.ID(o.ID), message.OrderNumber(o.Number), o.Open, e.reason, e.author})
		}
	}
	return stored
}

func (p *Part) restoreUntold(stored []Untold, until unit.Time) {
	p.Reserve(len(stored))
	for _, s := range stored {
		o := book.Order{Firm: book.Firm(s.firm), ID: book.ID(s.id), Number: book.Number(s.number), Open: s.open}
		p.untold.add(o.Number, p.pool.RestoreWithdrawn(&o, p.untold.tagOf(ending{s.reason, s.author})))
	}
	p.untold.count = len(stored)
	p.tellBy(until)
}

func (p *Part) checkUntold(a *kernel.Audit) {
	stored := p.storedUntold()
	a.That(len(stored) == p.untold.count && p.HasUntold() == (p.untold.until > p.k.Now), "each of %d untold orders has its turn", uint64(p.untold.count))
	for _, s := range stored {
		a.That(!p.CheckNewID(p.members.Firm(s.firm), s.id).Refused(), "nothing live has the id of untold order %d", uint64(s.number))
	}
}

func (u *untold) tagOf(e ending) book.Tag {
	if !slices.Contains(u.endings, e) {
		u.endings = append(u.endings, e)
	}
	return book.Tag(slices.Index(u.endings, e))
}

func (u *untold) add(number book.Number, ref book.Ref) {
	u.queue, u.isHeap = append(u.queue, queued{number, ref}), false
}

// pop takes the oldest. A heap spreads over the slices the cost that a sort would have at once.
func (u *untold) pop() queued {
	if !u.isHeap {
		for at := len(u.queue)/2 - 1; at >= 0; at-- {
			u.sink(at)
		}
		u.isHeap = true
	}
	first, last := u.queue[0], len(u.queue)-1
	u.queue[0], u.queue = u.queue[last], u.queue[:last]
	u.sink(0)
	return first
}

func (u *untold) sink(at int) {
	for q, child := u.queue, 2*at+1; child < len(q); at, child = child, 2*child+1 {
		if child+1 < len(q) && q[child+1].number < q[child].number {
			child++
		}
		if q[at].number <= q[child].number {
			return
		}
		q[at], q[child] = q[child], q[at]
	}
}
