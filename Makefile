# "make demo" and "make test" install what they need. CONTRIBUTING.md has the rest.

GO ?= $(or $(shell command -v go),$(wildcard /usr/local/go/bin/go),go)
PREFIX ?= /usr/local
VERSION := $(shell scripts/version.sh)
BUILD = $(GO) build -ldflags '-s -w -X trigate/internal/process/cli.version=$(VERSION)' -o bin/
# Many tests wait for a device or a disk, so more packages run at once than there are processors. The linter runs vet.
TEST = $(GO) test -p $$(($$(nproc) + 2)) -timeout 20m -vet=off
NFPM_VERSION := v2.48.0
LINT_VERSION := v2.15.0
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/trigate
KEPT_MODELS := $(or $(TRIGATE_MODELS),$(CACHE)/models)
SFACE := face_recognition_sface_2021dec.onnx
LINT := $(CACHE)/tools/golangci-lint-$(LINT_VERSION)/golangci-lint
NFPM := $(CACHE)/tools/nfpm-$(NFPM_VERSION)/nfpm
# These only compute, or are SQLite's translated C: ten times slower if the race detector watches them.
UNWATCHED := trigate/internal/bank/auth trigate/firmware-sim/head trigate/models/rhythm trigate/models/habits trigate/models/face/internal/depth trigate/models/face/internal/eigen gonum.org/... golang.org/x/image/... image/... compress/... modernc.org/sqlite/lib modernc.org/libc modernc.org/memory \
	crypto/internal/fips140/... golang.org/x/crypto/... regexp/... \
	github.com/charmbracelet/x/ansi/... github.com/charmbracelet/x/cellbuf github.com/clipperhouse/... github.com/rivo/uniseg
# The tests of these are slow, and share nothing between goroutines but a face engine, which has a test of its own for that.
UNRACED := models/face models/habits models/rhythm internal/bank/auth internal/bank/config internal/bank/customerfile internal/bank/reconcile internal/eval/risksim
# Without the first, the race detector holds every program for a second as it ends. Without the second, it maps memory anew for each frame.
export GORACE += atexit_sleep_ms=0 clear_shadow_mmap_threshold=8388608
UNWATCH = GOFLAGS="$(GOFLAGS) $(addprefix -gcflags=,$(addsuffix =-race=false,$(UNWATCHED)))"
RACE = $(UNWATCH) $(TEST) -race
OVERLAPPING := Parallel|TwoKiosks|TwoInstances|Races|Racing|Deadlock|Repeated|TwoMembers

.PHONY: build build-bank install install-bank package demo check test test-postgres test-failover record-release chaos leaks bench lint go setup gammu postgres clean

build: setup build-bank
	@scripts/progress.sh "Building the kiosk (the first time takes a few minutes)" $(BUILD) ./cmd/trigate
	@scripts/progress.sh "Building the simulator" env CGO_ENABLED=0 $(BUILD) ./cmd/trigate-sim
	@TRIGATE_MODELS=bin/models scripts/models.sh "$(KEPT_MODELS)"
	@[ ! -f "$(KEPT_MODELS)/$(SFACE)" ] || TRIGATE_MODELS=bin/models scripts/sface.sh "$(KEPT_MODELS)"

build-bank: go
	@scripts/packages.sh ca-certificates
	@scripts/progress.sh "Building the bank" env CGO_ENABLED=0 $(BUILD) ./cmd/trigate-bank

install: build
	@GO=$(GO) scripts/install.sh "$(DESTDIR)" "$(PREFIX)" trigate trigate-bank

install-bank: build-bank
	@GO=$(GO) scripts/install.sh "$(DESTDIR)" "$(PREFIX)" trigate-bank

package: build $(NFPM)
	@scripts/packages.sh dpkg-dev
	@GO=$(GO) scripts/debs.sh $(NFPM) $(VERSION)

$(NFPM): | go
	@scripts/progress.sh "Installing nfpm $(NFPM_VERSION)" \
		env GOBIN=$(dir $(NFPM)) $(GO) install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)

demo: build
	@bin/trigate demo $(ARGS)

# For use between commits. Go reuses the result of each test that the change cannot affect.
check: setup $(LINT)
	@scripts/lint-changed.sh $(LINT) $(BASE)
	$(TEST) -short $$($(GO) list ./... | grep -v -e /e2e -e /failover)

# The tests keep every processor busy, so these libraries' own threads would only spin.
check test: export OPENCV_FOR_THREADS_NUM = 1
check test: export OPENBLAS_NUM_THREADS = 1

# The slowest packages are named first, so that they do not finish alone.
# The generated head has a camera with a lock, so the race detector does watch it in its own tests.
# The screens' tests run by themselves, since a starved kiosk misses its own deadlines.
test: setup gammu
	$(TEST) -parallel $$(($$(nproc) + 2)) $(addprefix ./,$(UNRACED))
	$(RACE) ./internal/bank ./internal/test/corechaos \
		$$($(GO) list ./... | grep -v -x $(addprefix -e trigate/,$(UNRACED) firmware-sim/head internal/test/e2e internal/test/failover))
	$(RACE) -run Goroutines ./models/face
	$(RACE) -gcflags=trigate/firmware-sim/head= ./firmware-sim/head
	$(RACE) ./internal/test/e2e

# "make test" has run the same code under the race detector. It is needed here only where transactions overlap, as they cannot on SQLite.
# Packages that share a server slow each other down, so each has its own.
test-postgres: ON_POSTGRES = -exec $(CURDIR)/scripts/postgres.sh -count 1 -parallel $$(($$(nproc) + 2))
test-postgres: postgres
	packages=$$(GO=$(GO) scripts/database-tests.sh) && $(TEST) $(ON_POSTGRES) ./internal/bank $$packages
	$(RACE) $(ON_POSTGRES) -run '$(OVERLAPPING)' ./internal/bank

# These time a failover, so nothing runs beside them.
test-failover: postgres
	@scripts/packages.sh pgbouncer
	$(TEST) -count 1 ./internal/test/failover

# Writes what later commits are held to: see internal/test/release.
record-release: setup
	$(if $(RELEASE),,$(error Give the release's number: make record-release RELEASE=2))
	$(GO) test -count 1 -run '^TestRecordRelease$$' ./internal/test/release -args -record-release $(RELEASE)
	$(UNWATCH) $(GO) test -count 1 -run '^TestKeepRelease$$' ./internal/test/e2e -args -keep-release $(RELEASE)

chaos: setup
	$(GO) test -count 1 -timeout 20m -run Chaos -v ./internal/test/e2e -args -rounds 200 $(ARGS)
	$(GO) test -count 1 -timeout 20m -v ./internal/test/corechaos -args -payments 2000

leaks: setup
	$(GO) test -tags matprofile -run Leak -v ./camera ./models/face ./models/face/internal/detect

bench: setup gammu chaos leaks
	$(GO) test -p 1 -run '^$$' -bench . -timeout 60m ./...

lint: setup $(LINT)
	scripts/lint.sh $(LINT) ./...

$(LINT):
	@scripts/progress.sh "Installing golangci-lint $(LINT_VERSION)" \
		env GOBIN=$(dir $(LINT)) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

go:
	@scripts/check-go.sh $(GO)

# npm is named with the rest if it will be needed, so that one command as root installs all.
setup: go
	@scripts/packages.sh ca-certificates curl g++ pkg-config libopencv-dev opencv-data libdlib-dev libopenblas-dev \
		$(if $(MODELS)$(wildcard $(KEPT_MODELS)/*.dat)$(shell command -v npm),,npm)
	@scripts/models.sh $(if $(MODELS),"$(MODELS)")
	@scripts/sface.sh $(if $(MODELS),"$(MODELS)")

gammu:
	@scripts/packages.sh gammu

postgres:
	@scripts/packages.sh postgresql

clean:
	rm -rf bin dist
