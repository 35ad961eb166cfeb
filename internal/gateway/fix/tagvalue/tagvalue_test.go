package tagvalue

import (
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
)

func readDictionary(t testing.TB) *Dictionary {
	text, err := os.ReadFile("../tenor-fix44.xml")
	require.NoError(t, err)
	d, err := ReadDictionary(bytes.NewReader(text))
	require.NoError(t, err)
	return d
}

func delimited(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\x01")) }

const header = "|34=2|49=A|52=20270112-09:00:00|56=B|"

func sealed(kind, rest string) []byte { return Seal(nil, delimited("35="+kind+header+rest)) }

func TestSeal(t *testing.T) {
	// The bytes before the CheckSum add up to 931, which is 163 more than three times 256.
	require.Equal(t, delimited("8=FIX.4.4|9=5|35=0|10=163|"), Seal(nil, delimited("35=0|")))
}

func whole(t testing.TB, d *Dictionary, stream io.Reader) (messages []*Message) {
	for s := new(Scanner); s.Fill(stream) == nil; {
		for piece := s.Next(); piece != nil; piece = s.Next() {
			if m, err := d.Parse(piece); err == nil {
				messages = append(messages, m)
			} else {
				require.ErrorIs(t, err, ErrGarbled)
			}
		}
	}
	return messages
}

func TestTheMessageAfterGarbageIsFound(t *testing.T) {
	d, good := readDictionary(t), sealed("1", "112=good|")
	spoil := func(old, with string) []byte {
		return bytes.Replace(sealed("1", "112=bad|"), delimited(old), delimited(with), 1)
	}
	for name, garbage := range map[string][]byte{
		"text": []byte("8=FI 8=FIX"), "a wrong sum": spoil("bad", "bed"), "a short length": spoil("|9=4", "|9=1"), "a huge length": spoil("|9=", "|9=9999"),
		"no length": spoil("|9=", "|7="), "a signed length": spoil("|9=", "|9=+"), "the type later": Seal(nil, delimited("34=2|35=0|")), "no body": Seal(nil, nil),
	} {
		stream := slices.Concat(garbage, good)
		for _, r := range []io.Reader{bytes.NewReader(stream), iotest.OneByteReader(bytes.NewReader(stream))} {
			messages := whole(t, d, r)
			require.Len(t, messages, 1, name)
			require.Equal(t, "good", messages[0].Fields[tag.TestReqID], name)
		}
	}
}

func TestAFrameWithNoEndIsGivenUp(t *testing.T) {
	endless := slices.Concat(delimited("8=FIX.4.4|9=99999999|"), make([]byte, 2*maxFrameBytes))
	var s Scanner
	for r := bytes.NewReader(endless); s.Fill(r) == nil; {
		for s.Next() != nil {
			continue
		}
		require.LessOrEqual(t, len(s.buffer), maxFrameBytes+readBytes)
	}
}

func TestGroupsAndData(t *testing.T) {
	m, err := readDictionary(t).Parse(sealed("D", "11=a|453=2|448=x|452=1|802=2|523=p|803=1|523=q|448=y|452=12|54=1|40=1|354=10|355=a|10=000|b|99=3|"))
	require.NoError(t, err)
	require.Nil(t, m.Fault)
	require.Equal(t, []Fields{{448: "x", 452: "1", 802: "2"}, {448: "y", 452: "12"}}, m.Groups[tag.NoPartyIDs])
	require.Equal(t, "a\x0110=000\x01b", m.Fields[355])
	require.Equal(t, []tag.Tag{99, tag.OrdType}, []tag.Tag{m.Unlisted, m.Unserved})
}

func TestOnlyAKeptMessageOutlastsTheNext(t *testing.T) {
	d := readDictionary(t)
	first, err := d.Parse(sealed("1", "112=first|"))
	require.NoError(t, err)
	first.Keep()
	second, err := d.ParseNext(sealed("D", "11=a|99=1|453=0|"), first)
	require.NoError(t, err)
	third, err := d.ParseNext(sealed("0", ""), second)
	require.NoError(t, err)
	alone, err := d.Parse(sealed("0", ""))
	require.NoError(t, err)
	require.Equal(t, alone, third)
	require.Equal(t, "first", first.Fields[tag.TestReqID])
}

func TestTextCannotAddAField(t *testing.T) {
	require.Equal(t, delimited("58=a?44=1|"), readDictionary(t).AppendBody(nil, NewBody(Logout, Fields{tag.Text: "a\x0144=1"})))
}

func TestTimes(t *testing.T) {
	for text, nanoseconds := range map[string]int{"": 0, ".120": 120e6, ".000120": 120e3, ".000000120": 120, ".000000120999": 120} {
		read, ok := ParseTime("20280229-23:59:58" + text)
		require.True(t, ok)
		require.Equal(t, time.Date(2028, 2, 29, 23, 59, 58, nanoseconds, time.UTC), read)
	}
	for _, bad := range []string{"", "20270112", "20270229-09:00:00", "20271301-09:00:00", "20270100-09:00:00", "20270112-24:00:00", "20270112-09:00:00.", "20270112 09:00:00"} {
		_, ok := ParseTime(bad)
		require.False(t, ok, bad)
	}
	require.Equal(t, "20270102-03:04:05.067", TimeText(time.Date(2027, 1, 2, 4, 4, 5, 67_999_999, time.FixedZone("", 3600))))
}

// No input panics, how a stream is cut changes nothing, and masking shows no password.
func FuzzParse(f *testing.F) {
	for _, text := range []string{"35=D" + header + "11=a|453=1|448=x|452=12|802=1|523=p|54=1|40=2|", "35=A" + header + "98=0|108=30|95=3|96=a|b|554=x|", "8=FIX.4.4|9=5|35=0|10=163|"} {
		f.Add(delimited(text))
	}
	d := readDictionary(f)
	f.Fuzz(func(t *testing.T, content []byte) {
		stream := slices.Concat(content, Seal(nil, content))
		require.Equal(t, whole(t, d, bytes.NewReader(stream)), whole(t, d, iotest.OneByteReader(bytes.NewReader(stream))))
		if m, err := d.Parse(Seal(nil, content)); err == nil && m.Fields[tag.Password] != "" {
			require.Contains(t, string(Masked(Seal(nil, content))), "\x01554=***\x01")
		}
	})
}
