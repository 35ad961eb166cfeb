package main

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/tenor/tenor/internal/cli"
	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// apiTimeout outlasts the server's own.
const apiTimeout = 45 * time.Second

// api holds the flags of a command that uses a venue's HTTP API.
type api struct {
	cmd                  *cobra.Command
	url, user, authority string
}

func apiFlags(cmd *cobra.Command) *api {
	a, flags := &api{cmd: cmd}, cmd.Flags()
	flags.StringVar(&a.url, "url", "", "the venue's `URL`, or those of a cluster's nodes with commas between (default: TENOR_URL, or http://"+web.DefaultAddress+")")
	flags.StringVar(&a.user, "user", "", "the operator's `name` (default: TENOR_USER)")
	flags.StringVar(&a.authority, "tls-ca", "", "trust the certificates in this PEM `file`")
	return a
}

func (a *api) get(path string, answer any) error { return a.call(http.MethodGet, path, nil, answer) }

// readAll reads every page of a list.
func readAll[Item any](a *api, path string) ([]Item, error) {
	all := []Item{}
	for after := ""; ; {
		var page struct {
			Items []Item
			Next  string
		}
		if err := a.get(path+"?limit=1000"+after, &page); err != nil {
			return nil, err
		}
		if all = append(all, page.Items...); page.Next == "" {
			return all, nil
		}
		after = "&after=" + url.QueryEscape(page.Next)
	}
}

// send returns a refusal as an error.
func (a *api) send(command message.Command) error {
	var answer struct {
		Events []struct{ Type, Message string }
	}
	if err := a.call(http.MethodPost, "/v1/commands", message.AppendJSON(nil, command), &answer); err != nil {
		return err
	}
	for _, event := range answer.Events {
		if event.Type == new(message.Rejected).Type() {
			return fmt.Errorf("%s was refused: %s", command.Type(), event.Message)
		}
	}
	return nil
}

// call tries each node in turn until one is the leader. The key makes that safe for a command.
func (a *api) call(method, path string, body []byte, answer any) error {
	user, password, err := cli.Credentials(a.user)
	if err != nil {
		return err
	}
	trust, err := cli.Trusting(a.authority)
	if err != nil {
		return err
	}
	caller := &http.Client{
		Timeout: apiTimeout, Transport: &http.Transport{TLSClientConfig: trust, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	header := http.Header{"Authorization": {"Bearer " + web.Token(user, password)}, "Idempotency-Key": {rand.Text()}}
	var failures []error
	for base := range strings.SplitSeq(cmp.Or(a.url, os.Getenv("TENOR_URL"), "http://"+web.DefaultAddress), ",") {
		request, err := http.NewRequestWithContext(a.cmd.Context(), method, strings.TrimRight(base, "/")+path, bytes.NewReader(body))
		if err != nil || request.URL.Host == "" {
			return fmt.Errorf("%q is not a URL, such as http://%s", base, web.DefaultAddress)
		}
		request.Header = header
		err = exchange(caller, request, answer)
		if refusal, answered := errors.AsType[*web.Error](err); err == nil || answered && refusal.Status < http.StatusInternalServerError {
			return err
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

func exchange(caller *http.Client, request *http.Request, answer any) error {
	response, err := caller.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusOK {
		return json.NewDecoder(response.Body).Decode(answer)
	}
	failed := struct{ Error web.Error }{web.Error{Status: response.StatusCode, Message: response.Status}}
	_ = json.NewDecoder(response.Body).Decode(&failed) // the status will do
	return fmt.Errorf("%s: %w", request.URL.Host, &failed.Error)
}
