package fix

import (
	"encoding/json"

	"github.com/zeebo/xxh3"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/message"
)

// name is the record of a ClOrdID, or of the like for a request that has no order.
type name struct {
	ID      message.ID
	GivenAt instant
	GivenIn era
}

func (n *name) code(c *codec) {
	codeNumber(c, &n.ID)
	codeNumber(c, &n.GivenAt)
	codeNumber(c, &n.GivenIn)
}

// UnmarshalJSON reads format 1, which had only the id.
func (n *name) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &n.ID) }

// nameFilter has a hash of every name that a session has, which spares each new order a search of the store.
// It is nil once there are too many, and any name may then be there.
type nameFilter map[uint32]struct{}

// A Logon reads at most namesAtLogon, so that it stays quick.
const namesAtLogon, maxFilteredNames = 1 << 18, 1 << 22

func hashOfName(text string) uint32 { return uint32(xxh3.HashString(text)) }

func (t *turn) loadNames() {
	t.names = nameFilter{}
	t.scan(tableNames.key(), func(k key, _ []byte) bool {
		t.names.add(string(k[len(tableNames):]), namesAtLogon)
		return t.names != nil
	})
}

func (f *nameFilter) add(text string, limit int) {
	if len(*f) >= limit {
		*f = nil
	} else if *f != nil {
		(*f)[hashOfName(text)] = struct{}{}
	}
}

func (t *turn) name(text string) *name {
	if _, mayHave := t.names[hashOfName(text)]; !mayHave && t.names != nil {
		return nil
	}
	return load[name](&t.shelf, tableNames.named(text))
}

func (t *turn) orderNamed(text string) *order {
	if n := t.name(text); n != nil {
		return t.order(n.ID)
	}
	return nil
}

// isInUse is false for a name whose order ended before the last reset. Its status can still be asked for.
func (t *turn) isInUse(text string) bool {
	n := t.name(text)
	if n == nil {
		return false
	}
	o := t.order(n.ID)
	return n.GivenIn == t.progress.Era || o != nil && (o.isLive() || t.live[o.Twin] != nil || o.EndedIn == t.progress.Era)
}

// claimName gives an order the name of the request in hand, unless that is refused.
func (t *turn) claimName(f *form, id message.ID) bool {
	if t.isInUse(t.request.Name) {
		f.refuse(message.ReasonDuplicateID, "%q has been used on this session", t.request.Name)
	}
	if f.fault == nil {
		t.giveName(t.request.Name, id)
	}
	return f.fault == nil
}

func (t *turn) giveName(text string, id message.ID) {
	if text != "" {
		t.names.add(text, maxFilteredNames)
		t.save(tableNames.named(text), &name{id, instantOf(t.now), t.progress.Era})
	}
}

// named finds an order by any ClOrdID that it has had, or else a live one by the request's OrderID.
func (t *turn) named(f *form, text string) *order {
	o := t.orderNamed(text)
	number, _ := f.Fields.Number(tag.OrderID)
	byNumber := t.live[t.idOf[message.OrderNumber(number)]]
	switch {
	case o == nil || byNumber != nil && byNumber.ID == o.Twin:
		o = byNumber
	case o.Twin != 0 && o != byNumber:
		if f.require(tag.Side); f.has(tag.Side) && sideOf(f.Fields[tag.Side]) != o.Side {
			o = t.order(o.Twin)
		}
	}
	if o == nil {
		f.refuse(message.ReasonUnknownOrder, "this session has no order %.64q", text)
	}
	return o
}
