package fix

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// controlFile tells whoever can read a running gateway's directory how to reach it: a port on loopback, and a token.
const controlFile = "CONTROL"

type control struct {
	Address string `json:"address"`
	Token   string `json:"token"`
}

// operate sets a session's numbers, if one is given, and lists the sessions.
func (g *Gateway) operate(set *Session) ([]Session, error) {
	if set != nil {
		if err := g.setNumbers(*set); err != nil {
			return nil, err
		}
	}
	return g.listSessions()
}

func (g *Gateway) serveControl() error {
	listener, err := g.listen("127.0.0.1:0", nil)
	if err != nil {
		return err
	}
	c, path := control{listener.Addr().String(), rand.Text()}, filepath.Join(g.config.Dir, controlFile)
	g.serveHTTP(listener, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var set *Session
		if subtle.ConstantTimeCompare([]byte(r.Header.Get("Authorization")), []byte(c.Token)) != 1 {
			http.Error(w, "this port is the FIX gateway's own", http.StatusForbidden)
		} else if err := json.NewDecoder(http.MaxBytesReader(w, r.Body, 4096)).Decode(&set); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		} else if sessions, err := g.operate(set); err != nil {
			http.Error(w, err.Error(), http.StatusConflict)
		} else {
			_ = json.NewEncoder(w).Encode(sessions) // the caller has gone if it fails
		}
	}))
	text, err := json.Marshal(c)
	g.running.Go(func() {
		<-g.life.Done()
		_ = os.Remove(path) // one that is left is not used
	})
	return cmp.Or(err, os.WriteFile(path, text, 0o600))
}

// Operate lists the sessions of a gateway's directory, after setting the numbers of any that
// is given. If a gateway is running there, it asks that.
func Operate(ctx context.Context, dir string, set *Session) ([]Session, error) {
	if _, err := readFormat(dir); errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not a FIX gateway's directory: start the gateway on it first", dir)
	}
	g, err := open(Config{Dir: dir, NoMessageLog: true})
	if errors.Is(err, syscall.EAGAIN) { // the store is locked
		return askGateway(ctx, dir, set)
	} else if err != nil {
		return nil, err
	}
	sessions, err := g.operate(set)
	return sessions, cmp.Or(err, g.Close())
}

func askGateway(ctx context.Context, dir string, set *Session) (sessions []Session, err error) {
	var c control
	text, err := os.ReadFile(filepath.Join(dir, controlFile))
	if err = cmp.Or(err, json.Unmarshal(text, &c)); err != nil {
		return nil, fmt.Errorf("%s is in use, by a program that cannot be asked: %w", dir, err)
	}
	if text, err = json.Marshal(set); err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, "http://"+c.Address, bytes.NewReader(text))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", c.Token)
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("asking the gateway that runs on %s: %w", dir, err)
	}
	text, err = io.ReadAll(response.Body)
	if err = cmp.Or(err, response.Body.Close()); err == nil && response.StatusCode != http.StatusOK {
		err = errors.New(strings.TrimSpace(string(text)))
	}
	return sessions, cmp.Or(err, json.Unmarshal(text, &sessions))
}
