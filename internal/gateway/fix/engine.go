package fix

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/quickfixgo/quickfix"
	"github.com/quickfixgo/quickfix/config"
)

const (
	loopback  = "127.0.0.1"
	portTries = 8
)

// engineCount keeps sessions apart in quickfixgo's registry, which is one for the process.
var engineCount atomic.Uint64

// engine is a quickfixgo acceptor for one connection.
//
// An acceptor can only listen on a port, and reads a first message of any size before
// it asks who sent it. With TLS the question comes first, so nobody else reaches its parser.
type engine struct {
	id       quickfix.SessionID
	acceptor *quickfix.Acceptor
	conn     *tls.Conn
	relay    atomic.Pointer[string] // the address of conn, which alone is let in
}

func startEngine(s *session) (e *engine, err error) {
	settings, own := quickfix.NewSettings(), quickfix.NewSessionSettings()
	own.Set(config.BeginString, quickfix.BeginStringFIX44)
	own.Set(config.SenderCompID, s.compID)
	own.Set(config.TargetCompID, string(s.firm))
	own.Set(config.TargetSubID, s.desk)
	own.Set(config.SessionQualifier, decimal(engineCount.Add(1)))
	own.Set(config.DataDictionary, filepath.Join(s.gateway.config.Dir, DictionaryFile))
	settings.GlobalSettings().Set(config.SocketAcceptHost, loopback)
	e = new(engine)
	if e.id, err = settings.AddSession(own); err != nil {
		return nil, err
	}
	if e.acceptor, err = quickfix.NewAcceptor(s, s.store, settings, engineLog{s.log}); err != nil {
		return nil, err
	}
	certificate, err := engineCertificate()
	if err != nil {
		return nil, errors.Join(err, quickfix.UnregisterSession(e.id))
	}
	e.acceptor.SetTLSConfig(&tls.Config{Certificates: []tls.Certificate{certificate}, GetConfigForClient: e.admit, MinVersion: tls.VersionTLS13})
	address, err := e.listen(settings)
	if err != nil {
		return nil, errors.Join(err, quickfix.UnregisterSession(e.id))
	}
	socket, err := net.DialTCP("tcp", nil, address)
	if err != nil {
		e.acceptor.Stop()
		return nil, errors.Join(err, quickfix.UnregisterSession(e.id))
	}
	relay, trusted := socket.LocalAddr().String(), x509.NewCertPool()
	e.relay.Store(&relay)
	trusted.AddCert(certificate.Leaf)
	e.conn = tls.Client(socket, &tls.Config{RootCAs: trusted, ServerName: loopback, MinVersion: tls.VersionTLS13})
	return e, nil
}

// listen finds a free port first, since an acceptor does not tell which one it was given.
func (e *engine) listen(settings *quickfix.Settings) (address *net.TCPAddr, err error) {
	for range portTries {
		var probe *net.TCPListener
		if probe, err = net.ListenTCP("tcp", &net.TCPAddr{IP: net.ParseIP(loopback)}); err != nil {
			break
		}
		address = probe.Addr().(*net.TCPAddr)
		settings.GlobalSettings().Set(config.SocketAcceptPort, decimal(address.Port))
		if err = probe.Close(); err == nil {
			err = e.acceptor.Start()
		}
		if err == nil {
			break
		}
	}
	return address, err
}

func (e *engine) admit(hello *tls.ClientHelloInfo) (unchanged *tls.Config, err error) {
	if relay := e.relay.Load(); relay == nil || *relay != hello.Conn.RemoteAddr().String() {
		err = errors.New("only the gateway connects to this port")
	}
	return nil, err
}

var engineCertificate = sync.OnceValues(func() (tls.Certificate, error) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return tls.Certificate{}, err
	}
	template := &x509.Certificate{IPAddresses: []net.IP{net.ParseIP(loopback)}, NotAfter: time.Now().AddDate(100, 0, 0)}
	signed, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	if err != nil {
		return tls.Certificate{}, err
	}
	leaf, err := x509.ParseCertificate(signed)
	return tls.Certificate{Certificate: [][]byte{signed}, PrivateKey: private, Leaf: leaf}, err
})

func (*session) OnCreate(quickfix.SessionID) {}
func (*session) OnLogout(quickfix.SessionID) {}

func (s *session) OnLogon(quickfix.SessionID) {
	if !s.isOpen() {
		s.open()
	}
}

func (*session) FromAdmin(*quickfix.Message, quickfix.SessionID) quickfix.MessageRejectError {
	return nil
}

func (s *session) ToAdmin(m *quickfix.Message, _ quickfix.SessionID) {
	cause := context.Cause(s.life)
	if cause == nil || !m.IsMsgTypeOf(string(msgLogout)) {
		return
	}
	if errors.Is(cause, context.Canceled) {
		cause = errors.New("the gateway is stopping")
	}
	fields{tagText: cause.Error()}.copyTo(&m.Body.FieldMap)
}

func (s *session) ToApp(m *quickfix.Message, _ quickfix.SessionID) error {
	if out := s.sending.Load(); out != nil && out.message == m {
		s.store.leaving = out.key
	}
	return nil
}

func (s *session) FromApp(m *quickfix.Message, _ quickfix.SessionID) quickfix.MessageRejectError {
	return s.handle(&form{body: bodyOf(m.Bytes())})
}

// engineLog passes on the engine's remarks, less any message that they quote, which could hold a password.
type engineLog struct{ log *slog.Logger }

func (l engineLog) Create() (quickfix.Log, error)                             { return l, nil }
func (l engineLog) CreateSessionLog(quickfix.SessionID) (quickfix.Log, error) { return l, nil }
func (engineLog) OnIncoming([]byte)                                           {}
func (engineLog) OnOutgoing([]byte)                                           {}
func (l engineLog) OnEventf(format string, values ...any)                     { l.OnEvent(fmt.Sprintf(format, values...)) }

func (l engineLog) OnEvent(text string) {
	text, _, _ = strings.Cut(text, "8=FIX")
	l.log.Debug("FIX engine", "event", text)
}
