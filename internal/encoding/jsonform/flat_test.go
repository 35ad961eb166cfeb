package jsonform

import (
	"testing"

	"github.com/stretchr/testify/require"
)

const flatSample = `{"type":"order", "id": 10,"rate":-0.50,"zero":0,"yes":true,"no":false,"":""}`

func holdToParseAny(t *testing.T, text string) {
	if flat, ok := scanFlat(text, nil); ok {
		want, err := parseAny([]byte(text))
		require.NoError(t, err, text)
		require.Equal(t, want, flat, text)
	}
}

func TestAFlatObjectIsReadAsAnyOtherAfterEverySmallEdit(t *testing.T) {
	_, ok := scanFlat(flatSample, nil)
	require.True(t, ok)
	for at := range len(flatSample) + 1 {
		before, after := flatSample[:at], flatSample[min(at+1, len(flatSample)):]
		holdToParseAny(t, before)
		holdToParseAny(t, before+after)
		for c := range 256 {
			put := string([]byte{byte(c)})
			holdToParseAny(t, before+put+after)
			holdToParseAny(t, before+put+flatSample[at:])
		}
	}
}

func FuzzFlatObject(f *testing.F) {
	f.Add(flatSample)
	f.Fuzz(holdToParseAny)
}
