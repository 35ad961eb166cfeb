package native

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/client"
	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/message"
)

func TestCheckGuardsTheAddress(t *testing.T) {
	for _, address := range []string{"", "127.0.0.1:1", "127.8.9.10:0", "[::1]:7400", "localhost:7400"} {
		assert.NoError(t, Config{Address: address}.Check(), address)
	}
	for _, address := range []string{":7400", "0.0.0.0:7400", "[::]:7400", "192.0.2.1:7400", "venue.example:7400", "localhost.example:7400"} {
		assert.ErrorContains(t, Config{Address: address}.Check(), "--tls-cert and --tls-key, or --allow-plaintext", address)
		assert.NoError(t, Config{Address: address, AllowPlaintext: true}.Check())
		assert.NoError(t, Config{Address: address, TLS: new(tls.Config)}.Check())
	}
	for cause, config := range map[string]Config{
		"host and port": {Address: "7400"}, "connections": {MaxConnections: -1}, "heartbeat": {Heartbeat: 1}, "outbox": {OutboxBytes: 1},
	} {
		assert.ErrorContains(t, config.Check(), cause)
	}
}

func TestAStrangerAndAWrongSecretGetOneAnswer(t *testing.T) {
	r := newRig(t, Config{})
	ann := r.dial("ann")
	_, wrong := r.tryDial(client.Config{User: "ann", Secret: "not the right secret"})
	_, stranger := r.tryDial(client.Config{User: "nobody"})
	assert.Equal(t, requireLogout(t, wrong, client.CodeDenied), requireLogout(t, stranger, client.CodeDenied))
	ann.sync()
	assert.Empty(t, ann.status.all(), "a failed login displaces nobody")
}

func TestANewClientDisplacesTheOld(t *testing.T) {
	r := newRig(t, Config{})
	old := r.dialWith(client.Config{User: "ann", CancelOnDisconnect: true})
	old.burst(1, 5)
	young := r.dial("ann")
	old.requireStopped(client.CodeLinkTaken)
	assert.EqualValues(t, 5, young.Last())
	assert.Len(t, only[*message.Cancelled](r.everything()), 5)
	assert.EqualValues(t, 6, young.do(order("CCP", "A", 1, message.Bid, 300))[0].Number)
	assert.True(t, r.standing("ann").link.Connected)
}

func TestARefusedResumeDisplacesNobody(t *testing.T) {
	r := newRig(t, Config{})
	p := r.proxy()
	away := r.dialWith(client.Config{Address: p.address, User: "ann"})
	p.aim("")
	_, err := away.Send(order("CCP", "A", 1, message.Bid, 300))
	require.NoError(t, err)
	holder := r.dial("ann")
	p.aim(r.address())
	away.requireStopped(client.CodeLinkTaken)

	_, err = r.tryDial(client.Config{User: "ann", From: client.Position{Seq: 1_000_000}})
	requireLogout(t, err, client.CodeVenueBehind)
	holder.sync()
	assert.Empty(t, holder.status.all())
	assert.Empty(t, only[*message.Accepted](r.everything()))
}

func TestTooManyLinks(t *testing.T) {
	r := newRig(t, Config{})
	for i := range 64 {
		require.NoError(t, r.dialWith(client.Config{User: "ann", Link: message.Label(fmt.Sprint(i))}).Close())
	}
	_, err := r.tryDial(client.Config{User: "ann", Link: "64"})
	requireLogout(t, err, client.CodeTooManyLinks)
	r.dialWith(client.Config{User: "ann", Link: "63"}).sync()
}

func TestOneConnectionTooMany(t *testing.T) {
	r := newRig(t, Config{MaxConnections: 2})
	ann := r.dial("ann")
	r.dial("bob")
	_, err := r.tryDial(client.Config{User: "cat"})
	assert.Contains(t, requireLogout(t, err, client.CodeBusy).Text, "limit of 2 connections")
	require.NoError(t, ann.Close())
	r.eventually("there is room", func() bool {
		_, err := r.tryDial(client.Config{User: "cat"})
		return err == nil
	})
}

func TestALoginHasADeadline(t *testing.T) {
	p := newRig(t, Config{loginWait: 100 * time.Millisecond}).peer()
	p.write(login("ann").Append(nil)[:10])
	p.requireLogout(frame.CodeSilent)
}

func TestAChangedUserSeesNothingUnderOldRights(t *testing.T) {
	r := newRig(t, Config{})
	rita := r.dial("rita")
	rita.sync()
	// One batch, so that the order follows the change as closely as it can.
	require.NoError(t, r.node.SetUp(
		order("CCP", "A", 1, message.Bid, 300), user("rita", message.ReadOnly, "B"),
		order("CCP", "A", 2, message.Bid, 300), order("CCP", "B", 3, message.Bid, 300)))
	rita.sync()
	var ids []message.ID
	for _, accepted := range only[*message.Accepted](rita.events.all()) {
		ids = append(ids, accepted.ID)
	}
	assert.Equal(t, []message.ID{1, 3}, ids)
	requireLogout(t, rita.status.all()[0], client.CodeUserChanged)

	r.dial("op").do(&message.RemoveUser{User: "rita"})
	rita.requireStopped(client.CodeDenied)
}

// changeUnpublished has the venue change a user's role, of which the hub hears only after release.
func (r *rig) changeUnpublished(change *message.SetUser) (release func()) {
	held, released := make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() {
		close(held)
		<-released
	})
	_, stop := r.node.Listen(func(message.Seq, []byte) error {
		hold()
		return nil
	})
	var sending sync.WaitGroup
	release = sync.OnceFunc(func() { close(released) })
	r.Cleanup(func() {
		release()
		sending.Wait()
		stop()
	})
	sending.Go(func() { assert.NoError(r, r.node.Send(order("CCP", "A", 1, message.Bid, 300))) })
	<-held
	sending.Go(func() { assert.NoError(r, r.node.Send(change)) })
	r.eventually("the change is applied", func() bool { return r.standing(change.User).account.Role == change.Role })
	return release
}

func TestACommandThatCrossesItsSendersPromotionIsPrepared(t *testing.T) {
	const changed = "another long secret"
	for _, command := range []message.Command{market("NEW", "LCH"), &message.SetUser{Account: user("rita", message.ReadOnly).Account, Secret: changed}} {
		r := newStagedRig(t)
		ann := r.dial("ann")
		ann.sync()
		release := r.changeUnpublished(user("ann", message.Operator))
		number, err := ann.Send(command)
		require.NoError(t, err)
		r.eventually("the gateway has read the command", func() bool {
			if !r.server.promoting.TryLock() {
				return true
			}
			r.server.promoting.Unlock()
			return r.standing("ann").link.Last == number
		})
		release()
		require.NoError(t, ann.Wait(r.ctx(), number))
		if _, ok := command.(*message.SetUser); ok {
			r.dialWith(client.Config{User: "rita", Secret: changed})
		} else {
			assert.True(t, one[*message.MarketAdded](t, ann.events.all()).Tick.Set)
		}
	}
}

func TestALoginOutlivesAnEarlierChangeToItsUser(t *testing.T) {
	r := newStagedRig(t)
	release := r.changeUnpublished(user("rita", message.Trader, "A"))
	time.AfterFunc(100*time.Millisecond, release) // if the login has not begun by then, the test only shows less

	rita := r.dial("rita")
	one[*message.Accepted](t, rita.do(order("CCP", "A", 2, message.Bid, 300)))
	assert.Empty(t, rita.status.all())
}

func TestAnOperatorWhoChangesItsSecretIsAnswered(t *testing.T) {
	r := newRig(t, Config{})
	op := r.dial("op")
	const changed = "another long secret"
	one[*message.UserSet](t, op.do(&message.SetUser{Account: message.Account{User: "op", Role: message.Operator}, Secret: changed}))
	op.requireStopped(client.CodeDenied)
	r.dialWith(client.Config{User: "op", Secret: changed}).sync()
}

func TestTLS(t *testing.T) {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	certificate, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	trusting := &tls.Config{RootCAs: x509.NewCertPool()}
	trusting.RootCAs.AddCert(certificate)

	serving := &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}
	r := newRig(t, Config{TLS: serving, MaxConnections: 1})
	follower := r.redirector(Config{TLS: serving}, r.address)
	ann := r.dialWith(client.Config{Address: follower.Addr().String(), User: "ann", TLS: trusting, From: client.Beginning()})
	ann.burst(1, 1000)
	ann.requireWholeStory()

	_, err = r.tryDial(client.Config{User: "bob", TLS: trusting})
	requireLogout(t, err, client.CodeBusy)
	_, err = r.tryDial(client.Config{User: "bob"})
	assert.ErrorContains(t, err, "expects TLS")
	_, err = r.tryDial(client.Config{User: "bob", TLS: &tls.Config{RootCAs: x509.NewCertPool()}})
	assert.ErrorContains(t, err, "certificate")
}
