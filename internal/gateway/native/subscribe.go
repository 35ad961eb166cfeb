package native

import (
	"fmt"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/message"
)

func (in *intake) onSubscribe(body []byte) error {
	request, err := frame.ParseSubscribe(body)
	if err != nil {
		return protocolError(err)
	}
	if err := in.prepareToRead(); err != nil {
		return err
	}
	var allowed bool
	if in.server.node.Inspect(func(v *venue.Venue, _ message.Seq) {
		allowed = v.MaySee(in.login.User, request.Market, request.Participant)
	}) != nil {
		return errStopping
	}
	if refusal := in.refusalOf(request, allowed); refusal != "" {
		in.send(frame.Subscribed{Topic: request.Topic, Refusal: message.NoteOf(refusal)}.Append(nil))
		return nil
	}
	in.topics[request.Topic] = true
	in.server.hub.joinTape(in.connection, request.Market)
	in.server.depth.subscribe(in.connection, request)
	return nil
}

// prepareToRead charges for a question, and sees that its answer takes in all that came before it.
func (in *intake) prepareToRead() error {
	if err := in.pace(nil); err != nil {
		return err
	}
	if err := in.flush(); err != nil {
		return err
	}
	if in.server.Confirm(in.life) != nil {
		return errStopping
	}
	return nil
}

func (in *intake) refusalOf(request frame.Subscribe, allowed bool) string {
	switch {
	case request.Levels < 1 || request.Levels > frame.MaxLevels:
		return fmt.Sprintf("%d levels is out of range (1 to %d)", request.Levels, frame.MaxLevels)
	case !allowed && request.Participant == "":
		return "the market is unknown, or none of the user's firms is in it"
	case !allowed:
		return "the market or the participant is unknown, the participant is not in the market, or the user does not act for it"
	case in.topics[request.Topic]:
		return "already subscribed"
	case len(in.topics) == frame.MaxSubscriptions:
		return fmt.Sprintf("a connection may have at most %d subscriptions", frame.MaxSubscriptions)
	}
	return ""
}
