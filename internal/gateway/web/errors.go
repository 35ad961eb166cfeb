package web

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/venue/query"
)

// Error is the answer to a request that failed.
type Error struct {
	Status    int    `json:"-"`
	Code      string `json:"code"`
	Message   string `json:"message"`
	Leader    string `json:"leader_address,omitempty"` // for the native protocol
	LeaderURL string `json:"leader_url,omitempty"`
}

func (e *Error) Error() string { return e.Message }

var codes = map[int]string{
	http.StatusBadRequest: "bad_request", http.StatusUnauthorized: "unauthorised", http.StatusForbidden: "forbidden", http.StatusNotFound: "not_found",
	http.StatusMethodNotAllowed: "wrong_method", http.StatusConflict: "key_reused", http.StatusGone: "gone", http.StatusRequestEntityTooLarge: "too_large",
	http.StatusUnprocessableEntity: "refused", http.StatusTooManyRequests: "busy", http.StatusInternalServerError: "internal",
	http.StatusServiceUnavailable: "unavailable", http.StatusGatewayTimeout: "timeout",
}

func failure(status int, format string, args ...any) *Error {
	return &Error{Status: status, Code: codes[status], Message: fmt.Sprintf(format, args...)}
}

var (
	errNoToken       = failure(http.StatusUnauthorized, "give the header Authorization: Bearer USER:SECRET")
	errUserChanged   = failure(http.StatusUnauthorized, "the operator changed or removed the user")
	errRightsChanged = failure(http.StatusServiceUnavailable, "the operator has just changed the user's rights: ask again")
	errOperatorOnly  = failure(http.StatusForbidden, "only an operator may read this")
	errStopping      = failure(http.StatusServiceUnavailable, "the venue is stopping, or this node has ceased to lead")
	errTimeout       = failure(http.StatusGatewayTimeout, "there was no answer in time: a command may yet be applied, so send it again with the same key")
)

func statusOf(code frame.Code) int {
	switch code {
	case frame.CodeDenied:
		return http.StatusUnauthorized
	case frame.CodeBusy, frame.CodeTooManyLinks:
		return http.StatusTooManyRequests
	case frame.CodeVenueBehind, frame.CodeArchived:
		return http.StatusGone
	case frame.CodeProtocol, frame.CodeInternal:
		return http.StatusInternalServerError
	default:
		return http.StatusServiceUnavailable
	}
}

func explain(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	if logout, ok := errors.AsType[*frame.Logout](err); ok {
		return failure(statusOf(logout.Code), "%s", logout.Text)
	}
	switch {
	case errors.Is(err, query.ErrNoUser):
		return errUserChanged
	case errors.Is(err, query.ErrNotEntitled):
		return failure(http.StatusForbidden, "%s", err)
	case errors.Is(err, query.ErrNoMarket):
		return failure(http.StatusNotFound, "%s", err)
	case errors.Is(err, context.DeadlineExceeded):
		return errTimeout
	case errors.Is(err, context.Canceled):
		return errStopping
	}
	return failure(http.StatusInternalServerError, "%s", err)
}

func writeError(w http.ResponseWriter, err error) {
	e := explain(err)
	switch e.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", `Bearer realm="tenor"`)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		w.Header().Set("Retry-After", "1")
	}
	writeJSON(w, e.Status, map[string]*Error{"error": e})
}

func writeJSON(w http.ResponseWriter, status int, body any) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the client has gone
}
