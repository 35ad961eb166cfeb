package session

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/fix/tag"
	"github.com/tenor/tenor/internal/gateway/fix/tagvalue"
)

// The scripts follow the session test cases of the FIX 4.4 specification, and have their numbers. A line is one of:
//
//	> the peer sends this. A header field that it does not give is filled in, and NOW stands for the time
//	< the next message has each of these fields. One that starts with ! is a tag that it lacks
//	wait 30s, or over, or logout (the host's), or connect (again)
//
// The application answers an order with a report. Nothing may be sent that a script does not expect.
const (
	logon = "> 35=A|34=1|98=0|108=30\n< 35=A 34=1 108=30\n"
	order = "|11=a|55=S|54=1|38=1|40=2|44=2"
	again = "|43=Y|122=NOW"
)

var scripts = map[string]string{
	"1a a Logon beyond a gap":  "> 35=A|34=4|98=0|108=30\n< 35=A 34=1\n< 35=2 7=1 16=0\n> 35=4|34=1" + again + "|123=Y|36=4\n> 35=1|34=5|112=t\n< 35=0 112=t",
	"1 both series go on":      logon + "connect\n> 35=A|34=2|98=0|108=30\n< 35=A 34=2",
	"1 a reset":                logon + "connect\n> 35=A|34=1|98=0|108=30|141=Y\n< 35=A 34=1 141=Y\n> 35=1|34=2|112=t\n< 35=0 34=2",
	"2b a number too high":     logon + "> 35=D|34=4" + order + "\n< 35=2 7=2 16=0\n> 35=0|34=5\n> 35=0|34=2" + again + "\n> 35=0|34=3" + again + "\n< 35=8\n> 35=1|34=6|112=t\n< 35=0",
	"2b a second gap":          logon + "> 35=0|34=3\n< 35=2 7=2\n> 35=0|34=5\n> 35=0|34=2" + again + "\n< 35=2 7=4",
	"2b an answer stops short": logon + "> 35=0|34=3\n< 35=2 7=2\nwait 29s\n> 35=0|34=4\nwait 1s\n< 35=2 7=2",
	"2c a number too low":      logon + "> 35=0|34=1\n< 35=5 58=MsgSeqNum too low, expecting 2 but received 1\nover",
	"2d a garbled field":       logon + "> 35=D|34=2|x=1" + order + "\n> 35=0|34=3\n< 35=2 7=2\n> 35=D|34=2" + again + "|x=1" + order + "\n< 35=3 45=2 373=0\n> 35=1|34=4|112=t\n< 35=0",
	"2e a duplicate":           logon + "> 35=D|34=2" + order + "\n< 35=8\n> 35=D|34=2" + again + order,
	"2f first sent later":      logon + "> 35=0|34=2\n> 35=0|34=2|43=Y|122=20270112-09:00:01\n< 35=3 373=10\n< 35=5",
	"2g no OrigSendingTime":    logon + "> 35=D|34=2|43=Y" + order + "\n< 35=3 371=122 373=1\n> 35=0|34=2|43=Y\n< 35=3 371=122\n> 35=1|34=3|112=t\n< 35=0",
	"2i another version":       logon + "> 8=FIX.4.2|35=0|34=2\n< 35=5 58=Incorrect BeginString\n> 35=5|34=3\nover",
	"2k another sender":        logon + "> 35=0|34=2|49=OTHER\n< 35=3 373=9\n< 35=5\n> 35=D|34=3" + order,
	"2k another target":        logon + "> 35=0|34=2|56=OTHER\n< 35=3 373=9\n< 35=5",
	"2o an old time":           logon + "> 35=0|34=2|52=20270112-08:58:00\n< 35=3 373=10\n< 35=5",
	"2o a time to come":        logon + "> 35=0|34=2|52=20270112-09:01:59.999\n> 35=0|34=3|52=20270112-09:02:00\n< 35=3 45=3 373=10\n< 35=5",
	"2q no such type":          logon + "> 35=?|34=2\n< 35=3 372=? 373=11\n> 35=1|34=3|112=t\n< 35=0",
	"2 no number":              logon + "> 35=0\n< 35=5\nover",
	"4a a quiet line":          logon + "wait 29s\n> 35=0|34=2\nwait 1s\n< 35=0 !112\nwait 29s\n> 35=0|34=3\nwait 1s\n< 35=0",
	"6 a silent peer":          logon + "wait 36s\n< 35=0\n< 35=1 112=TEST\n> 35=0|34=2|112=TEST\nwait 71s\n< 35=0\n< 35=1\nwait 1s\nover",
	"7 a Reject":               logon + "> 35=3|34=2|45=1\n> 35=1|34=3|112=t\n< 35=0",
	"8 a resend": logon + "> 35=D|34=2" + order + "\n< 35=8 34=2\n> 35=1|34=3|112=t\n< 35=0\n> 35=0|34=4|55=S\n< 35=3 34=4\nwait 1s\n> 35=2|34=5|7=1|16=0\n" +
		"< 35=4 34=1 43=Y 123=Y 36=2\n< 35=8 34=2 43=Y 52=20270112-09:00:01.000 122=20270112-09:00:00.000 11=a\n< 35=4 34=3 36=4\n< 35=3 34=4 43=Y\n" +
		"> 35=2|34=6|7=3|16=3\n< 35=4 34=3 36=4\n> 35=2|34=7|7=4|16=99\n< 35=3 34=4\n> 35=1|34=8|112=t\n< 35=0 34=5",
	"8 a resend of nothing":  logon + "> 35=2|34=2|7=0|16=0\n< 35=3 371=7 373=5\n> 35=2|34=3|7=9|16=0\n< 35=3 371=7\n> 35=2|34=4|7=2|16=1\n< 35=3",
	"10 a gap fill":          logon + "> 35=4|34=2|123=Y|36=9\n> 35=4|34=2" + again + "|123=Y|36=20\n> 35=1|34=9|112=t\n< 35=0",
	"10 a gap fill too high": logon + "> 35=4|34=3|123=Y|36=9\n< 35=2 7=2\n> 35=0|34=2" + again + "\n> 35=1|34=9|112=t\n< 35=0",
	"10 a gap fill to below": logon + "> 35=4|34=2|123=Y|36=2\n< 35=3 373=5\n> 35=1|34=3|112=t\n< 35=0",
	"10 a gap fill too low":  logon + "> 35=4|34=1|123=Y|36=9\n< 35=5\nover",
	"11 a SequenceReset":     logon + "> 35=4|34=99|36=5\n> 35=4|34=0|36=5\n> 35=4|34=5|36=4\n< 35=3 373=5\n> 35=1|34=5|112=t\n< 35=0",
	"11 it passes a gap":     logon + "> 35=D|34=3" + order + "\n< 35=2\n> 35=1|34=6|112=t\n> 35=4|34=2|36=6\n< 35=0 112=t",
	"12 we log out":          logon + "logout\n< 35=5 58=closing\n> 35=D|34=2" + order + "\n> 35=2|34=3|7=1|16=1\n< 35=4\n> 35=5|34=4\nover\nconnect\n> 35=A|34=5|98=0|108=30\n< 35=A\n< 35=2 7=2",
	"13 the peer logs out":   logon + "> 35=5|34=2\nlogout\n< 35=5 !58\nover",
	"14 bad fields": logon + "> 35=0|34=2|5000=x\n< 35=3 371=5000 373=0\n> 35=1|34=3\n< 35=3 371=112 373=1\n> 35=0|34=4|55=S\n< 35=3 371=55 373=2\n" +
		"> 35=0|34=5|112=\n< 35=3 373=4\n> 35=D|34=6|21=9" + order + "\n< 35=3 371=21 373=5\n> 35=D|34=7|110=1e6" + order + "\n< 35=3 371=110 373=6\n" +
		"> 35=D|34=8" + order + "|97=N\n< 35=3 371=97 373=14\n> 35=D|34=9" + order + "|54=1\n< 35=3 371=54 373=13\n" +
		"> 35=D|34=10|453=2|448=a|452=12" + order + "\n< 35=3 371=453 373=16\n> 35=D|34=11|453=1|452=12|448=a" + order + "\n< 35=3 373=15\n> 35=1|34=12|112=t\n< 35=0",
	"14 a bad message waits its turn": logon + "> 35=0|34=3|55=S\n< 35=2 7=2\n> 35=0|34=2" + again + "\n< 35=3 45=3",
	"14 a Reject is routed back":      logon + "> 35=0|34=2|115=FOR|116=DESK|55=S\n< 35=3 128=FOR 129=DESK !115",
	"15 any order, and no entries":    logon + "> 35=D|52=NOW|34=2|44=2|453=0|40=2|38=1|54=1|55=S|11=a\n< 35=8",
	"20 both ends ask":                logon + "> 35=D|34=2" + order + "\n< 35=8\n> 35=2|34=4|7=2|16=2\n< 35=8 43=Y\n< 35=2 7=3\n> 35=0|34=3" + again + "\n> 35=1|34=5|112=t\n< 35=0",
	"a second Logon":                  logon + "> 35=A|34=2|98=0|108=30\n< 35=3 373=99\n> 35=1|34=3|112=t\n< 35=0",
	"a reset repeats what is in doubt": logon + "> 35=D|34=2" + order + "\n< 35=8 34=2\n> 35=D|34=3|369=2|11=b|55=S|54=1|38=1|40=2|44=2\n< 35=8\n> 35=0|34=4|55=S\n< 35=3\n" +
		"> 35=A|34=1|98=0|108=30|141=Y\n< 35=A 34=1\n< 35=8 34=2 97=Y 11=b !43",
	"a receipt": logon + "> 35=D|34=2" + order + "\n< 35=8\nwait 20s\n> 35=1|34=3|112=t\n< 35=0\nwait 16s\n< 35=1 34=4 112=4\n> 35=0|34=4|112=4\nconnect\n" +
		"> 35=A|34=1|98=0|108=30|141=Y\n< 35=A",
	"a receipt that was not asked for": logon + "> 35=D|34=2" + order + "\n< 35=8\n> 35=0|34=3|112=2\nconnect\n> 35=A|34=1|98=0|108=30|141=Y\n< 35=A\n< 35=8 97=Y",
	"NextExpectedMsgSeqNum": logon + "> 35=D|34=2" + order + "\n< 35=8\nconnect\n> 35=A|34=4|98=0|108=30|789=2\n< 35=A 34=3 789=3\n< 35=8 34=2 43=Y\n< 35=4 34=3 36=4\n" +
		"> 35=4|34=3" + again + "|123=Y|36=5\n> 35=1|34=5|112=t\n< 35=0 34=4",
}

func TestScripts(t *testing.T) {
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			h := newTestHost(t)
			for line := range strings.SplitSeq(script, "\n") {
				h.play(line)
			}
			require.Empty(t, h.out)
		})
	}
}

func TestALogonsNumbersMustGoOn(t *testing.T) {
	h := newTestHost(t)
	h.numbers = Numbers{NextIn: 5, NextOut: 7}
	for fields, cause := range map[string]string{"34=5": "", "34=9|789=7": "", "34=1|141=Y": "", "34=4": "too low", "34=5|789=8": "too high"} {
		m, err := h.dictionary.Parse(h.frame("35=A|" + fields + "|98=0|108=30"))
		require.NoError(t, err)
		if err := h.numbers.Admit(m); cause == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, cause)
		}
	}
}

func TestWhatWaitsBeyondAGapIsBoundedAndAskedForAgain(t *testing.T) {
	h, padding := newTestHost(t), strings.Repeat("x", 15_000)
	h.play("> 35=A|34=1|98=0|108=30")
	last := 3 + 2*maxHeldBytes/len(padding)
	for seq := 3; seq <= last; seq++ {
		h.play(fmt.Sprintf("> 35=0|34=%d|112=%s", seq, padding))
	}
	require.LessOrEqual(t, h.machine.gap.bytes, maxHeldBytes)
	h.play("> 35=0|34=2" + again)
	h.play("< 35=A")
	h.play("< 35=2 7=2")
	h.play("< 35=2 7=" + h.numbers.NextIn.String())
	require.Less(t, int(h.numbers.NextIn), last)
}

// Whatever comes, each number is delivered at most once and in order, and ours have no gap.
func FuzzMachine(f *testing.F) {
	for _, script := range scripts {
		f.Add(script)
	}
	d := readDictionary(f)
	f.Fuzz(func(t *testing.T, script string) {
		h := &testHost{T: t, dictionary: d, numbers: First(), now: morning}
		h.play("> 35=A|34=1|98=0|108=30")
		for line := range strings.SplitSeq(script, "\n") {
			if strings.HasPrefix(line, "> ") || line == "logout" || line == "wait 36s" {
				h.play(line)
			}
		}
		require.Less(t, h.numbers.Confirmed, h.numbers.NextOut)
	})
}

var morning = time.Date(2027, 1, 12, 9, 0, 0, 0, time.UTC)

func readDictionary(t testing.TB) *tagvalue.Dictionary {
	text, err := os.ReadFile("../tenor-fix44.xml")
	require.NoError(t, err)
	d, err := tagvalue.ReadDictionary(strings.NewReader(string(text)))
	require.NoError(t, err)
	return d
}

type testHost struct {
	*testing.T
	dictionary         *tagvalue.Dictionary
	machine            *Machine
	numbers            Numbers
	now                time.Time
	out                []string
	kept               map[SeqNum][]byte
	aside              [][]byte
	delivered, written SeqNum
}

func newTestHost(t *testing.T) *testHost {
	return &testHost{T: t, dictionary: readDictionary(t), numbers: First(), now: morning}
}

func (h *testHost) frame(text string) []byte {
	version := tagvalue.BeginString
	if rest, other := strings.CutPrefix(text, "8=FIX.4.2|"); other {
		version, text = "FIX.4.2", rest
	}
	kind, rest, _ := strings.Cut(text+"|", "|")
	for _, usual := range []string{"49=PEER", "56=US", "52=NOW"} {
		if !strings.Contains("|"+rest, "|"+usual[:3]) {
			rest = usual + "|" + rest
		}
	}
	text = strings.ReplaceAll(kind+"|"+rest, "NOW", tagvalue.TimeText(h.now))
	text = strings.ReplaceAll(fmt.Sprintf("8=%s|9=%d|%s", version, len(text), text), "|", "\x01")
	var sum byte
	for _, c := range []byte(text) {
		sum += c
	}
	return fmt.Appendf(nil, "%s10=%03d\x01", text, sum)
}

func (h *testHost) play(line string) {
	h.Helper()
	switch verb, rest, _ := strings.Cut(line, " "); verb {
	case ">":
		if m, err := h.dictionary.Parse(h.frame(rest)); err != nil {
			require.ErrorIs(h, err, tagvalue.ErrGarbled)
		} else if h.machine == nil {
			h.machine = New(h, &h.numbers, WriterFor(h.dictionary, m))
			h.machine.Logon(m, h.now)
		} else {
			h.machine.Receive(m, h.now)
		}
	case "<":
		require.NotEmpty(h, h.out, line)
		rest, text, hasText := strings.Cut(rest, " 58=")
		pieces := strings.Fields(rest)
		if hasText {
			pieces = append(pieces, "58="+text)
		}
		for _, piece := range pieces {
			if absent, is := strings.CutPrefix(piece, "!"); is {
				require.NotContains(h, h.out[0], "|"+absent+"=")
			} else {
				require.Contains(h, h.out[0], "|"+piece+"|")
			}
		}
		h.out = h.out[1:]
	case "wait":
		d, err := time.ParseDuration(rest)
		require.NoError(h, err)
		for end := h.now.Add(d); h.now.Before(end); h.machine.Tick(h.now) {
			h.now = h.now.Add(time.Second)
		}
	case "logout":
		h.machine.LogOut("closing", h.now)
	case "over":
		require.True(h, h.machine.IsOver())
	case "connect":
		h.machine = nil
	default:
		require.Fail(h, "unknown line", line)
	}
}

func (h *testHost) Deliver(m *tagvalue.Message) {
	seq := NumberIn(m.Fields, tag.MsgSeqNum)
	require.Greater(h, seq, h.delivered)
	h.delivered = seq
	h.machine.Send(tagvalue.NewBody("8", tagvalue.Fields{tag.ClOrdID: m.Fields[tag.ClOrdID]}), true, h.now)
}

func (h *testHost) Write(frame []byte, seq SeqNum, kept bool) {
	require.Equal(h, h.written+1, seq)
	if h.written = seq; h.kept == nil {
		h.kept = map[SeqNum][]byte{}
	}
	if kept {
		h.kept[seq] = slices.Clone(frame)
	}
	h.send(frame)
}

func (h *testHost) send(frames []byte) {
	for frame := range tagvalue.Frames(frames) {
		h.out = append(h.out, strings.ReplaceAll(string(frame), "\x01", "|"))
	}
}

func (h *testHost) keptAfter(after SeqNum) (frames [][]byte) {
	for seq := after + 1; seq <= h.written; seq++ {
		if h.kept[seq] != nil {
			frames = append(frames, h.kept[seq])
		}
	}
	return frames
}

func (h *testHost) Resend(r *Resend) {
	for _, kept := range h.keptAfter(0) {
		frames, err := r.Append(nil, kept, h.now)
		require.NoError(h, err)
		h.send(frames)
	}
	h.send(r.Finish(nil, h.now))
}

func (h *testHost) Restart() {
	h.aside, h.kept, h.delivered, h.written = h.keptAfter(h.numbers.Confirmed), nil, 0, 0
}

func (h *testHost) Opened() {
	for _, frame := range h.aside {
		require.NoError(h, h.machine.Repeat(frame, h.now))
	}
	h.aside = nil
}

func (*testHost) Rejected(*tagvalue.Message, *tagvalue.Fault) {}
func (*testHost) Ending(error)                                {}
