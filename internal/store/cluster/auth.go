package cluster

import (
	"bytes"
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

	"github.com/tenor/tenor/internal/input/textfile"
)

const minSecretBytes = 24

// Key proves that a node or an operator has the cluster's secret.
//
// All derive one Ed25519 key from the secret, and each end of a TLS 1.3 connection
// demands that the other holds it. That gives mutual authentication and encryption
// with no certificate authority to run.
type Key struct{ tls *tls.Config }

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
	return Key{&tls.Config{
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
