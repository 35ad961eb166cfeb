package web

import (
	"fmt"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/replay"
	"github.com/tenor/tenor/sequencer"
	"github.com/tenor/tenor/unit"
)

const (
	defaultLimit, maxLimit = 100, 1000
	defaultLevels          = 10
)

// query holds a request's parameters.
type asked struct {
	query.Query
	markets []message.Market
	from    message.Seq
	at      replay.Range

	firstDay, lastDay unit.Date
}

type parameter struct {
	about string
	set   func(q *asked, text string) error
}

var parameters = map[string]parameter{
	"participant": {"Only this firm. Depth leaves out the firms with which it has no credit.", func(q *asked, text string) error { return setName(&q.Participant, text) }},
	"isin":        {"Only this security.", func(q *asked, text string) error { return setName(&q.ISIN, text) }},
	"basket":      {"Only this basket.", func(q *asked, text string) error { return setName(&q.Basket, text) }},
	"trade":       {"Only this trade.", func(q *asked, text string) error { return setNumber(&q.Trade, text, math.MaxUint64) }},
	"levels":      {"Levels of each side, 10 by default and at most 100.", func(q *asked, text string) error { return setNumber(&q.Levels, text, frame.MaxLevels) }},
	"limit":       {"Items on a page, 100 by default and at most 1000.", func(q *asked, text string) error { return setNumber(&q.Limit, text, maxLimit) }},
	"after":       {"The next of the page before.", func(q *asked, text string) error { return setNumber(&q.After, text, math.MaxUint64) }},
	"from":        {"The seq to start at. By default, now.", func(q *asked, text string) error { return setNumber(&q.from, text, math.MaxInt64) }},
	"at":          {"A seq, or a time in RFC 3339.", setMoment},
	"first_day":   {"The first day, as YYYY-MM-DD in each market's time zone.", func(q *asked, text string) error { return setDate(&q.firstDay, text) }},
	"last_day":    {"The last day, as YYYY-MM-DD.", func(q *asked, text string) error { return setDate(&q.lastDay, text) }},
	"market": {"A market. A stream takes several.", func(q *asked, text string) error {
		q.markets = append(q.markets, message.Market(text))
		return setName(&q.Market, text)
	}},
}

func setName[Name ~string](name *Name, text string) error {
	*name = Name(text)
	return checkName(text)
}

func checkName(text string) error {
	if len(text) > message.MaxNameBytes {
		return fmt.Errorf("is %d bytes long (at most %d)", len(text), message.MaxNameBytes)
	}
	return message.Note(text).Check()
}

func setNumber[Number ~int | ~uint64](number *Number, text string, most uint64) error {
	n, err := strconv.ParseUint(text, 10, 64)
	if err != nil || n == 0 || n > most {
		return fmt.Errorf("%.40q is not a whole number from 1 to %d", text, most)
	}
	*number = Number(n)
	return nil
}

func setDate(date *unit.Date, text string) (err error) {
	*date, err = unit.ParseDate(text)
	return err
}

func setMoment(q *asked, text string) error {
	if setNumber(&q.at.Until, text, math.MaxInt64) == nil {
		return nil
	}
	at, err := unit.ParseTime(text)
	if err != nil {
		return fmt.Errorf("it needs a seq from 1 or a time: %w", err)
	}
	q.at = replay.Range{UntilTime: sequencer.Time(at), HasUntilTime: true}
	return nil
}

// parseQuery is strict, since a misspelt filter would otherwise look like an answer.
func parseQuery(raw string, rt route) (asked, error) {
	q := asked{Query: query.Query{Limit: defaultLimit, Levels: defaultLevels}}
	values, err := url.ParseQuery(raw)
	if err != nil {
		return q, failure(http.StatusBadRequest, "the query is malformed: %s", err)
	}
	for name, texts := range values {
		if !slices.Contains(rt.parameters(), name) {
			return q, failure(http.StatusBadRequest, "unknown parameter %.40q: %s takes [%s]", name, rt.path, strings.Join(rt.parameters(), ", "))
		}
		if len(texts) > 1 && !rt.repeats(name) || len(texts) > frame.MaxSubscriptions {
			return q, failure(http.StatusBadRequest, "parameter %q is given too many times", name)
		}
		for _, text := range texts {
			if err := parameters[name].set(&q, text); err != nil {
				return q, failure(http.StatusBadRequest, "parameter %q: %s", name, err)
			}
		}
	}
	for name := range strings.FieldsSeq(rt.needs) {
		if values.Get(name) == "" {
			return q, failure(http.StatusBadRequest, "missing parameter %q", name)
		}
	}
	return q, nil
}
