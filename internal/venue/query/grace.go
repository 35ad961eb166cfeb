package query

import "github.com/tenor/tenor/internal/venue/members"

// Graces returns the links whose orders wait for their clients to resume.
func (v *View) Graces() []members.Grace { return v.members.Graces() }
