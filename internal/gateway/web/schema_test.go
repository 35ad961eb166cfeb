package web_test

import (
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"github.com/tenor/tenor/message"
)

func TestTheOpenAPIDocumentSaysWhatToSendInAnOrder(t *testing.T) {
	_, ann := start(t)
	fields := ann.get("/openapi.json").Get(`components.schemas.command\.order.properties`)
	assert.JSONEq(t, `[["bid","offer"],["store","fas","fak","fok"],"date","decimal","int64"]`,
		fields.Get("[side.enum,kind.enum,start.format,rate.format,quantity.format]").Raw)
	assert.Contains(t, fields.Get("contract.enum").Raw, `"classic"`)
	assert.Contains(t, fields.Get("tenor.description").Str, "instead of `start` and `end`", "the field's own comment")
}

func TestEveryCommandHasAnExampleThatTheVenueReads(t *testing.T) {
	_, ann := start(t)
	document := ann.get("/openapi.json")
	c := contractOf(t, document.Raw)
	for _, like := range message.Commands() {
		example := document.Get(`components.schemas.command\.` + like.Type() + ".examples.0").Raw
		command, _, err := message.ParseCommand([]byte(example))
		require.NoError(t, err, "give %s an example in internal/encoding/manual/examples.jsonl", like.Type())
		assert.Equal(t, like.Type(), command.Type())
		c.check("/v1/commands", "post", "requestBody", example)
	}
	for _, path := range []string{"/v1/commands", "/v1/preview"} {
		example := document.Get("paths." + path + ".post.requestBody.content.application/json.example").Raw
		_, _, err := message.ParseCommand([]byte(example))
		assert.NoError(t, err, path)
	}
}

func TestEveryFieldHasAMeaningAndAnExampleThatFitsIt(t *testing.T) {
	_, ann := start(t)
	checked := map[string]bool{}
	var visit func(path string, schema gjson.Result)
	visit = func(path string, schema gjson.Result) {
		for name, field := range schema.Get("properties").Map() {
			if checked[name+field.Raw] {
				continue
			}
			checked[name+field.Raw] = true
			assert.NotEmpty(t, field.Get("description").Str, "say what %s means in internal/encoding/manual/fields.txt: %s", name, path)
			for field.Get("items").Exists() || field.Get("additionalProperties").Exists() {
				field = field.Get("[items,additionalProperties].0")
			}
			if field.Get("type").Str != "object" && !field.Get("$ref").Exists() {
				assert.NoError(t, fits(t, field), "give %s an example in internal/encoding/manual/fields.txt: %s", name, path)
			}
		}
		for key, inner := range schema.Map() {
			if inner.IsObject() {
				visit(path+" "+key, inner)
			}
		}
	}
	visit("", ann.get("/openapi.json"))
	assert.Greater(t, len(checked), 300)
}

// fits holds a schema's first example to it.
func fits(t *testing.T, field gjson.Result) error {
	schema, err := jsonschema.UnmarshalJSON(strings.NewReader(field.Raw))
	require.NoError(t, err)
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	require.NoError(t, compiler.AddResource("urn:field", schema))
	example, err := jsonschema.UnmarshalJSON(strings.NewReader(field.Get("examples.0").Raw))
	if err != nil {
		return err
	}
	return compiler.MustCompile("urn:field").Validate(example)
}
