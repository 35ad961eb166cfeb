package venue

// These tests fail, and say what to do, when a step in adding a command, a piece
// of state or a file has been left out.

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tenor/tenor/internal/encoding/wire"
	"github.com/tenor/tenor/message"
)

func TestEveryCommandHasARoute(t *testing.T) {
	for _, command := range message.Commands() {
		if routes[command.Type()] == nil {
			t.Errorf("%s has no handler: give it a row in routes.go", command.Type())
		}
	}
}

func TestTheManualTellsOfEveryCommand(t *testing.T) {
	var manual string
	for _, page := range filesLike(t, "../../docs/*.md") {
		if filepath.Base(page) != "messages.md" {
			manual += read(t, page)
		}
	}
	for _, command := range message.Commands() {
		name := command.Type()
		if routes[name] != nil && routes[name].needs > toLogIn && !strings.Contains(manual, "`"+name+"`") && !strings.Contains(manual, `"type":"`+name+`"`) {
			t.Errorf("only the generated reference has %s: say what it is for on the page in docs/ for its topic", name)
		}
	}
}

func TestEveryFieldOfAVenueIsStoredOrAccountedFor(t *testing.T) {
	accountedFor := strings.Fields(`
		state pool books trades credit quotes offers rfqs reviews
		names timers lastLevelAt variables segments
		decoder expected named out sender cites refs unknown`) // by line: stored, rebuilt, scratch
	for field := range reflect.TypeFor[Venue]().Fields() {
		if !slices.Contains(accountedFor, field.Name) {
			t.Errorf("a snapshot would lose Venue.%s: move it into the struct state, or rebuild it in restore.go and list it here", field.Name)
		}
	}
}

func TestTheSnapshotsCodecsHaveEveryField(t *testing.T) {
	checkCodec(t, encodeSnapshot, decodeSnapshot)
	checkCodec(t, encodeStoredBook, decodeStoredBook)
	checkCodec(t, encodeStoredOrder, decodeStoredOrder)
	checkCodec(t, encodeTrade, decodeTrade)
}

func checkCodec[Record any](t *testing.T, encode func([]byte, *Record) []byte, decode func(wire.Cursor, *Record) wire.Cursor) {
	var stored, restored Record
	populate(reflect.ValueOf(&stored).Elem())
	require.NoError(t, decode(wire.Start(encode(nil, &stored)), &restored).Finish())
	assert.Equal(t, stored, restored, "a snapshot would lose the fields that differ: run make generate")
}

// populate sets all that should be stored, exported or not, to something other than zero.
func populate(value reflect.Value) {
	value = reflect.NewAt(value.Type(), unsafe.Pointer(value.UnsafeAddr())).Elem()
	switch kind := value.Kind(); {
	case kind == reflect.Struct:
		for field, each := range value.Fields() {
			if field.Tag.Get("wire") != "-" {
				populate(each)
			}
		}
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		populate(value.Elem())
	case kind == reflect.Slice:
		value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		populate(value.Index(0))
	case kind == reflect.String:
		value.SetString("A")
	case kind == reflect.Bool:
		value.SetBool(true)
	case value.CanUint():
		value.SetUint(1)
	case value.CanInt():
		value.SetInt(1)
	default:
		panic("a snapshot cannot store a " + value.Type().String() + `: store a slice, or tag the field wire:"-" and rebuild it in restore.go`)
	}
}

func TestStoredFieldsKeepTheirPlaces(t *testing.T) {
	layouts := map[string][]string{}
	for _, record := range []any{snapshot{}, storedBook{}, trade{}} {
		noteLayouts(layouts, reflect.TypeOf(record))
	}
	for line := range strings.Lines(read(t, "testdata/stored-fields.txt")) {
		if name, fields, _ := strings.Cut(line, ":"); line[0] != '#' {
			assert.Equal(t, strings.Fields(fields), layouts[name], `old snapshots could be misread: move no field of %s, and tag a new one wire:"added=N"`, name)
		}
	}
}

// noteLayouts lists the fields that are stored by their places, for each of this
// package's structs that a type holds.
func noteLayouts(layouts map[string][]string, held reflect.Type) {
	for held.Kind() == reflect.Pointer || held.Kind() == reflect.Slice {
		held = held.Elem()
	}
	if held.Kind() != reflect.Struct || held.PkgPath() != reflect.TypeFor[Venue]().PkgPath() || layouts[held.Name()] != nil {
		return
	}
	for _, field := range reflect.VisibleFields(held) {
		if !field.Anonymous && held.Field(field.Index[0]).Tag.Get("wire") == "" && field.Tag.Get("wire") == "" {
			layouts[held.Name()] = append(layouts[held.Name()], field.Name)
			noteLayouts(layouts, field.Type)
		}
	}
}

func TestThePackageCommentMapsEveryFile(t *testing.T) {
	files := slices.DeleteFunc(filesLike(t, "*.go"), func(name string) bool { return name == "doc.go" || strings.HasSuffix(name, "_test.go") })
	mapped := regexp.MustCompile(`\w+\.go\b`).FindAllString(read(t, "doc.go"), -1)
	slices.Sort(mapped)
	assert.Equal(t, files, slices.Compact(mapped), "bring the map in doc.go up to date")
}

func filesLike(t *testing.T, pattern string) []string {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths, pattern)
	return paths
}

func read(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}
