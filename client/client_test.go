package client_test

import (
	"context"
	"net"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

// These tests are of servers that misbehave or are newer than the client. Package
// native tests the client against the real one.

// serve answers each login with what reply returns, and then says nothing.
func serve(t *testing.T, reply func(frame.Login) []byte) (address string) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for socket, err := listener.Accept(); err == nil; socket, err = listener.Accept() {
			go answer(socket, reply)
		}
	}()
	return listener.Addr().String()
}

func answer(socket net.Conn, reply func(frame.Login) []byte) {
	defer func() { _ = socket.Close() }()
	for frames := frame.NewReader(socket, frame.MaxClientBytes); ; {
		f, ok, _ := frames.Next()
		if !ok && frames.Fill() != nil || f.Type == frame.TypeGoodbye {
			return
		}
		if f.Type == frame.TypeLogin {
			login, _ := frame.ParseLogin(f.Body)
			if login.Link == frame.ProbeLink {
				return
			}
			_, _ = socket.Write(reply(login))
		}
	}
}

// script answers each login with the next of some replies, and any after those with silence.
func script(t *testing.T, replies ...[]byte) (client.Config, <-chan frame.Login) {
	logins := make(chan frame.Login, len(replies))
	var count atomic.Int64
	address := serve(t, func(login frame.Login) []byte {
		n := int(count.Add(1))
		if n > len(replies) {
			return nil
		}
		logins <- login
		return replies[n-1]
	})
	return client.Config{Address: address, User: "u", Secret: "s"}, logins
}

func welcome(last message.Number, seq message.Seq) []byte {
	return frame.Welcome{Heartbeat: time.Minute, Last: last, Seq: seq}.Append(nil)
}

func withEvent(b []byte, seq message.Seq, event ...byte) []byte {
	return frame.Finish(append(frame.BeginEvent(b, frame.TypeEvent, message.Stamp{Seq: seq}, 0), event...), len(b))
}

func withRetry(b []byte) []byte {
	return (&frame.Logout{Code: 200, Retry: true, Text: "a cause from a later version"}).Append(b)
}

var clockAccepted = new(message.ClockAccepted).Append(nil)

func TestWhatIsNewerIsSkippedAndResumedAfter(t *testing.T) {
	first := frame.AppendEmpty(welcome(3, 10), 250)
	first = withEvent(first, 11, clockAccepted[0], 1, 1, 0xaa) // with a field that is not known
	first = withEvent(first, 12, 255, 0)
	config, logins := script(t, withRetry(first), withEvent(welcome(3, 20), 13, clockAccepted...))
	events := make(chan client.Event, 3)
	config.OnEvent = func(e client.Event) { events <- e }
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	assert.Equal(t, client.Event{Stamp: message.Stamp{Seq: 11}, Event: &message.ClockAccepted{}}, <-events)
	assert.EqualValues(t, 13, (<-events).Seq)
	require.NoError(t, c.Close())
	assert.Equal(t, client.Position{Seq: 13, Index: 1}, c.Position())

	want := <-logins
	assert.False(t, want.Resume)
	want.Resume, want.Applied, want.From = true, 3, frame.Position{Seq: 12, Index: 1}
	assert.Equal(t, want, <-logins)
}

func TestANewerFieldInsideAListAndANewerChoiceLoseNothing(t *testing.T) {
	five := []byte{5, 0, 0, 0, 0, 0, 0, 0}
	reply := withEvent(welcome(0, 10), 11, slices.Concat([]byte{33, 0}, five, []byte{2, 1 << 6, 1, 'X', 1, 0xaa, 0, 1, 'Y'})...)
	config, _ := script(t, withEvent(reply, 12, slices.Concat([]byte{32, 1}, five, []byte{1, 'M', 200})...))
	events := make(chan message.Event, 2)
	config.OnEvent = func(e client.Event) { events <- e.Event }
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	assert.Equal(t, &message.Allocated{Trade: 5, Securities: []message.Holding{{ISIN: "X"}, {ISIN: "Y"}}}, <-events)
	assert.Equal(t, &message.Void{Trade: 5, Market: "M", Reason: 200}, <-events)
	require.NoError(t, c.Close())
}

func TestASilentServerIsLeft(t *testing.T) {
	config, logins := script(t, frame.Welcome{Heartbeat: 10 * time.Millisecond, Seq: 10}.Append(nil), welcome(0, 11))
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	<-logins
	assert.Equal(t, frame.Position{Seq: 11}, (<-logins).From)
	require.NoError(t, c.Close())
}

func TestAContradictionStopsTheClient(t *testing.T) {
	for name, c := range map[string]struct {
		reply []byte
		code  client.Code
	}{
		"fewer commands":      {welcome(2, 10), client.CodeVenueBehind},
		"an earlier seq":      {welcome(3, 9), client.CodeVenueBehind},
		"commands never sent": {welcome(4, 10), client.CodeLinkTaken},
		"an early ack":        {frame.Ack{Number: 4}.Append(welcome(3, 10)), client.CodeProtocol},
		"a repeated event":    {withEvent(withEvent(welcome(3, 10), 11, clockAccepted...), 11, clockAccepted...), client.CodeProtocol},
		"a cut ack":           {frame.AppendEmpty(welcome(3, 10), frame.TypeAck), client.CodeProtocol},
		"another protocol":    {[]byte("HTTP/1.1 400 Bad Request\r\n"), client.CodeProtocol},
	} {
		t.Run(name, func(t *testing.T) {
			config, _ := script(t, withRetry(welcome(3, 10)), c.reply)
			cl, err := client.Dial(t.Context(), config)
			require.NoError(t, err)
			<-cl.Done()
			var logout *client.Logout
			require.ErrorAs(t, cl.Err(), &logout)
			assert.Equal(t, c.code, logout.Code)
			_, err = cl.Send(&message.AcceptClock{})
			assert.ErrorIs(t, err, logout)
		})
	}
}

func TestAContextEndsTheWaiting(t *testing.T) {
	soon := func() context.Context {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		t.Cleanup(cancel)
		return ctx
	}
	config, _ := script(t, nil)
	_, err := client.Dial(soon(), config)
	assert.Error(t, err)

	config, _ = script(t, welcome(0, 1))
	config.Window = 1
	c, err := client.Dial(t.Context(), config)
	require.NoError(t, err)
	_, err = c.Send(&message.AcceptClock{})
	require.NoError(t, err)
	assert.ErrorIs(t, c.Wait(soon(), 1), context.DeadlineExceeded)
	_, err = c.Do(soon(), &message.AcceptClock{})
	assert.ErrorIs(t, err, context.DeadlineExceeded)
	assert.ErrorIs(t, c.Subscribe(soon(), "M", "", 1), context.DeadlineExceeded)
	assert.ErrorContains(t, c.Wait(t.Context(), 2), "has not been sent")
	assert.ErrorContains(t, c.Close(), "commands 1 to 1")
}
