package frame

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tenor/tenor/message"
)

type appender interface{ Append([]byte) []byte }

func parser[T appender](parse func([]byte) (T, error)) func([]byte) (appender, error) {
	return func(body []byte) (appender, error) { return parse(body) }
}

var parsers = map[Type]func([]byte) (appender, error){
	TypeLogin: parser(ParseLogin), TypeSubscribe: parser(ParseSubscribe), TypeWelcome: parser(ParseWelcome), TypeAck: parser(ParseAck),
	TypeLogout: parser(ParseLogout), TypeSubscribed: parser(ParseSubscribed), TypeDepth: parser(ParseDepth),
}

var samples = []appender{
	Login{message.Connect{LinkName: message.LinkName{User: "u", Link: "l"}, Token: 1, Resume: true}, 2, Position{3, 4}, "secret"},
	Login{Connect: message.Connect{CancelOnDisconnect: true}},
	Subscribe{5, Topic{"M", "P"}},
	Welcome{time.Second, 1, 2, 0},
	Ack{1, 2},
	&Logout{CodeSlow, true, "text", ""},
	&Logout{CodeNotLeader, true, "text", "10.0.0.2:7400"},
	Subscribed{1, Topic{"M", "P"}, "no"},
	Depth{1, "P", []byte{24}},
}

func split(t testing.TB, source io.Reader) (frames []Frame) {
	for r := NewReader(source, MaxServerBytes); ; {
		f, ok, err := r.Next()
		if ok {
			frames = append(frames, Frame{f.Type, bytes.Clone(f.Body)})
		} else if err != nil || r.Fill() != nil {
			require.LessOrEqual(t, len(r.buffer), 4*MaxServerBytes)
			return frames
		}
	}
}

func TestFramesComeBackWholeOrNotAtAll(t *testing.T) {
	for _, sample := range samples {
		frames := split(t, bytes.NewReader(sample.Append(sample.Append(nil))))
		require.Len(t, frames, 2)
		f, parse := frames[1], parsers[frames[1].Type]
		parsed, err := parse(f.Body)
		require.NoError(t, err)
		assert.Equal(t, sample, parsed)
		for size := range len(f.Body) {
			_, err := parse(f.Body[:size])
			assert.ErrorContains(t, err, "cut short", "%T in %d bytes", sample, size)
		}
		_, err = parse(append(f.Body, 0))
		assert.Equal(t, f.Type < TypeWelcome, err != nil, "only a server's %T may grow", sample)
	}
}

type chopper struct {
	io.Reader
	size func() int
}

func (c chopper) Read(b []byte) (int, error) { return c.Reader.Read(b[:min(len(b), c.size())]) }

func TestTheReaderIgnoresHowTheStreamIsCut(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		var want []Frame
		var stream []byte
		for i, size := range rapid.SliceOfN(rapid.IntRange(0, 3*readBytes), 1, 8).Draw(r, "sizes") {
			want = append(want, Frame{Type(i), bytes.Repeat([]byte{byte(i)}, size)})
			stream = Finish(append(AppendEmpty(stream, Type(i)), want[i].Body...), len(stream))
		}
		sizes, reads := rapid.SliceOfN(rapid.IntRange(1, readBytes), 1, 4).Draw(r, "reads"), 0
		got := split(t, chopper{bytes.NewReader(stream), func() int { reads++; return sizes[reads%len(sizes)] + reads/64 }})
		require.Equal(r, want, got)
	})
}

func FuzzFrames(f *testing.F) {
	for _, sample := range samples {
		f.Add(sample.Append(nil))
	}
	f.Add(AppendHeartbeat(AppendCommand(nil, 1, &message.Tick{}), 2))
	f.Add(Finish(append(BeginEvent(nil, TypeEvent, message.Stamp{Seq: 1}, 2), 6, 0), 0))
	f.Fuzz(func(t *testing.T, stream []byte) {
		frames := split(t, bytes.NewReader(stream))
		require.Equal(t, frames, split(t, iotest.OneByteReader(bytes.NewReader(stream))))
		for _, frame := range frames {
			if e, err := ParseEvent(frame.Body); err == nil {
				require.Equal(t, frame.Body, append(BeginEvent(nil, TypeEvent, e.Stamp, e.Number), e.Event...)[HeaderBytes:])
			}
			if number, command, err := ParseCommand(frame.Body); err == nil {
				require.Equal(t, frame.Body, append(le.AppendUint64(nil, uint64(number)), command...))
			}
			if seq, err := ParseHeartbeat(frame.Body); err == nil {
				require.True(t, bytes.HasPrefix(frame.Body, AppendHeartbeat(nil, seq)[HeaderBytes:]))
			}
			for _, parse := range parsers {
				if parsed, err := parse(frame.Body); err == nil {
					again, err := parse(parsed.Append(nil)[HeaderBytes:])
					require.NoError(t, err)
					require.Equal(t, parsed, again)
				}
			}
		}
	})
}
