package trades

import "github.com/tenor/tenor/message"

// FollowUpgrade brings the live trades under the venue's new rules.
func (p *Part) FollowUpgrade() {
	for _, r := range p.reviews.All() {
		if r.Stage != message.StageSeekingConsent {
			p.endReviewsProposal(r)
		}
	}
	for _, t := range p.table.all() {
		p.fixTerms(t)
		p.bindOpposites(t)
		if t.proposal != nil && t.proposal.lapses == 0 {
			p.setLapse(t)
		}
	}
}
