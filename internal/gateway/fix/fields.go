package fix

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// Dictionary describes every message and field, in QuickFIX's XML form.
//
//go:embed tenor-fix44.xml
var Dictionary string

var dictionary = sync.OnceValue(func() *tagvalue.Dictionary {
	parsed, err := tagvalue.ReadDictionary(strings.NewReader(Dictionary))
	if err != nil {
		panic(err) // it is part of the program
	}
	return parsed
})

const (
	dateLayout = "20060102"
	noSymbol   = "[N/A]"
	noOrder    = "NONE"
)

func newBody(kind msgType, f fields) body { return tagvalue.NewBody(kind, f) }

func nameOf(t tag.Tag) string { return dictionary().Name(t) }

func decimal[T ~int | ~uint32 | ~uint64](n T) string { return strconv.FormatUint(uint64(n), 10) }

func dateText(d unit.Date) string {
	if d == 0 {
		return ""
	}
	return d.Midnight().UTC().Format(dateLayout)
}

func timeText(t unit.Time) string {
	if t == 0 {
		return ""
	}
	return tagvalue.TimeText(t.UTC())
}

func nominalText(n unit.Nominal) string {
	if n == 0 {
		return ""
	}
	return n.String()
}

func cashText(c message.Optional[unit.Cash]) string {
	if !c.Set {
		return ""
	}
	return c.Value.String()
}

var sideText = [...]string{message.Bid: "1", message.Offer: "2"}

// sideOf is zero for a field that is absent.
func sideOf(text string) message.Side {
	switch text {
	case sideText[message.Bid]:
		return message.Bid
	case sideText[message.Offer]:
		return message.Offer
	}
	return 0
}

func opposite(side message.Side) message.Side { return message.Bid + message.Offer - side }
