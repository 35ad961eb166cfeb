LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
CONCURRENT := . ./sequencer ./replay ./client ./internal/store/node ./internal/store/cluster/... $(addprefix ./internal/gateway/,native fix web)
# The journal's other tests are sweeps on one goroutine, and take minutes under the race detector.
JOURNAL_RACES := Beside|Overtake|Sticky|AfterClose|MarkIsSynced|Compaction
RECORDS := internal/check/release/testdata
FUZZ_TIME := 30s
SEED ?= 1
SEEDS ?= 1000

.PHONY: build demo dist test test-arm64 race lint linter generate record pin fuzz simulate simulate-planted bench clean

build:
	CGO_ENABLED=0 go build -o bin/tenor ./cmd/tenor

demo: build
	bin/tenor demo

# The version is the commit's tag, unless VERSION names another.
dist:
	go run ./internal/command/dist -version '$(VERSION)'

test:
	go test ./...
	@command -v chromium >/dev/null || echo "skipped: the console's browser tests need chromium on PATH"
	@echo '#include <quickfix/Application.h>' | g++ -std=c++14 -E -x c++ - >/dev/null 2>&1 || echo "skipped: the C++ FIX client's test needs g++ and libquickfix-dev"

test-arm64:
	CGO_ENABLED=0 GOARCH=arm64 go build -o bin/tenor-arm64 ./cmd/tenor
	TENOR_ARM64=$(CURDIR)/bin/tenor-arm64 go test -run Arm64 -v ./cmd/tenor

race:
	go test -race $(CONCURRENT)
	go test -race -run '$(JOURNAL_RACES)' ./journal

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet ./...
	$(LINT) run

linter: $(LINT)

$(LINT):
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

generate:
	go generate ./...

record:
	TENOR_RECORD=1 go test -count 1 -run AsRecorded ./internal/check/release ./internal/output/report ./cmd/tenor

# Once a release.
pin: build
	@test -n '$(NAME)' || { echo "name the release: make pin NAME=2"; exit 1; }
	go test -count 1 -run AsRecorded ./internal/check/release
	go run ./internal/check/release/pin bin/tenor $(RECORDS)/pinned/$(NAME).zip
	go run ./internal/check/release/pin bin/tenor $(RECORDS)/pinned/$(NAME).cases $$(git ls-files '*.jsonl')
	cp $(RECORDS)/messages.txt $(RECORDS)/released/$(NAME).txt

fuzz:
	@set -e; for package in $$(go list ./...); do \
		for target in $$(go test -list '^Fuzz' $$package | grep '^Fuzz' || true); do \
			go test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) $$package; \
		done; \
	done

simulate:
	go test ./internal/check/sim -run TestSeeds -count 1 -cpu 1 -timeout 0 -v -seed $(SEED) -seeds $(SEEDS) $(if $(TRACE),-story)

simulate-planted:
	go test ./internal/check/sim -run TestPlanted -count 1 -timeout 0 -v -planted

bench: build
	for form in book venue durable replay restart shapes memory latency pause pipeline fix idle; do bin/tenor bench $$form || exit 1; done

clean:
	rm -rf bin dist
