package web_test

import (
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/internal/gateway/web/webtest"
	"github.com/tenor/tenor/message"
)

// patience is only ever used up by a failing test.
const patience = 30 * time.Second

// serveAgain gives a venue a second HTTP server, and the same user there.
func serveAgain(v *webtest.Venue, c caller, config web.Config) caller {
	config.Address, config.Meters = "127.0.0.1:0", v.Node.Meters()
	server, err := web.Listen(config)
	require.NoError(c.t, err)
	stopLeading := server.Lead(v.Node, v.Gateway)
	c.t.Cleanup(func() {
		stopLeading()
		assert.NoError(c.t, server.Close())
	})
	c.url = server.URL()
	return c
}

func (c caller) dial(sends string) net.Conn {
	socket, err := net.Dial("tcp", strings.TrimPrefix(c.url, "http://"))
	require.NoError(c.t, err)
	c.t.Cleanup(func() { _ = socket.Close() })
	require.NoError(c.t, socket.SetDeadline(time.Now().Add(patience)))
	_, _ = io.WriteString(socket, sends) // the server may have hung up, which a read shows
	return socket
}

const healthRequest = "GET /healthz HTTP/1.1\r\nHost: localhost\r\n"

func TestASlowClientIsDroppedButAQuietStreamIsNot(t *testing.T) {
	v, ann := start(t)
	ann = serveAgain(v, ann, web.Config{}.WithReadLimits(time.Second))
	next := ann.follow("/v1/events")
	halfABody := "POST /v1/commands HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\nAuthorization: Bearer " + ann.token + "\r\n\r\n" + order("P", 1, "C", "bid")
	for socket, says := range map[net.Conn]string{ann.dial(healthRequest): "", ann.dial(healthRequest + "\r\n"): "200 OK", ann.dial(halfABody): "took over 1s"} {
		answer, err := io.ReadAll(socket)
		require.NoError(t, err, "the server hangs up")
		assert.Contains(t, string(answer), says)
	}
	v.SetUp(t, order("P", 2, "C", "bid"))
	_, first := next("")
	assert.Equal(t, `["accepted",2]`, first.Get("[type,id]").Raw)

	status, _ := ann.do("GET", "/healthz", "", "Filler", strings.Repeat("x", 32<<10))
	assert.Equal(t, http.StatusRequestHeaderFieldsTooLarge, status)
}

func TestAStreamThatIsNotReadIsDropped(t *testing.T) {
	v, ann := start(t)
	ann = serveAgain(v, ann, web.Config{}.WithWriteLimit(time.Second))
	kill, _, err := message.ParseCommand([]byte(strings.Replace(order("P", 1, "C", "bid"), "fas", "fak", 1)))
	require.NoError(t, err)
	require.NoError(t, v.Node.Send(slices.Repeat([]message.Command{kill}, 30_000)...)) // some 10 MB of events, more than the sockets hold
	socket := ann.dial("GET /v1/events?from=1 HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + ann.token + "\r\n\r\n")
	_, err = socket.Read(make([]byte, 1))
	require.NoError(t, err)
	assert.Eventually(t, func() bool {
		_, metrics := ann.do("GET", "/metrics", "")
		return strings.Contains(metrics, "tenor_http_connections 1\n")
	}, patience, 50*time.Millisecond, "only the connection that asks is left")
}

// logLines is a log that drops what the test does not read.
type logLines chan string

func (l logLines) Write(line []byte) (int, error) {
	select {
	case l <- string(line):
	default:
	}
	return len(line), nil
}

func TestPastTheCapAClientIsToldAndHealthIsStillServed(t *testing.T) {
	v, ann := start(t)
	log := make(logLines, 1)
	ann = serveAgain(v, ann, web.Config{Logger: slog.New(slog.NewTextHandler(log, nil))}.WithConnections(2, 8))
	var stream net.Conn
	for range 2 {
		stream = ann.dial("GET /v1/events HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " + ann.token + "\r\n\r\n")
		_, err := stream.Read(make([]byte, 1))
		require.NoError(t, err)
	}
	status, text := ann.do("GET", "/v1/me", "")
	assert.Equal(t, http.StatusTooManyRequests, status)
	assert.Contains(t, text, `"busy"`)
	require.Len(t, log, 1)
	assert.Contains(t, <-log, "limit of connections")
	for _, path := range []string{"/healthz", "/readyz", "/metrics"} {
		status, _ = ann.do("GET", path, "")
		assert.Equal(t, http.StatusOK, status, path)
	}
	require.NoError(t, stream.Close())
	assert.Eventually(t, func() bool {
		status, _ := ann.do("GET", "/v1/me", "")
		return status == http.StatusOK
	}, patience, 10*time.Millisecond)
}

func TestIdleConnectionsMakeWayForUsers(t *testing.T) {
	for _, sends := range []string{"", healthRequest, healthRequest + "\r\n"} {
		v, ann := start(t)
		ann = serveAgain(v, ann, web.Config{}.WithConnections(2, 2))
		next := ann.follow("/v1/events")
		first := ann.dial(sends)
		for range 3 {
			ann.dial(sends)
		}
		_, err := io.ReadAll(first)
		assert.NotErrorIs(t, err, os.ErrDeadlineExceeded, "the one that has waited longest is closed")
		ann.send("k", order("P", 1, "C", "bid"))
		_, event := next("")
		assert.Equal(t, "accepted", event.Get("type").Str, "an older stream is not idle")
	}
}

func TestABodyMayStartWithAByteOrderMark(t *testing.T) {
	_, ann := start(t)
	for _, path := range []string{"/v1/preview", "/v1/commands"} {
		status, text := ann.do("POST", path, "\ufeff"+order("P", 1, "C", "bid"))
		assert.Equal(t, http.StatusOK, status, text)
	}
}

func TestACommandThatTimesOutAppliesOnceOnItsRetry(t *testing.T) {
	v, ann := start(t)
	ann.get("/v1/me")
	ann = serveAgain(v, ann, web.Config{}.WithAnswerLimit(500*time.Millisecond))
	// Nothing is published until free, as behind a disk that hangs.
	release := make(chan struct{})
	free := sync.OnceFunc(func() { close(release) })
	_, stop := v.Node.Listen(func(message.Seq, []byte) error {
		<-release
		return nil
	})
	defer stop()
	defer free()
	buy := order("P", 1, "C", "bid")
	status, text := ann.do("POST", "/v1/commands", buy, "Idempotency-Key", "k")
	assert.Equal(t, http.StatusGatewayTimeout, status)
	assert.Contains(t, text, "same key")
	free()

	for deadline := time.Now().Add(patience); status == http.StatusGatewayTimeout && time.Now().Before(deadline); {
		status, text = ann.do("POST", "/v1/commands", buy, "Idempotency-Key", "k")
	}
	assert.Contains(t, text, `"accepted"`)
	assert.NotContains(t, text, `"rejected"`)
}

func TestRetriesCountTowardsTheMessageLimit(t *testing.T) {
	v, ann := start(t)
	v.SetUp(t, `{"type":"set_message_limit","participant":"P","per_second":4}`)
	began := time.Now()
	for range 7 {
		ann.send("k", order("P", 1, "C", "bid"))
	}
	assert.GreaterOrEqual(t, time.Since(began), 740*time.Millisecond, "seven requests are three more than the burst")
}

func TestAReadThatCrossesAChangeOfRoleIsNotToldThatItsTokenIsBad(t *testing.T) {
	v, ann := start(t)
	answer := web.Interrupt(v.Node, v.Gateway, ann.token, "/v1/orders", func() {
		require.NoError(t, v.Node.SetUp(&message.SetUser{Account: message.Account{User: "ann", Role: message.ReadOnly, Participants: []message.Participant{"P"}}}))
	})
	assert.Equal(t, http.StatusServiceUnavailable, answer.Code)
	assert.Contains(t, answer.Body.String(), "ask again")
	ann.get("/v1/orders")
}
