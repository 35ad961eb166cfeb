package cluster

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tenor/tenor/internal/gateway/socket"
	"github.com/tenor/tenor/internal/input/textfile"
)

const minSecretBytes = 24

// Key proves that a node or an operator has the cluster's secret.
//
// All derive one Ed25519 key from the secret, and each end of a TLS 1.3 connection
// demands that the other holds it. That gives mutual authentication and encryption
// with no certificate authority to run.
type Key struct {
	tls    *tls.Config
	dialer socket.Dialer
}

// Via returns the key with another way to make its connections.
func (k Key) Via(dialer socket.Dialer) Key {
	k.dialer = dialer
	return k
}

// Accepting returns a key that also answers callers who have another, while the secret
// is being changed. A caller names its key where TLS has the server's name.
func (k Key) Accepting(other Key) Key {
	k.tls = k.tls.Clone()
	k.tls.GetConfigForClient = func(caller *tls.ClientHelloInfo) (config *tls.Config, _ error) {
		if caller.ServerName == other.tls.ServerName {
			config = other.tls
		}
		return config, nil
	}
	return k
}

func (k Key) connect(ctx context.Context, address string) (*tls.Conn, error) {
	plain, err := k.dialer.Dial(ctx, address)
	if err != nil {
		return nil, err
	}
	conn := tls.Client(socket.NewOutlet(plain), k.tls)
	if err := conn.HandshakeContext(ctx); err != nil {
		hangUp(conn)
		return nil, err
	}
	return conn, nil
}

// ReadKey reads the secret from a file.
func ReadKey(path string) (Key, error) {
	file, err := os.Open(path)
	if err != nil {
		return Key{}, err
	}
	secret, err := io.ReadAll(io.LimitReader(textfile.NewReader(file), 4096))
	if err = errors.Join(err, file.Close()); err != nil {
		return Key{}, fmt.Errorf("%s: %w", path, err)
	}
	key, err := NewKey(bytes.TrimSpace(secret))
	if err != nil {
		return Key{}, fmt.Errorf("%s: %w", path, err)
	}
	return key, nil
}

var errWrongSecret = errors.New("the other end does not have this cluster's secret")

// NewKey derives the key from a secret.
func NewKey(secret []byte) (Key, error) {
	if len(secret) < minSecretBytes {
		return Key{}, fmt.Errorf("a cluster's secret needs at least %d random characters: make one with tenor cluster secret", minSecretBytes)
	}
	seed, err := hkdf.Key(sha256.New, secret, nil, "tenor cluster key", ed25519.SeedSize)
	if err != nil {
		return Key{}, err
	}
	private := ed25519.NewKeyFromSeed(seed)
	public := private.Public().(ed25519.PublicKey)
	certificate, err := x509.CreateCertificate(rand.Reader, new(x509.Certificate), new(x509.Certificate), public, private)
	return Key{tls: &tls.Config{
		ServerName: fmt.Sprintf("key-%x", public[:4]),
		MinVersion: tls.VersionTLS13, ClientAuth: tls.RequireAnyClientCert, SessionTicketsDisabled: true,
		Certificates:       []tls.Certificate{{Certificate: [][]byte{certificate}, PrivateKey: private}},
		InsecureSkipVerify: true, // names and chains mean nothing here: VerifyConnection checks the key itself
		VerifyConnection: func(state tls.ConnectionState) error {
			if len(state.PeerCertificates) == 0 || !public.Equal(state.PeerCertificates[0].PublicKey) {
				return errWrongSecret
			}
			return nil
		},
	}}, err
}
