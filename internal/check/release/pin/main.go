// Command pin records what a build of tenor stores and does, for every later
// version to be held to. It never replaces a file.
//
//	pin TENOR_PROGRAM NEW_FILE.zip                a set: data directories in each format
//	pin TENOR_PROGRAM NEW_FILE.cases SCENARIO...  cases: records, digests and snapshots
package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/tenor/tenor/internal/check/release"
	"github.com/tenor/tenor/internal/input/secret"
	"github.com/tenor/tenor/internal/store/cluster"
	"github.com/tenor/tenor/internal/store/node"
)

func main() {
	if log.SetFlags(0); len(os.Args) < 3 {
		log.Fatal("usage: pin TENOR_PROGRAM NEW_FILE.zip, or pin TENOR_PROGRAM NEW_FILE.cases SCENARIO...")
	}
	path := os.Args[2]
	if _, err := os.Stat(path); err == nil {
		log.Fatalf("%s exists, and a pin is never replaced", path)
	}
	scratch := got(os.MkdirTemp("", "tenor-pin-"))
	s := set{program: os.Args[1], dir: filepath.Join(scratch, "set"), scratch: scratch}
	var pin []byte
	if filepath.Ext(path) == ".cases" {
		pin = got(release.PackCases(s.cases(os.Args[3:])))
	} else {
		pin = s.zipped()
	}
	must(errors.Join(os.WriteFile(path, pin, 0o644), os.RemoveAll(scratch)))
	fmt.Printf("add this to pins:\n\t%q: \"%x\",\n", filepath.Base(path), sha256.Sum256(pin))
}

func (s set) zipped() []byte {
	archived := s.writeJournal()
	s.writeCopies(archived)
	s.writeFrames()
	var whole bytes.Buffer
	zipper := zip.NewWriter(&whole)
	must(errors.Join(zipper.AddFS(os.DirFS(s.dir)), zipper.Close()))
	return whole.Bytes()
}

type set struct{ program, dir, scratch string }

func (s set) path(part string) string { return filepath.Join(s.dir, part) }

func (s set) tenor(input []byte, args ...string) []byte {
	cmd := exec.Command(s.program, args...)
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	return got(cmd.Output())
}

// writeJournal leaves snapshots along the way, and the last commands only in Pebble's log.
// It returns how many commands come before the first snapshot.
func (s set) writeJournal() (firstPart int) {
	const parts = 4
	dir, lines := filepath.Join(s.scratch, "writing"), everyCommand()
	size := len(lines)/parts + 1
	for from := 0; from < len(lines); from += size {
		s.tenor(bytes.Join(lines[from:min(from+size, len(lines))], nil), "run", "--data", dir, "-")
	}
	venue := got(release.OpenStill(dir))
	trade(venue.Gateway.Addr().String(), "before", 1_000_000)
	must(venue.Gateway.Close())
	time.Sleep(3 * time.Second) // for a checkpoint, and for Pebble to be still
	must(os.CopyFS(s.path(release.Journal), os.DirFS(dir)))
	must(venue.Node.Close())
	return size
}

func (s set) writeCopies(archived int) {
	journal := s.path(release.Journal)
	s.tenor(nil, "backup", "--data", journal, "--to", s.path(release.Backup))
	must(os.WriteFile(s.path(release.Verified), s.tenor(nil, "verify", "--data", journal), 0o644))
	must(os.WriteFile(s.path(release.Events), s.tenor(nil, "replay", "--json", "--data", journal), 0o644))

	member := s.path(release.Member)
	must(os.CopyFS(member, os.DirFS(journal)))
	seedCluster(member)
	s.tenor(nil, "archive", "--data", member, "--to", s.path(release.Archive), "--until", strconv.Itoa(archived), "--remove")
}

func seedCluster(dir string) {
	store := got(node.OpenStore(node.Config{Dir: dir}))
	c := got(cluster.Start(store, cluster.Config{
		ID: 1, Seed: true, Listen: "127.0.0.1:0", Advertise: "127.0.0.1:7500", Key: got(cluster.NewKey([]byte(secret.New()))),
	}))
	for began := time.Now(); !c.Status().Leading; time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			must(errors.New("the cluster's only node does not lead"))
		}
	}
	must(errors.Join(c.Close(), store.Close()))
}

func (s set) writeFrames() {
	dir := filepath.Join(s.scratch, "serving")
	must(os.CopyFS(dir, os.DirFS(s.path(release.Journal))))
	venue := got(release.OpenStill(dir))
	wire := startTap(venue.Gateway.Addr().String())
	trade(wire.address(), "after", 2_000_000)
	must(os.WriteFile(s.path(release.Frames), wire.stop(), 0o644))
	must(venue.Close())
}

func must(err error) {
	if err != nil {
		panic(fmt.Errorf("pin: %w", err))
	}
}

func got[T any](value T, err error) T {
	must(err)
	return value
}
