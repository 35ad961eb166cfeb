package web

import (
	"encoding"
	"encoding/json"
	"maps"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/encoding/jsonform"
	"github.com/tenor/tenor/message"
	"github.com/tenor/tenor/unit"
)

// object is part of the OpenAPI document.
type object map[string]any

func (*Server) document() http.HandlerFunc {
	made := sync.OnceValue(openAPI)
	return func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, made()) }
}

// openAPI is made from the routes and the messages' own types, so it cannot fall behind them.
func openAPI() object {
	schemas := object{"Error": objectSchema(object{"error": schemaOf(reflect.TypeFor[Error]())}, "error")}
	schemas["Command"] = addMessages(schemas, "command.", message.Commands(), nil)
	schemas["Event"] = addMessages(schemas, "event.", message.Events(), object{"seq": typed("integer"), "index": typed("integer"), "time": typed("string")})
	paths := object{}
	for _, rt := range openRoutes() {
		paths[rt.path] = object{"get": object{"operationId": operationID(http.MethodGet, rt.path), "summary": rt.about, "security": []object{}, "responses": rt.responses}}
	}
	for _, rt := range routes() {
		paths[rt.path] = object{strings.ToLower(rt.method): rt.operation()}
	}
	return object{
		"openapi": "3.1.0", "info": object{"title": "Tenor", "version": "1"}, "paths": paths, "security": []object{{"token": []string{}}},
		"components": object{"schemas": schemas, "securitySchemes": object{
			"token": object{"type": "http", "scheme": "bearer", "description": "USER:SECRET, each percent-encoded"},
		}},
	}
}

func typed(name string) object { return object{"type": name} }

func ref(name string) object { return object{"$ref": "#/components/schemas/" + name} }

func arrayOf(items object) object { return object{"type": "array", "items": items} }

func content(mediaType string, schema object) object {
	return object{mediaType: object{"schema": schema}}
}

func objectSchema(properties object, required ...string) object {
	return object{"type": "object", "properties": properties, "required": append([]string{}, required...)}
}

func response(description string, content object) object {
	return object{"description": description, "content": content}
}

// operationID names a generated client's method, such as getHistoryBooks.
func operationID(method, path string) string {
	id := strings.ToLower(method)
	for word := range strings.FieldsFuncSeq(strings.TrimPrefix(path, "/v1"), func(r rune) bool { return r == '/' || r == '.' }) {
		id += strings.ToUpper(word[:1]) + word[1:]
	}
	return id
}

func (rt route) parameterSchema(name string) object {
	switch name {
	case "limit":
		return object{"type": "integer", "minimum": 1, "maximum": maxLimit, "default": defaultLimit}
	case "levels":
		return object{"type": "integer", "minimum": 1, "maximum": frame.MaxLevels, "default": defaultLevels}
	case "trade", "from":
		return object{"type": "integer", "minimum": 1}
	}
	if rt.repeats(name) {
		return arrayOf(typed("string"))
	}
	return typed("string")
}

func (rt route) operation() object {
	inputs := []object{}
	for _, name := range rt.parameters() {
		required := slices.Contains(strings.Fields(rt.needs), name)
		inputs = append(inputs, object{"name": name, "in": "query", "required": required, "description": parameters[name].about, "schema": rt.parameterSchema(name)})
	}
	operation := object{"operationId": operationID(rt.method, rt.path), "summary": rt.about, "responses": object{
		"200":     response("The answer", rt.content()),
		"default": response("A failure", content("application/json", ref("Error"))),
	}}
	if rt.operatorOnly {
		operation["description"] = "For operators only."
	}
	body := ref("command.order")
	if rt.path == commandsPath {
		body, inputs = ref("Command"), append(inputs, object{"name": keyHeader, "in": "header", "schema": object{"type": "string", "maxLength": maxKeyBytes}})
	} else if rt.endless {
		inputs = append(inputs, object{"name": "Last-Event-ID", "in": "header", "schema": typed("string")})
	}
	if operation["parameters"] = inputs; rt.method == http.MethodPost {
		operation["requestBody"] = object{"required": true, "content": content("application/json", body)}
	}
	return operation
}

func (rt route) content() object {
	switch {
	case rt.endless:
		return content("text/event-stream", typed("string"))
	case rt.path == commandsPath:
		return content("application/json", objectSchema(object{"events": arrayOf(ref("Event")), "truncated": typed("boolean")}, "events"))
	case rt.paged:
		page := object{"seq": typed("integer"), "time": typed("string"), "items": arrayOf(schemaOf(rt.answer)), "next": typed("string")}
		return content("application/json", objectSchema(page, "seq", "time", "items"))
	}
	return content("application/json", schemaOf(rt.answer))
}

func addMessages[M message.Message](schemas object, prefix string, all []M, stamp object) object {
	var choices []object
	for _, m := range all {
		properties := object{"type": object{"const": m.Type()}}
		maps.Copy(properties, stamp)
		required := addFields(properties, reflect.TypeOf(m).Elem(), []string{"type"})
		schemas[prefix+m.Type()], choices = objectSchema(properties, required...), append(choices, ref(prefix+m.Type()))
	}
	return object{"oneOf": choices}
}

func addFields(properties object, record reflect.Type, required []string) []string {
	for _, field := range jsonform.Fields(record) {
		if properties[field.Name] = schemaOf(field.Type); !field.Optional {
			required = append(required, field.Name)
		}
	}
	return required
}

func schemaOf(t reflect.Type) object {
	switch kind := t.Kind(); {
	case jsonform.IsOptional(t):
		return schemaOf(t.Field(0).Type)
	case t == reflect.TypeFor[unit.Nominal](), t == reflect.TypeFor[unit.Volume]():
		return typed("integer")
	case t == reflect.TypeFor[message.DepthLevel]():
		return object{"type": "array", "prefixItems": []object{typed("string"), typed("integer")}}
	case t == reflect.TypeFor[json.RawMessage]():
		return typed("object")
	case kind == reflect.String, t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return typed("string")
	case kind == reflect.Bool:
		return typed("boolean")
	case kind == reflect.Pointer:
		return schemaOf(t.Elem())
	case kind == reflect.Slice:
		return arrayOf(schemaOf(t.Elem()))
	case kind == reflect.Map:
		return object{"type": "object", "additionalProperties": schemaOf(t.Elem())}
	case kind == reflect.Struct:
		properties := object{}
		return objectSchema(properties, addFields(properties, t, nil)...)
	}
	return typed("integer")
}
