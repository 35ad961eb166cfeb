package refdata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
)

// mostNamed is how many members of a list a Field names.
const mostNamed = 20

// inSubject has the fields that a kind's subject gives already, or that say nothing of the item.
var inSubject = map[Kind][]string{
	Participants:  {"participant"},
	Securities:    {"isin"},
	Prices:        {"isin", "ratio_date", "if_listed"},
	Baskets:       {"basket"},
	Credit:        {"participant", "counterparty", "market", "currency"},
	Holidays:      {"calendar", "date"},
	Fixings:       {"rate_index", "date"},
	Identifiers:   {"participant", "market", "basket"},
	ExchangeRates: {"currency", "date"},
}

// changeOf goes by the items' JSON, so a field has its command's name and spelling.
func changeOf(s source, compared *message.ImportCompared) Change {
	c := Change{Kind: s.kind, Place: s.place, Subject: s.subject, Replaces: compared != nil, Fields: []Field{}}
	var before, after gjson.Result
	if c.Replaces {
		before, after = jsonOf(&compared.Old).Get("*"), jsonOf(&compared.New).Get("*")
	} else {
		after = jsonOf(s.item)
	}
	seen := slices.Clone(inSubject[s.kind])
	for _, object := range []gjson.Result{after, before} {
		object.ForEach(func(key, _ gjson.Result) bool {
			if name := key.Str; !slices.Contains(seen, name) {
				seen = append(seen, name)
				if old, now := before.Get(name), after.Get(name); old.Raw != now.Raw {
					c.Fields = append(c.Fields, Field{name, valueText(old, now), valueText(now, old)})
				}
			}
			return true
		})
	}
	if line, ok := s.item.(*message.SetCredit); ok && !c.Replaces && !line.Limit.Set && !line.Blocked {
		c.Fields = append(c.Fields, Field{Name: "limit", New: "unlimited"})
	}
	return c
}

func jsonOf(record any) gjson.Result { return gjson.ParseBytes(jsonform.Append(nil, record)) }

// valueText cuts a long list down to the members that the other lacks.
func valueText(value, other gjson.Result) string {
	if !value.IsArray() {
		return value.String()
	}
	members := membersOf(value)
	switch count := len(members); {
	case count == 0:
		return "none"
	case count <= mostNamed:
		return strings.Join(members, "|")
	default:
		others := slices.Sorted(slices.Values(membersOf(other)))
		members = slices.DeleteFunc(members, func(member string) bool { _, isShared := slices.BinarySearch(others, member); return isShared })
		members = members[:min(len(members), mostNamed)]
		return strings.TrimPrefix(fmt.Sprintf("%s and %d others", strings.Join(members, "|"), count-len(members)), " and ")
	}
}

func membersOf(list gjson.Result) (members []string) {
	for _, member := range list.Array() {
		members = append(members, member.String())
	}
	return members
}
