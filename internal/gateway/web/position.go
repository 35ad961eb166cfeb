package web

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/venue"
	"github.com/tenor/tenor/internal/venue/query"
	"github.com/tenor/tenor/message"
)

// streamID is a position, and the epoch in which it was given. It is SEQ.INDEX, or SEQ.INDEX.EPOCH once there is one.
type streamID struct {
	frame.Position
	epoch message.Epoch
}

func (id streamID) String() string {
	if id.epoch == 0 {
		return fmt.Sprintf("%d.%d", id.Seq, id.Index)
	}
	return fmt.Sprintf("%d.%d.%d", id.Seq, id.Index, id.epoch)
}

func parseStreamID(text string) (streamID, error) {
	seqText, rest, _ := strings.Cut(text, ".")
	indexText, epochText, hasEpoch := strings.Cut(rest, ".")
	seq, seqErr := strconv.ParseUint(seqText, 10, 63)
	index, indexErr := strconv.ParseUint(indexText, 10, 32)
	epoch, epochErr := strconv.ParseUint(epochText, 10, 63)
	if seqErr != nil || indexErr != nil || seq == 0 || hasEpoch && epochErr != nil {
		return streamID{}, failure(http.StatusBadRequest, "Last-Event-ID %.40q is not an id from a stream, such as 12.0", text)
	}
	return streamID{frame.Position{Seq: message.Seq(seq), Index: uint32(index)}, message.Epoch(epoch)}, nil
}

// streamStart returns where a stream starts, unless that may be a place in a history which was cut short.
func (c *call) streamStart() (streamID, error) {
	var epoch query.Epoch
	var doubtedFrom message.Seq
	if c.node.Inspect(func(v *venue.Venue, _ message.Seq) { epoch, doubtedFrom = v.Epoch(), v.UserDoubtedFrom(c.user) }) != nil {
		return streamID{}, errStopping
	}
	if text := c.r.Header.Get("Last-Event-ID"); text != "" {
		id, err := parseStreamID(text)
		switch {
		case err != nil || id.epoch == epoch.Epoch:
			return id, err
		case epoch.Epoch == 0:
			return id, failure(http.StatusGone, "the Last-Event-ID is of another history than this venue's: reconcile, and start the stream afresh")
		}
		return id, failure(http.StatusGone, "%s: reconcile, and start the stream afresh", epoch)
	}
	// A bare seq names no epoch. But a user who has neither logged in nor read anything in this one cannot have learnt it here.
	if doubtedFrom != 0 && c.query.from > doubtedFrom && !c.accountOf(c.user).hasRead.Load() {
		return streamID{}, failure(http.StatusGone, "%s, and from may be of the lost part: reconcile, and start from now or from seq %d or earlier", epoch, doubtedFrom)
	}
	return streamID{frame.Position{Seq: c.query.from}, epoch.Epoch}, nil
}
