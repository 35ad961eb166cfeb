package book

// A withdrawn order has left its book, and counts for nothing, but the pool still
// has its record. That spares a caller that ends millions of orders at once the greater
// part of the work, and a copy of what it has yet to tell their owners.

// Withdraw is the first half of Cancel. From now on the order has this tag, and its
// Ref is good only for Tag, Number, Withdrawn and Forget.
func (p *Pool) Withdraw(ref Ref, tag Tag) {
	r := p.orders.at(ref)
	p.dequeue(ref, r, p.levels.at(r.level))
	p.disown(ref, r)
	r.tag, r.withdrawn = tag, true
	p.withdrawn++
}

// FindWithdrawn returns a firm's withdrawn order, or 0.
func (p *Pool) FindWithdrawn(firm Firm, id ID) Ref { return p.find(firm, id, true) }

// Withdrawn returns the Firm, ID, Number and Open of an order, if it is withdrawn and not yet forgotten.
func (p *Pool) Withdrawn(ref Ref) (o Order, ok bool) {
	r := p.orders.at(ref)
	return Order{Firm: r.firm, ID: r.id, Number: r.number, Open: r.open}, r.withdrawn
}

// Forget is the second half of Cancel.
func (p *Pool) Forget(ref Ref) {
	r := p.orders.at(ref)
	p.removeFromIndex(ref, r)
	r.withdrawn = false
	p.withdrawn--
	p.orders.give(ref)
}

// RestoreWithdrawn puts back what Withdrawn and Tag gave.
func (p *Pool) RestoreWithdrawn(o *Order, tag Tag) Ref {
	ref, r := p.orders.add(o, tag)
	p.addToIndex(ref, r)
	r.withdrawn = true
	p.withdrawn++
	return ref
}
