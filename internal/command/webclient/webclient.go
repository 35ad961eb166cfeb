// Package webclient calls the HTTP API of a venue, or of whichever node leads a cluster.
package webclient

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/tenor/tenor/internal/gateway/web"
	"github.com/tenor/tenor/message"
)

// timeout outlasts the server's own.
const timeout = 45 * time.Second

// ErrRefused is within the error for a command that the venue rejected.
var ErrRefused = errors.New("refused")

// Client is one user of a venue.
type Client struct {
	urls  []string
	token string
	http  *http.Client
}

// New takes the URL of a venue, or those of a cluster's nodes with commas between.
func New(urls string, user message.User, secret string, trust *tls.Config) (*Client, error) {
	c := &Client{token: web.Token(user, secret), http: &http.Client{
		Timeout: timeout, Transport: &http.Transport{TLSClientConfig: trust, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
	for base := range strings.SplitSeq(urls, ",") {
		base = strings.TrimRight(strings.TrimSpace(base), "/")
		if parsed, err := url.Parse(base); err != nil || parsed.Host == "" {
			return nil, fmt.Errorf("%q is not a URL, such as http://%s", base, web.DefaultAddress)
		}
		c.urls = append(c.urls, base)
	}
	return c, nil
}

// Get decodes the JSON at a path into answer.
func (c *Client) Get(ctx context.Context, path string, answer any) error {
	return c.call(ctx, http.MethodGet, path, nil, answer)
}

// List reads every page of a list.
func List[Item any](ctx context.Context, c *Client, path string) ([]Item, error) {
	all := []Item{}
	for after := ""; ; {
		var page struct {
			Items []Item
			Next  string
		}
		if err := c.Get(ctx, path+"?limit=1000"+after, &page); err != nil {
			return nil, err
		}
		if all = append(all, page.Items...); page.Next == "" {
			return all, nil
		}
		after = "&after=" + url.QueryEscape(page.Next)
	}
}

// Send returns a refusal as an error.
func (c *Client) Send(ctx context.Context, command message.Command) error {
	var answer struct {
		Events []struct{ Type, Message string }
	}
	if err := c.call(ctx, http.MethodPost, "/v1/commands", message.AppendJSON(nil, command), &answer); err != nil {
		return err
	}
	for _, event := range answer.Events {
		if event.Type == new(message.Rejected).Type() {
			return fmt.Errorf("%s was %w: %s", command.Type(), ErrRefused, event.Message)
		}
	}
	return nil
}

// call tries each node in turn until one is the leader. The key makes that safe for a command.
func (c *Client) call(ctx context.Context, method, path string, body []byte, answer any) error {
	header := http.Header{"Authorization": {"Bearer " + c.token}, "Idempotency-Key": {rand.Text()}}
	var failures []error
	for _, base := range c.urls {
		request, err := http.NewRequestWithContext(ctx, method, base+path, bytes.NewReader(body))
		if err != nil {
			return err
		}
		request.Header = header
		err = c.exchange(request, answer)
		if refusal, answered := errors.AsType[*web.Error](err); err == nil || answered && refusal.Status < http.StatusInternalServerError {
			return err
		}
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}

func (c *Client) exchange(request *http.Request, answer any) error {
	response, err := c.http.Do(request)
	if err != nil {
		return fmt.Errorf("no answer from the HTTP API at %s://%s: %w", request.URL.Scheme, request.URL.Host, errors.Unwrap(err))
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode == http.StatusOK {
		return json.NewDecoder(response.Body).Decode(answer)
	}
	failed := struct{ Error web.Error }{web.Error{Status: response.StatusCode, Message: response.Status}}
	_ = json.NewDecoder(response.Body).Decode(&failed) // the status will do
	return fmt.Errorf("%s: %w", request.URL.Host, &failed.Error)
}
