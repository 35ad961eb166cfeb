package native

import (
	"encoding/hex"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/store/node"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func TestTheExampleInTheSpecification(t *testing.T) {
	n, err := node.Open(node.Config{Dir: t.TempDir()})
	require.NoError(t, err)
	defer func() { require.NoError(t, n.Close()) }()
	require.NoError(t, n.GoLive(node.Live{Clock: func() (unit.Time, time.Duration) { return morning, 0 }}))
	ann := &message.SetUser{Account: message.Account{User: "ann", Role: message.Trader, Participants: []message.Participant{"A"}}, Secret: "open sesame!"}
	require.NoError(t, n.SetUp(&message.AddParticipant{Participant: "A"}, ann))
	for range 11 {
		require.NoError(t, n.SetUp(&message.Tick{}))
	}
	server, err := Listen(n, Config{Address: "127.0.0.1:0"})
	require.NoError(t, err)
	defer func() { require.NoError(t, server.Close()) }()
	p := (&rig{TB: t, server: server}).peer()

	spec, err := os.ReadFile("../../../docs/protocol.md")
	require.NoError(t, err)
	paragraphs := regexp.MustCompile(`(?m)(^[<>] .*\n)+`).FindAllString(string(spec), -1)
	require.Len(t, paragraphs, 7)
	for _, paragraph := range paragraphs {
		digits := strings.Join(regexp.MustCompile(`(?m)^[<>]( [0-9a-f]{2})+`).FindAllString(paragraph, -1), "")
		want, err := hex.DecodeString(strings.NewReplacer("<", "", ">", "", " ", "").Replace(digits))
		require.NoError(t, err)
		if paragraph[0] == '>' {
			p.write(want)
			continue
		}
		f := p.next()
		for f.Type == frame.TypeHeartbeat {
			f = p.next()
		}
		require.Equal(t, want, rawFrame(f.Type, f.Body...), paragraph)
	}
	require.NoError(t, p.Close())
}
