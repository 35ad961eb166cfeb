package message

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/cause"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/unit"
)

const orderJSON = `{"type":"order","participant":"A","id":18446744073709551615,"market":"M","isin":"DE0001135275",` +
	`"start":"2027-01-14","end":"2027-01-21","side":"offer","kind":"store","rate":-0.1000000001,"quantity":5e6}`

func TestNumbersAreReadExactly(t *testing.T) {
	command, at, err := ParseCommand([]byte(orderJSON))
	require.NoError(t, err)
	assert.False(t, at.Set)
	assert.Equal(t, &Order{
		Participant: "A", ID: 1<<64 - 1, Side: Offer, Kind: Store, Quoted: AtRate(-1_000_000_001), Quantity: 5_000_000,
		Book: Book{Market: "M", ISIN: "DE0001135275", Start: unit.DateOf(2027, 1, 14), End: unit.DateOf(2027, 1, 21)},
	}, command)
}

func TestBadJSONNamesItsCause(t *testing.T) {
	for _, c := range []struct{ from, to, cause string }{
		{`}`, ``, "bad JSON"},
		{`}`, `} {}`, "bad JSON"},
		{`"order"`, `"odrer"`, `unknown command type "odrer"`},
		{`"type":"order",`, ``, `missing field "type"`},
		{`"side":"offer",`, ``, `missing field "side"`},
		{`"rate":-0.1000000001,`, ``, `missing field "rate" or "price"`},
		{`"end":"2027-01-21",`, ``, `missing field "end"`},
		{`"side"`, `"Side"`, `unknown field "Side"`},
		{`"side"`, `"kind":"fak","side"`, `"kind" is given twice`},
		{`"side"`, `"type":"cancel","side"`, `"type" is given twice`},
		{`"side"`, `"show":null,"side"`, `"show": want a number or text, not null`},
		{`"side"`, `"price":1,"side"`, `not both`},
		{`"side"`, `"tenor":"ON","side"`, `not both`},
		{`"side"`, `"haircut":100,"side"`, `"haircut": 100 is out of range`},
		{`"side"`, `"all_or_nothing":"yes","side"`, `want true or false`},
		{`"side"`, `"time":"noon","side"`, `"time": "noon" is not a real time`},
		{`"offer"`, `"sell"`, `"sell" is not one of bid, offer`},
		{`5e6`, `1000000.5`, `"quantity": 1000000.5 is not a whole number`},
		{`5e6`, `1000000000001`, `out of range (0 to 1000000000000)`},
		{`5e6`, `-5`, `out of range`},
		{`-0.1000000001`, `2.00000000001`, `more than 10 decimal places`},
		{`-0.1000000001`, `1e999999999`, `exponent`},
		{`2027-01-21`, `2027-02-30`, `"end": "2027-02-30" is not a real date`},
		{`18446744073709551615`, `18446744073709551616`, `"id": 18446744073709551616 is out of range`},
		{`18446744073709551615`, `0`, `"id": must be positive`},
		{`18446744073709551615`, `1.5`, `want a whole number`},
		{`"A"`, `""`, `"participant": is empty`},
		{`"A"`, `7`, `want text`},
		{`"A"`, `"A\u001b[2J"`, `control character`},
		{`"A"`, `"\ud800"`, `not valid UTF-8`},
		{`"A"`, "\"Soci\xe9t\xe9\"", `not valid UTF-8`},
		{`"A"`, `"` + strings.Repeat("x", 65) + `"`, `at most 64`},
		{`"A"`, strings.Repeat("[", 100_000), `nested too deeply`},
		{`"A"`, strings.Repeat(" ", jsonform.MaxBytes), `too long`},
		{orderJSON, `[1]`, `want a JSON object`},
	} {
		_, _, err := ParseCommand([]byte(strings.Replace(orderJSON, c.from, c.to, 1)))
		assert.ErrorContains(t, err, c.cause)
	}
}

func TestEventJSON(t *testing.T) {
	stamp := Stamp{Seq: 9, Index: 1, Time: unit.DateOf(2027, 1, 12).Midnight() + 5}
	const head = `"seq":9,"index":1,"time":"2027-01-12T00:00:00.000000005Z"`
	assert.JSONEq(t, `{"type":"depth",`+head+`,"market":"M\"<","basket":"GC","bids":[["0",5]],"offers":[]}`,
		string(AppendEventJSON(nil, stamp, &Depth{Book: Book{Market: `M"<`, Basket: "GC"}, Bids: []DepthLevel{{0, unit.VolumeOf(5)}}})))
	assert.JSONEq(t, `{"type":"rejected",`+head+`,"reason":"tick","message":"2.0005 is not a multiple of the tick of 0.001"}`,
		string(AppendEventJSON(nil, stamp, &Rejected{Reason: ReasonTick, Refusal: Refusal{Cause: cause.OffTick, Sent: 20_005_000_000, Limit: 10_000_000}})))
}

func TestEveryCauseIsExplained(t *testing.T) {
	for code := Cause(1); int(code) < len(explanations); code++ {
		text := Refusal{Cause: code, Subject: "X", Sent: 1, Limit: 1}.wording()
		assert.NotZero(t, code.Reason(), "cause %d", code)
		assert.NotEmpty(t, text, "cause %d", code)
		assert.NotContains(t, text, "{")
	}
	assert.Equal(t, "there is no market {sent}", Refusal{Cause: cause.UnknownMarket, Subject: "{sent}"}.wording(), "a name stays text")
}

func TestISINCheckDigit(t *testing.T) {
	for _, real := range []ISIN{"DE0001135275", "GB00B24FF097", "US0378331005", "AU0000XVGZA3"} {
		assert.True(t, real.Valid(), real)
		for digit := '0'; digit <= '9'; digit++ {
			other := real[:11] + ISIN(digit)
			assert.Equal(t, other == real, other.Valid(), other)
		}
	}
	for _, bad := range []ISIN{"", "de0001135275", "DE000113527", "DE00011352755", "000000000000"} {
		assert.False(t, bad.Valid(), bad)
	}
}

func TestOnlyATermThatIsNotGivenCanBeRemoved(t *testing.T) {
	for fields, cause := range map[string]string{
		`"remove":["ticks"]`:            `"remove": unknown term "ticks"`,
		`"remove":["market"]`:           `"remove": unknown term "market"`,
		`"remove":["tick"],"tick":0.01`: `"remove": "tick" is also given a value`,
	} {
		_, _, err := ParseCommand([]byte(`{"type":"change_market","market":"M",` + fields + `}`))
		assert.ErrorContains(t, err, cause)
	}
}
