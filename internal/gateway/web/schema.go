package web

import (
	"cmp"
	"encoding"
	"encoding/json"
	"maps"
	"reflect"

	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/internal/encoding/manual"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

func formatted(kind, format string, example any) object {
	return object{"type": kind, "format": format, "examples": []any{example}}
}

func patterned(format, pattern, example string) object {
	schema := formatted("string", format, example)
	schema["pattern"] = pattern
	return schema
}

// decimal is text, so that no client rounds it.
func decimal(example string) object { return patterned("decimal", `^-?[0-9]+(\.[0-9]+)?$`, example) }

func named(example string) object {
	return object{"type": "string", "minLength": 1, "maxLength": message.MaxNameBytes, "examples": []any{example}}
}

// valueSchemas has the types of which Go's kind says too little.
var valueSchemas = map[reflect.Type]object{
	reflect.TypeFor[unit.Nominal]():        formatted("integer", "int64", 5_000_000),
	reflect.TypeFor[unit.Volume]():         {"type": "integer", "examples": []any{5_000_000}},
	reflect.TypeFor[unit.Rate]():           decimal("1.925"),
	reflect.TypeFor[unit.Level]():          decimal("1.925"),
	reflect.TypeFor[unit.Price]():          decimal("110.5"),
	reflect.TypeFor[unit.Cash]():           decimal("5525000.00"),
	reflect.TypeFor[unit.Factor]():         decimal("1.2345"),
	reflect.TypeFor[unit.Date]():           formatted("string", "date", "2027-03-03"),
	reflect.TypeFor[unit.Time]():           formatted("string", "date-time", "2027-03-01T09:00:00Z"),
	reflect.TypeFor[message.Ratio]():       decimal("2.5000"),
	reflect.TypeFor[message.ID]():          {"type": "integer", "format": "uint64", "minimum": 1, "examples": []any{7}},
	reflect.TypeFor[message.Clock]():       patterned("time-of-day", `^[0-2][0-9]:[0-5][0-9]$`, "09:00"),
	reflect.TypeFor[message.ISIN]():        patterned("isin", `^[A-Z]{2}[A-Z0-9]{9}[0-9]$`, "DE0001135275"),
	reflect.TypeFor[message.LEI]():         patterned("lei", `^[A-Z0-9]{18}[0-9]{2}$`, "5493001KJTIIGC8Y1R12"),
	reflect.TypeFor[message.MIC]():         patterned("mic", `^[A-Z0-9]{4}$`, "TNRM"),
	reflect.TypeFor[message.Currency]():    patterned("currency", `^[A-Z]{3}$`, "EUR"),
	reflect.TypeFor[message.UTI]():         patterned("uti", `^[A-Z0-9]{1,52}$`, "TENORT1L1"),
	reflect.TypeFor[message.Tenor]():       formatted("string", "tenor", "SN"),
	reflect.TypeFor[message.Note]():        {"type": "string", "maxLength": message.MaxNoteBytes},
	reflect.TypeFor[message.Participant](): named("ALPHA"),
	reflect.TypeFor[message.Market]():      named("DE-LCH"),
	reflect.TypeFor[message.Basket]():      named("DE-GC"),
	reflect.TypeFor[message.User]():        named("ann"),
	reflect.TypeFor[message.Calendar]():    named("TARGET"),
	reflect.TypeFor[message.Clearing]():    named("LCH SA"),
	reflect.TypeFor[message.Rulebook]():    named("brokertec-repo-2024"),
	reflect.TypeFor[json.RawMessage]():     typed("object"),
	reflect.TypeFor[message.DepthLevel]():  {"type": "array", "prefixItems": []object{typed("string"), typed("integer")}, "examples": []any{[]any{"1.925", 5_000_000}}},
}

// addMessages gives each message a schema, and returns the choice between them.
func addMessages[M message.Message](schemas object, prefix string, all []M, stamp object) object {
	choices, byType := []object{}, object{}
	for _, m := range all {
		record := reflect.TypeOf(m).Elem()
		properties := object{"type": object{"type": "string", "const": m.Type(), "enum": []string{m.Type()}, "description": "What the message is.", "examples": []any{m.Type()}}}
		maps.Copy(properties, stamp)
		schema, about := objectSchema(properties, addFields(properties, record, []string{"type"})...), manual.OfMessage(record)
		if schema["description"] = about.About; about.Example != "" {
			schema["examples"] = []any{json.RawMessage(about.Example)}
		}
		name := prefix + m.Type()
		schemas[name], choices, byType[m.Type()] = schema, append(choices, ref(name)), ref(name)["$ref"]
	}
	return object{"oneOf": choices, "discriminator": object{"propertyName": "type", "mapping": byType}}
}

func addFields(properties object, record reflect.Type, required []string) []string {
	for _, field := range jsonform.Fields(record) {
		if properties[field.Name] = described(schemaOf(field.Type), manual.OfField(field.Owner, field.Name)); !field.Optional {
			required = append(required, field.Name)
		}
	}
	return required
}

// fieldOf is for a field that no struct declares.
func fieldOf(name string, schema object) object {
	return described(schema, manual.OfField(reflect.TypeFor[object](), name))
}

func described(schema object, field manual.Field) object {
	schema["description"] = field.About
	value := schema
	if item, holds := cmp.Or(schema["items"], schema["additionalProperties"]).(object); holds {
		value = item
	}
	if field.Choices != nil {
		value["enum"] = field.Choices
	}
	switch {
	case field.Example == "":
	case value["type"] == "string":
		value["examples"] = []any{field.Example}
	case value["type"] == "integer":
		value["examples"] = []any{json.Number(field.Example)}
	}
	return schema
}

// schemaOf returns a new schema, which the caller may add to.
func schemaOf(t reflect.Type) object {
	switch kind, choices := t.Kind(), manual.Choices(t); {
	case jsonform.IsOptional(t):
		return schemaOf(t.Field(0).Type)
	case valueSchemas[t] != nil:
		return maps.Clone(valueSchemas[t])
	case choices != nil:
		return object{"type": "string", "enum": choices, "examples": []any{choices[0]}}
	case kind == reflect.String, t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return typed("string")
	case kind == reflect.Bool:
		return object{"type": "boolean", "examples": []any{true}}
	case kind == reflect.Pointer:
		return schemaOf(t.Elem())
	case kind == reflect.Slice:
		return arrayOf(schemaOf(t.Elem()))
	case kind == reflect.Map:
		return object{"type": "object", "additionalProperties": schemaOf(t.Elem())}
	case kind == reflect.Struct:
		properties := object{}
		return objectSchema(properties, addFields(properties, t, nil)...)
	case kind == reflect.Uint64:
		return formatted("integer", "uint64", 1)
	}
	return formatted("integer", "int64", 1)
}
