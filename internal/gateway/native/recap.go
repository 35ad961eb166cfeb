package native

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/view"
	"github.com/tenor/tenor/internal/gateway/wait"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

const (
	// Trading waits during a read, so the same share's next waits restFactor times as long as that took.
	restFactor = 9
	maxRest    = time.Second

	recapItems = 2000
	recapBytes = frame.MaxServerBytes / 2
)

// Look runs read between two commands, in the turn of the user's share. A read changes nothing, so its fault need not stop trading.
func (s *Server) Look(ctx context.Context, user message.User, account query.Account, read func(*venue.Venue, message.Seq) error) (err error) {
	stored, _ := s.looking.LoadOrStore(shareOf(user, account), wait.NewMutex())
	looking := stored.(wait.Semaphore)
	if err := looking.Acquire(ctx); err != nil {
		return err
	}
	var took time.Duration
	stopped := s.node.Inspect(func(v *venue.Venue, last message.Seq) {
		defer func(start time.Time) {
			took = time.Since(start)
			if fault := recover(); fault != nil {
				err = fmt.Errorf("the read failed: %v", fault)
			}
		}(time.Now())
		err = read(v, last)
	})
	time.AfterFunc(min(restFactor*took, maxRest), looking.Release)
	if stopped != nil {
		return errStopping
	}
	return err
}

func (in *intake) onRecap(body []byte) error {
	request, err := frame.ParseRecap(body)
	if err != nil {
		return protocolError(err)
	}
	if err := in.prepareToRead(); err != nil {
		return err
	}
	answer, err := in.recap(request, recapItems)
	for items := recapItems / 2; err == nil && len(answer) > recapBytes && items > 0; items /= 2 {
		answer, err = in.recap(request, items)
	}
	if _, ends := errors.AsType[*frame.Logout](err); ends || in.life.Err() != nil {
		return err
	} else if err == nil && len(answer) > frame.MaxServerBytes {
		err = errors.New("the page is too large")
	}
	if err != nil {
		answer = frame.Recapped{Refusal: message.NoteOf(err.Error())}.Append(nil)
	}
	if err := in.outbox.awaitRoom(in.life); err != nil {
		return err
	}
	in.send(answer)
	return nil
}

func (in *intake) recap(request frame.Recap, items int) ([]byte, error) {
	var found query.Recap
	var answer frame.Recapped
	err := in.server.Look(in.life, in.login.User, in.account, func(v *venue.Venue, last message.Seq) error {
		if now, _ := v.Account(in.login.User); now.Since != in.account.Since || now.SecretHash != in.account.SecretHash {
			return errUserChanged
		}
		r, err := v.Read(in.login.User, query.Query{Participant: request.Participant, Link: request.Link, ISIN: request.ISIN, After: request.After, Limit: items})
		if answer.Seq = last; err == nil {
			found, err = restate(r, request.Of, v.Rules(), view.Of(in.account, 0))
		}
		return err
	})
	for _, event := range found.Events {
		answer.Events = append(answer.Events, string(event.Append(nil)))
	}
	answer.Next = found.Next
	return answer.Append(nil), err
}

func restate(r query.Reader, subject frame.Subject, rules message.RuleVersion, viewer view.Viewer) (query.Recap, error) {
	switch subject {
	case frame.OfMarkets:
		return r.RecapMarkets(rules), nil
	case frame.OfSecurities:
		return r.RecapSecurities(), nil
	case frame.OfBaskets:
		return r.RecapBaskets(), nil
	case frame.OfOrders:
		return r.RecapOrders(), nil
	case frame.OfOffers:
		return r.RecapOffers(), nil
	case frame.OfRequests:
		return r.RecapRequests(), nil
	case frame.OfTrades:
		return r.RecapTrades(viewer.Redact), nil
	}
	return query.Recap{}, fmt.Errorf("this venue has no recap of subject %d", subject)
}
