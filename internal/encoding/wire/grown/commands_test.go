package grown

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestACommandNeedsTheHighestVersionThatItUses(t *testing.T) {
	some := func(c colour) Optional[colour] { return Optional[colour]{c, true} }
	for name, c := range map[string]struct {
		command interface{ version() RuleVersion }
		want    RuleVersion
	}{
		"only old fields":              {&paint{Base: red, Coats: []coat{{}}, finish: finish{Edge: some(red)}}, 1},
		"a choice":                     {&paint{Base: green}, 2},
		"a choice in an Optional":      {&paint{finish: finish{Edge: some(blue)}}, 4},
		"a choice that is not set":     {&paint{finish: finish{Edge: Optional[colour]{Value: blue}}}, 1},
		"a choice in a list":           {&paint{finish: finish{Stripes: []colour{red, blue, green}}}, 4},
		"a field that is set to zero":  {&paint{finish: finish{Gloss: Optional[uint16]{Set: true}}}, 2},
		"a field of a record":          {&paint{Trim: coat{Thick: true}}, 3},
		"a field of a listed record":   {&paint{Coats: []coat{{}, {Thick: true}}}, 3},
		"a field with an older choice": {&paint{finish: finish{Primer: some(green)}}, 3},
		"a field with a newer choice":  {&paint{finish: finish{Primer: some(blue)}}, 4},
		"the name of an old field":     {&paint{Remove: []term{"edge"}}, 1},
		"the name of a new field":      {&paint{Remove: []term{"edge", "primer", "gloss"}}, 3},
		"a new command":                {&strip{}, 2},
		"one with an older choice":     {&repaint{Base: green}, 3},
		"one with a newer choice":      {&repaint{Base: blue}, 4},
		"one that embeds a newer one":  {&tidy{strip: strip{}}, 1},
	} {
		assert.Equal(t, c.want, c.command.version(), name)
	}
}

func TestACommandThatIsNeverNewerHasNoMethodToCall(t *testing.T) {
	assert.NotImplements(t, (*interface{ version() RuleVersion })(nil), &plain{})
}

func TestAChoicesVersionIsNoPartOfItsName(t *testing.T) {
	assert.Equal(t, "green", green.String())
}
