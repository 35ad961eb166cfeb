package web

import (
	"encoding/json"
	"net/http"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/tenor/tenor/internal/encoding/frame"
	"github.com/tenor/tenor/internal/encoding/manual"
	"github.com/tenor/tenor/message"
)

// object is part of the OpenAPI document.
type object map[string]any

func (*Server) document() http.HandlerFunc {
	made := sync.OnceValue(openAPI)
	return func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, made()) }
}

// openAPI is made from the routes and the messages' own types, so it cannot fall behind them.
func openAPI() object {
	schemas := object{"Error": objectSchema(object{"error": described(schemaOf(reflect.TypeFor[Error]()), manual.Field{About: "Why the request failed."})}, "error")}
	schemas["Command"] = addMessages(schemas, "command.", message.Commands(), nil)
	stamp := object{"index": fieldOf("index", schemaOf(reflect.TypeFor[uint32]()))}
	addFields(stamp, reflect.TypeFor[moment](), nil)
	schemas["Event"] = addMessages(schemas, "event.", message.Events(), stamp)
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
	body, example := ref("command.order"), json.RawMessage(manual.OfMessage(reflect.TypeFor[message.Order]()).Example)
	if rt.path == commandsPath {
		body, inputs = ref("Command"), append(inputs, object{"name": keyHeader, "in": "header", "schema": object{"type": "string", "maxLength": maxKeyBytes},
			"description": "New for each command. A command that is sent again with its key is applied only once."})
	} else if rt.endless {
		inputs = append(inputs, object{"name": "Last-Event-ID", "in": "header", "schema": typed("string"),
			"description": "The id of the last event that was read, to resume after it."})
	}
	if operation["parameters"] = inputs; rt.uploads {
		operation["requestBody"] = object{"required": true, "content": content("multipart/form-data", uploadSchema())}
	} else if rt.method == http.MethodPost {
		operation["requestBody"] = object{"required": true, "content": object{"application/json": object{"schema": body, "example": example}}}
	}
	return operation
}

func (rt route) content() object {
	switch {
	case rt.endless:
		return content("text/event-stream", typed("string"))
	case rt.path == commandsPath:
		return content("application/json", objectSchema(object{
			"events": fieldOf("events", arrayOf(ref("Event"))), "truncated": fieldOf("truncated", schemaOf(reflect.TypeFor[bool]())),
		}, "events"))
	case rt.paged:
		page := object{"items": fieldOf("items", arrayOf(schemaOf(rt.answer))), "next": fieldOf("next", typed("string"))}
		return content("application/json", objectSchema(page, append(addFields(page, reflect.TypeFor[moment](), nil), "items")...))
	}
	return content("application/json", schemaOf(rt.answer))
}
