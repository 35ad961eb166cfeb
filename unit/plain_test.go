package unit

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestAPlainNumberIsReadAsAnyOther(t *testing.T) {
	const alphabet = "000011234567899.-+e"
	random := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		text := make([]byte, random.IntN(24))
		for i := range text {
			text[i] = alphabet[random.IntN(len(alphabet))]
		}
		for _, f := range []format{nominalFormat, cashFormat, levelFormat, factorFormat} {
			if value, plain := f.parsePlain(string(text)); plain && f.holds(value) {
				want, err := f.parseAny(string(text))
				require.NoError(t, err)
				require.Equal(t, want, value, "%s", text)
			}
		}
	}
}

func TestDatesAndTimesAreWrittenAsPackageTimeWritesThem(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for d := MinDate - 2; d <= MaxDate+2; d++ {
		require.Equal(t, d.midnight().Format(time.DateOnly), d.String())
		at := Time(random.Uint64())
		at -= at % Time(powersOfTen[random.IntN(15)])
		require.Equal(t, at.UTC().Format(time.RFC3339Nano), at.String())
	}
}
