package query

import "github.com/tenor/tenor/message"

// Roster returns the events that would add the markets and the firms, without their seats, as they now stand.
func (v *View) Roster() (events []message.Event) {
	for _, m := range v.ref.Markets {
		events = append(events, &message.MarketAdded{MarketSpec: message.MarketSpec{MarketName: m.About, Terms: m.Terms, MIC: m.MIC}})
	}
	for _, f := range v.members.Firms {
		events = append(events, &message.ParticipantAdded{AddParticipant: message.AddParticipant{Participant: f.Name, Profile: f.Profile, LEI: f.LEI}})
	}
	return events
}
