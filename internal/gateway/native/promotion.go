package native

import "github.com/tenor/tenor/message"

// mayCrossPromotion picks the commands that must not pass each other on the way to the ring.
//
// Only an operator's commands are prepared, by the role at the login. So if a user sent
// an operator's command just as it was made one, the venue would carry it out unprepared.
// None of those that need preparing names a firm.
func (in *intake) mayCrossPromotion(command message.Command) bool {
	switch command.(type) {
	case *message.SetUser:
		return true
	case *message.GetDepth:
		return false
	}
	return in.account.Role != message.Operator && message.ParticipantOf(command) == ""
}

// addAlone puts such a command on the ring. If its user has been promoted the
// connection ends instead, and the client sends it again as an operator.
func (in *intake) addAlone() error {
	s := in.server
	if err := in.flush(); err != nil {
		return err
	}
	s.promoting.Lock()
	defer s.promoting.Unlock()
	if in.account.Role != message.Operator {
		if s.node.Drain() != nil {
			return errStopping
		}
		if now, err := s.standingOf(&in.login.Connect); err != nil {
			return err
		} else if now.account.Role == message.Operator {
			return errUserChanged
		}
	}
	if err := in.add(); err != nil {
		return err
	}
	return in.flush()
}
