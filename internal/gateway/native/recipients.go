package native

// recipients indexes the live connections by what can bring them an event.
type recipients struct {
	all, operators []*connection
	byFirm, byLink byID
}

// byID holds lists under the venue's small, dense ids.
type byID [][]*connection

func (b byID) at(id int) []*connection {
	if id < len(b) {
		return b[id]
	}
	return nil
}

func (b *byID) slot(id int) *[]*connection {
	for id >= len(*b) {
		*b = append(*b, nil)
	}
	return &(*b)[id]
}

func (r *recipients) add(c *connection) {
	r.forListsOf(c, func(list *[]*connection) { *list = append(*list, c) })
	c.live.Store(true)
}

func (r *recipients) remove(c *connection) {
	if c.live.Swap(false) {
		r.forListsOf(c, func(list *[]*connection) { *list = without(*list, c) })
	}
}

func (r *recipients) forListsOf(c *connection, change func(*[]*connection)) {
	viewer := &c.events.viewer
	change(&r.all)
	if viewer.Operator {
		change(&r.operators)
		return
	}
	change(r.byLink.slot(int(viewer.Link)))
	for _, firm := range viewer.Firms {
		change(r.byFirm.slot(int(firm)))
	}
}
