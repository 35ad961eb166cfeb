// Command gen writes wire_gen.go for the package in the current directory,
// from directives on its types:
//
//	//wire:command CODE NAME   a command: binary form, checks and registration
//	//wire:event CODE NAME     an event: binary form and registration
//	//wire:record              binary form only
//	//wire:shared              the same, exported for records in other packages that hold it
//	//wire:enum                text form, from each constant's line comment
//
// A field is optional if it is an Optional or a bool, is tagged omitempty, or
// has no json tag at all. One tagged wire:"-" is left out.
//
// What is new names the rule version that brings it. A command's or an event's directive
// ends in since=N, and so does a constant's line comment. A field that joins a released
// struct is tagged wire:"added=N". It then goes after the older ones in each record,
// wherever it is declared or embedded, and is counted: see package wire.
//
// A command needs the highest version of all that it uses. A list tagged names:"fields"
// uses the fields that it names.
package main

import (
	"flag"
	"go/format"
	"log"
	"os"
)

const outputFile = "wire_gen.go"

func main() {
	reference := flag.String("reference", "", "also write the messages' reference to this Markdown `file`")
	manualDir := flag.String("manual", "", "the `directory` of package manual, which the reference needs, and whose tables are written too")
	share := flag.Bool("share", false, "let decoded text share the buffer that it was read from")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*reference, *manualDir, *share); err != nil {
		log.Fatal("gen: ", err)
	}
}

func run(reference, manualDir string, sharesText bool) error {
	source, err := load(".")
	if err != nil {
		return err
	}
	code, err := format.Source(generate(source, sharesText))
	if err != nil {
		return err
	}
	if reference != "" {
		if err := writeManual(source, reference, manualDir); err != nil {
			return err
		}
	}
	return os.WriteFile(outputFile, code, 0o644)
}
