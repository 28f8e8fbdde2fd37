// Package apifuzz runs schemathesis, which generates requests from docs/openapi.yaml, against a bank on loopback.
package apifuzz

import (
	"bufio"
	"bytes"
	"encoding/json"
	"flag"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"trigate/internal/bank/banktest"
	"trigate/internal/test/testset"
	"trigate/internal/wire"
)

var moreArgs = flag.String("schemathesis", "", `more arguments for it, such as "--seed 2 --max-examples 500"`)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestGeneratedRequestsGetDocumentedRepliesAndNoFault(t *testing.T) {
	program := os.Getenv("TRIGATE_SCHEMATHESIS")
	if program == "" {
		t.Skip("TRIGATE_SCHEMATHESIS does not name the program, which scripts/schemathesis.sh installs")
	}
	specPath := filepath.Join(testset.Checkout(t), "docs", "openapi.yaml")
	schemes := schemesByRoute(t, specPath)
	stage := newStage(t)
	testdata, err := filepath.Abs("testdata")
	must(t, err)

	// The hooks write each request's route to one pipe, and read its caller from the other.
	routes, hooksRoutes, err := os.Pipe()
	must(t, err)
	defer routes.Close()
	hooksCallers, callers, err := os.Pipe()
	must(t, err)
	defer callers.Close()

	args := []string{"--no-color", "--config-file", filepath.Join(testdata, "schemathesis.toml"),
		"run", specPath, "--url", stage.rig.Settings.URL, "--tls-verify", stage.kiosk.Files.CA}
	command := exec.CommandContext(t.Context(), program, append(args, strings.Fields(*moreArgs)...)...)
	var output bytes.Buffer
	command.Dir, command.Stdout, command.Stderr = t.TempDir(), &output, &output
	command.Env = append(os.Environ(), "SCHEMATHESIS_HOOKS="+filepath.Join(testdata, "hooks.py"),
		"PYTHONDONTWRITEBYTECODE=1", "PYTHONHASHSEED=0", "no_proxy=127.0.0.1")
	command.ExtraFiles = []*os.File{hooksRoutes, hooksCallers}
	must(t, command.Start())
	must(t, hooksRoutes.Close())
	must(t, hooksCallers.Close())

	asked := bufio.NewScanner(routes)
	for asked.Scan() {
		route := wire.Route(asked.Text())
		must(t, json.NewEncoder(callers).Encode(stage.callerFor(route, schemes[route])))
	}
	must(t, asked.Err())
	if err := command.Wait(); err != nil {
		t.Errorf("schemathesis: %v", err)
	}
	t.Log(output.String())
	for line := range strings.Lines(stage.rig.Log()) {
		if strings.Contains(line, "level=ERROR") || strings.Contains(line, "panic") {
			t.Error(line)
		}
	}
	wantEveryRouteReached(t, stage.rig, schemes)
}

// schemesByRoute reads which of the document's security schemes each route needs.
func schemesByRoute(t *testing.T, specPath string) map[wire.Route]openapi3.SecurityRequirement {
	t.Helper()
	spec, err := openapi3.NewLoader().LoadFromFile(specPath)
	must(t, err)
	schemes := map[wire.Route]openapi3.SecurityRequirement{}
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			route := wire.Route(method + " " + path)
			schemes[route] = nil
			for _, needed := range *operation.Security {
				schemes[route] = needed
			}
		}
	}
	return schemes
}

// wantEveryRouteReached fails if the run proved nothing of a route, because no request to it got past the check of its caller.
func wantEveryRouteReached(t *testing.T, rig *banktest.Rig, schemes map[wire.Route]openapi3.SecurityRequirement) {
	t.Helper()
	families, err := rig.Metrics.Gather()
	must(t, err)
	results := map[wire.Route][]wire.Cause{}
	for _, family := range families {
		if family.GetName() != "trigate_requests_total" {
			continue
		}
		for _, metric := range family.GetMetric() {
			result, route := wire.Cause(metric.GetLabel()[0].GetValue()), wire.Route(metric.GetLabel()[1].GetValue())
			results[route] = append(results[route], result)
		}
	}
	strangers := []wire.Cause{wire.UnknownKiosk, wire.UnknownChannel, wire.NoSession, wire.NoStaffSession, wire.TooManyRequests}
	for _, route := range slices.Sorted(maps.Keys(schemes)) {
		t.Log(route, results[route])
		if !slices.ContainsFunc(results[route], func(result wire.Cause) bool { return !slices.Contains(strangers, result) }) {
			t.Errorf("no request reached %s", route)
		}
	}
}
