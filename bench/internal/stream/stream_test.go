package stream

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

// oneFill fills 4 of order 1, so with p = 0x100000001b3 its checksum is
// ((0·p xor 1)·p) xor 4.
const oneFill = "N,1,S,100,10\nT\nI,2,B,101,4\nC,1,S,100,6\nE,1,00000100000001b7\n"

func TestStreamsReadAlikeHoweverTheyWereSaved(t *testing.T) {
	want, err := Read(strings.NewReader(oneFill))
	require.NoError(t, err)
	require.Len(t, want.commands, 3)
	require.Equal(t, 1, want.prefill)
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(oneFill)
	require.NoError(t, err)
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + oneFill,
		"UTF-16":          utf16,
		"CRLF":            strings.ReplaceAll(oneFill, "\n", "\r\n"),
		"no last newline": strings.TrimSpace(oneFill),
		"blank last line": oneFill + "\n",
	} {
		got, err := Read(strings.NewReader(text))
		require.NoError(t, err, name)
		assert.Equal(t, want, got, name)
	}
}

func TestABadStreamIsRefusedWithItsLineAndCause(t *testing.T) {
	const first = "N,1,S,100,10\n"
	for text, want := range map[string]string{
		"":                                       "line 1: the stream stops without its last line",
		first:                                    "line 2: the stream stops without its last line",
		first + "N,2,S,100":                      "line 2: expected the 5 fields op,id,side,price,quantity, found 4",
		first + "\nX,2,S,100,1":                  `line 3: op "X" is not`,
		"N,-1,S,100,1":                           `line 1: id "-1" is not`,
		"N,1,buy,100,1":                          `line 1: side "buy" is not B or S`,
		"N,1,B,99.5,1":                           `line 1: price "99.5" is not a whole number`,
		"N,1,B,1000000000000001,1":               `line 1: price "1000000000000001" is not`,
		"N,1,B,100,0":                            `line 1: quantity "0" is not a whole number from 1 to`,
		"N,1,B,100,1000000000001":                `line 1: quantity "1000000000001" is not`,
		first + strings.Repeat("9", 5000):        "line 2: longer than 1024 bytes",
		"T\nT":                                   "line 2: a second T line",
		first + "T\nE,0,0":                       "line 3: the stream has no commands to time",
		first + "E,0":                            "line 2: expected the 3 fields",
		first + "E,x,0":                          `line 2: trades "x" is not`,
		first + "E,0,xyz":                        `line 2: checksum "xyz" is not`,
		first + "E,0,0\n" + first:                "line 3: nothing may follow the E line",
		first + first + "E,0,0":                  "line 2: an order with id 1 is already resting",
		first + "I,1,B,1,1\nE,0,0":               "line 2: an order with id 1 is already resting",
		first + "C,2,S,100,10\nE,0,0":            "line 2: no order with id 2 is resting",
		first + "I,2,B,100,10\nM,1,S,9,1\nE,1,0": "line 3: no order with id 1 is resting",
	} {
		_, err := Read(strings.NewReader(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestAFailedReadOfAStreamIsNotBlamedOnItsText(t *testing.T) {
	broken := errors.New("the disk is gone")
	for _, text := range []string{"N,1,S,100,10\n", "N,1,S,100,10\nN,2"} {
		_, err := Read(io.MultiReader(strings.NewReader(text), iotest.ErrReader(broken)))
		assert.ErrorIs(t, err, broken)
	}
}

func TestAGeneratedStreamHasItsMixAndMatchesItsModel(t *testing.T) {
	shape := shapes["small"]
	shape.timed = 100_000
	stream := shape.generate(1)
	count := map[op]float64{}
	for _, c := range stream.commands[stream.prefill:] {
		count[c.op]++
	}
	for op, percent := range map[op]float64{opMove: 82, opNew: 9, opCancel: 6, opImmediate: 3} {
		assert.InDelta(t, percent, count[op]/1_000, 1, "%c", op)
	}
	result, err := Play(stream, 1)
	require.NoError(t, err)
	assert.Greater(t, result.Trades, uint64(3_000))
	assert.Equal(t, stream.want, shape.generate(1).want)
	assert.NotEqual(t, stream.want, shape.generate(2).want)
}

func TestGeneratedStreamsOfOtherProportionsMatchTheirModel(t *testing.T) {
	for _, shape := range []shape{{resting: 1, ticks: 1, timed: 5_000}, {resting: 20_000, ticks: 50, timed: 50_000}} {
		_, err := Play(shape.generate(3), 1)
		assert.NoError(t, err)
	}
}

func TestAnUnknownStreamShapeIsRefused(t *testing.T) {
	_, err := Generate("wide", 1, 1)
	assert.EqualError(t, err, `stream shape "wide" is not small or deep`)
}
