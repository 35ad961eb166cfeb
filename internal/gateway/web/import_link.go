package web

import (
	"context"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/gateway/native"
	"github.com/tenor/tenor/internal/input/importing"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

// importLink carries an import on a link of its own, so that the operator's kill switch does not queue behind it.
type importLink struct{ *call }

func (c importLink) Rules(ctx context.Context) (version message.RuleVersion, _ error) {
	if err := c.gateway.Look(ctx, c.user, c.account, func(v *venue.Venue, _ message.Seq) error {
		version = v.Rules()
		return nil
	}); err != nil {
		return 0, explain(err)
	}
	return version, nil
}

func (c importLink) Apply(_ context.Context, parts []*message.Import) (answer importing.Answer, _ error) {
	l, err := c.logIn(native.LocalLinks+"-import", 0, frame.Position{})
	if err != nil {
		return answer, explain(err)
	}
	defer l.close()
	l.send(nil)
	for _, part := range parts {
		l.welcome.Last++
		l.write(frame.AppendCommand(nil, l.welcome.Last, part))
		refused := false
		err := l.eachEvent(l.welcome.Last, func(e frame.Event) (bool, error) {
			event, err := message.DecodeEvent(e.Event)
			_, refused = event.(*message.Rejected)
			answer.Events, answer.At = append(answer.Events, event), e.Time
			return true, err
		})
		if err != nil {
			return answer, failure(explain(err).Status, "the venue did not answer, and an import is applied whole or not at all: send it again, which changes nothing twice")
		} else if refused {
			break
		}
	}
	return answer, nil
}
