// Command gen writes wire_gen.go for the package in the current directory,
// from directives on its types:
//
//	//wire:command CODE NAME   a command: binary form, checks and registration
//	//wire:event CODE NAME     an event: binary form and registration
//	//wire:record              binary form only
//	//wire:enum                text form, from each constant's line comment
//
// A field is optional if it is an Optional or a bool, is tagged omitempty, or
// has no json tag at all. One tagged wire:"-" is left out.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
)

const outputFile = "wire_gen.go"

func main() {
	verify := flag.Bool("verify", false, "fail if "+outputFile+" is out of date, and write nothing")
	flag.Parse()
	log.SetFlags(0)
	if err := run(*verify); err != nil {
		log.Fatal("gen: ", err)
	}
}

func run(verify bool) error {
	source, err := load(".")
	if err != nil {
		return err
	}
	code, err := format.Source(generate(source))
	if err != nil {
		return err
	}
	if !verify {
		return os.WriteFile(outputFile, code, 0o644)
	}
	if old, err := os.ReadFile(outputFile); err != nil || !bytes.Equal(old, code) {
		return fmt.Errorf("%s of package %s is out of date: run go generate ./... ", outputFile, source.pkg.Name())
	}
	return nil
}
