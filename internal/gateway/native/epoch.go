package native

import (
	"strings"

	"github.com/tenor/tenor/internal/encoding/frame"
)

// fixLinks starts the links of FIX sessions. A gateway of any release resumes one by its position alone.
const fixLinks = "fix-"

// refusesLostHistory stops a client that may know a history which was cut short. Sequence numbers
// are used again, so a position past the cut is trusted only on a link that has had a login since.
// The HTTP gateway's streams share their links, so it judges their positions itself.
func (now standing) refusesLostHistory(login *frame.Login, isLocal bool) error {
	switch {
	case now.doubtedFrom == 0 || isLocal:
		return nil
	case login.Resume:
		return frame.Logoutf(frame.CodeVenueBehind, "%s: reconcile, and then start the client afresh", now.epoch)
	case login.From.Seq != 0 && strings.HasPrefix(string(login.Link), fixLinks):
		return frame.Logoutf(frame.CodeVenueBehind, "%s, so no FIX session from before can go on", now.epoch)
	case login.From.Seen() >= now.doubtedFrom:
		return frame.Logoutf(frame.CodeVenueBehind, "%s, and the position may be of the lost part: reconcile, and start this link from now or from seq %d or earlier",
			now.epoch, now.doubtedFrom)
	}
	return nil
}
