package message

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnEventDecoderGivesWhatDecodeEventDoes(t *testing.T) {
	var d EventDecoder
	hold := func(data []byte) {
		want, wantErr := DecodeEvent(data)
		got, err := d.Decode(data)
		require.Equal(t, wantErr, err)
		require.Equal(t, want, got)
	}
	random := rand.New(rand.NewPCG(3, 3))
	for _, example := range Events() {
		for try := range 10 {
			encoded := populated(example, random, try > 0).Append(nil)
			hold(encoded)
			hold(encoded[:random.IntN(len(encoded))])
		}
	}
	for code := range 256 {
		hold([]byte{byte(code)})
	}
}

func TestADecoderParsesAnOrderWithOneCopyOfItsText(t *testing.T) {
	var d Decoder
	text := []byte(`{"type":"order","time":"2027-01-11T08:00:00Z","participant":"A","id":1,"market":"M","isin":"DE0001135275","tenor":"SN","side":"bid","kind":"store","rate":"2","quantity":5}`)
	_, _, err := d.Parse(text)
	require.NoError(t, err)
	require.LessOrEqual(t, testing.AllocsPerRun(100, func() { _, _, _ = d.Parse(text) }), 1.0)
}

func TestADecoderParsesAsParseCommandDoes(t *testing.T) {
	var d Decoder
	for _, command := range sampleCommands(t) {
		whole := AppendJSON(nil, command)
		for _, more := range []string{``, `,"time":"2027-01-11T08:00:00Z"`, `,"time":1`, `,"id":0`} {
			text := []byte(string(whole[:len(whole)-1]) + more + "}")
			want, wantAt, wantErr := ParseCommand(text)
			got, at, err := d.Parse(text)
			require.Equal(t, wantErr, err)
			require.Equal(t, want, got)
			require.Equal(t, wantAt, at)
		}
	}
}
