package message

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/unit"
)

// populate sets fields to small values, which are in range for every type. With
// some, it leaves a random half of the optional fields out.
func populate(value reflect.Value, random *rand.Rand, some bool) {
	switch kind := value.Kind(); {
	case jsonform.IsOptional(value.Type()):
		if !some || random.IntN(2) == 0 {
			value.Field(1).SetBool(true)
			populate(value.Field(0), random, some)
		}
	case kind == reflect.Struct:
		for i := range value.NumField() {
			tag := value.Type().Field(i).Tag.Get("json")
			if optional := len(tag) > 9 && tag[len(tag)-9:] == "omitempty"; !some || !optional || random.IntN(2) == 0 {
				populate(value.Field(i), random, some)
			}
		}
	case kind == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		populate(value.Index(0), random, some)
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		populate(value.Elem(), random, some)
	case kind == reflect.String:
		value.SetString([]string{"A", `<"é\>`, "Société Générale", "=1+1"}[random.IntN(4)])
	case kind == reflect.Bool:
		value.SetBool(true)
	case kind == reflect.Uint8:
		value.SetUint(1)
	case value.CanUint():
		value.SetUint(1 + random.Uint64N(1000))
	default:
		value.SetInt(1 + random.Int64N(1000))
	}
}

func populated[M Message](example M, random *rand.Rand, some bool) M {
	value := reflect.New(reflect.TypeOf(example).Elem())
	populate(value.Elem(), random, some)
	return value.Interface().(M)
}

// sampleCommands returns valid commands of every type, with many choices of fields.
func sampleCommands(t testing.TB) (commands []Command) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, example := range Commands() {
		before := len(commands)
		for try := 0; try < 5000 && len(commands) < before+20; try++ {
			if command := populated(example, random, true); command.Check() == nil {
				commands = append(commands, command)
			}
		}
		require.Greater(t, len(commands), before, example.Type())
	}
	return commands
}

func TestCommandsSurviveBothForms(t *testing.T) {
	for _, command := range sampleCommands(t) {
		encoded := command.Append(nil)
		decoded, err := DecodeCommand(encoded)
		require.NoError(t, err)
		require.Equal(t, command, decoded)
		for size := range encoded {
			_, err := DecodeCommand(encoded[:size])
			require.Error(t, err, "%s cut to %d bytes", command.Type(), size)
		}
		_, err = DecodeCommand(append(encoded, 0))
		require.ErrorContains(t, err, "after its last field")

		text := AppendJSON(nil, command)
		parsed, _, err := ParseCommand(text)
		require.NoError(t, err, "%s", text)
		require.Equal(t, string(text), string(AppendJSON(nil, parsed)))
	}
}

func TestEventsSurviveBinaryAndAreValidJSON(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, example := range Events() {
		for try := range 20 {
			event := populated(example, random, try > 0)
			decoded, err := DecodeEvent(event.Append(nil))
			require.NoError(t, err)
			require.Equal(t, event, decoded)
			text := AppendEventJSON(nil, Stamp{}, event)
			require.True(t, json.Valid(text), "%s", text)
		}
	}
}

func TestNoMessageHasTwoFieldsOfOneName(t *testing.T) {
	check := func(m Message) {
		seen := map[string]bool{"type": true, "seq": true, "index": true, "time": true}
		for _, field := range jsonform.Fields(reflect.TypeOf(m).Elem()) {
			assert.False(t, seen[field.Name] || field.Name == "", "%s: %q", m.Type(), field.Name)
			seen[field.Name] = true
		}
	}
	for _, command := range Commands() {
		check(command)
	}
	for _, event := range Events() {
		check(event)
	}
}

func TestTheBinaryFormIsAsSpecified(t *testing.T) {
	amend := &Amend{Participant: "AB", ID: 7, Quoted: AtRate(-1), Author: Author{Trader: "T"}}
	assert.Equal(t, []byte{
		21, 0b01001, // the code; a mask for rate (bit 0) and trader (bit 3)
		2, 'A', 'B', 7, 0, 0, 0, 0, 0, 0, 0,
		0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 1, 'T',
	}, amend.Append(nil))
}

func TestALaterVersionsFieldIsSkippedInAnEventAndRefusedInACommand(t *testing.T) {
	// Trade 5 and two holdings, of which the first has a field of two bytes at bit 6.
	body := []byte{5, 0, 0, 0, 0, 0, 0, 0, 2, 1 << 6, 1, 'X', 2, 0xaa, 0xbb, 0, 1, 'Y'}
	event, err := DecodeEvent(append([]byte{33, 0}, body...))
	require.NoError(t, err)
	assert.Equal(t, &Allocated{Trade: 5, Securities: []Holding{{ISIN: "X"}, {ISIN: "Y"}}}, event)
	_, err = DecodeCommand(append([]byte{33, 0, 1, 'A'}, body...))
	assert.ErrorContains(t, err, "does not know")

	_, err = new(Decoder).Decode([]byte{22, 1 << 6, 1, 'A', 1, 0, 0, 0, 0, 0, 0, 0, 0})
	assert.ErrorContains(t, err, "does not know")
	_, err = DecodeEvent([]byte{255})
	assert.ErrorIs(t, err, ErrUnknownType)
}

func TestALaterVersionsChoiceKeepsItsNumber(t *testing.T) {
	event, err := DecodeEvent([]byte{2, 0, 1, 'M', 200})
	require.NoError(t, err)
	assert.JSONEq(t, `{"type":"market_phase","market":"M","phase":"200"}`, string(AppendJSON(nil, event)))
}

// An event that repeats a command embeds it, and its code can be another command's.
func TestNoEventIsACommand(t *testing.T) {
	for _, event := range Events() {
		assert.NotImplements(t, (*Command)(nil), event)
	}
}

func TestBinaryCommandsAreHeldToTheSameRanges(t *testing.T) {
	for cause, spoil := range map[string]func(*Order){
		`"quantity"`:    func(o *Order) { o.Quantity = unit.MaxNominal + 1 },
		`"min_part"`:    func(o *Order) { o.MinPart = -1 },
		`"rate"`:        func(o *Order) { o.Rate.Value = unit.MaxRate + 1 },
		`"side"`:        func(o *Order) { o.Side = 3 },
		`"end"`:         func(o *Order) { o.Start, o.End = 1, unit.MaxDate+1 },
		`"participant"`: func(o *Order) { o.Participant = "A\x01" },
	} {
		order := &Order{Participant: "A", ID: 1, Book: Book{Market: "M", ISIN: "X"}, Side: Bid, Kind: Store, Quoted: AtRate(0)}
		require.NoError(t, order.Check())
		spoil(order)
		_, err := DecodeCommand(order.Append(nil))
		assert.ErrorContains(t, err, cause)
	}
	for _, command := range []Command{
		&Suspend{Participant: "A", Until: -1},
		&Suspend{Participant: "A", Until: unit.MaxTime + 1},
		&AdjustCash{Trade: 1, Buyer: "A", Seller: "B", Market: "M", Amount: math.MinInt64},
	} {
		_, err := DecodeCommand(command.Append(nil))
		assert.ErrorContains(t, err, "out of range")
	}
}

func FuzzDecodeCommand(f *testing.F) {
	for _, command := range sampleCommands(f) {
		f.Add(command.Append(nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if command, err := DecodeCommand(data); err == nil {
			again, err := DecodeCommand(command.Append(nil))
			require.NoError(t, err)
			require.Equal(t, command, again)
		}
	})
}

func FuzzDecodeEvent(f *testing.F) {
	for _, event := range Events() {
		f.Add(populated(event, rand.New(rand.NewPCG(3, 3)), false).Append(nil))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if event, err := DecodeEvent(data); err == nil {
			require.True(t, json.Valid(AppendEventJSON(nil, Stamp{}, event)))
		}
	})
}

func FuzzParseCommand(f *testing.F) {
	for _, command := range sampleCommands(f) {
		f.Add(AppendJSON(nil, command))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if command, _, err := ParseCommand(data); err == nil {
			decoded, err := DecodeCommand(command.Append(nil))
			require.NoError(t, err)
			require.Equal(t, command, decoded)
		}
	})
}
