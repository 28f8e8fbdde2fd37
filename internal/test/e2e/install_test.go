package e2e

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"trigate/internal/test/testset"
)

func modelsFolder(t *testing.T) string {
	cache, err := os.UserCacheDir()
	check(t, err)
	return cmp.Or(os.Getenv("TRIGATE_MODELS"), filepath.Join(cache, "trigate", "models"))
}

// install does the second half of make install, with the programs under test.
func install(t *testing.T, destination, prefix string) {
	built := t.TempDir()
	check(t, os.Symlink(modelsFolder(t), filepath.Join(built, "models")))
	for _, name := range []string{"trigate", "trigate-bank", "trigate-sim"} {
		check(t, os.Symlink(filepath.Join(scratch, name), filepath.Join(built, name)))
	}
	command := exec.CommandContext(t.Context(), "scripts/install.sh", destination, prefix, "trigate", "trigate-bank")
	command.Dir, command.Env = testset.Checkout(t), append(os.Environ(), "BUILT="+built, "GORACE=atexit_sleep_ms=0")
	if out, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestAnInstallationStandsAlone(t *testing.T) {
	t.Parallel()
	destination := filepath.Join(t.TempDir(), "staged root")
	install(t, destination, "/opt/trigate")
	root := filepath.Join(destination, "opt/trigate")
	for file, phrases := range map[string][]string{
		"lib/systemd/system/trigate-kiosk.service":         {"ExecStart=/opt/trigate/bin/trigate kiosk"},
		"lib/systemd/system/trigate-bank.service":          {"ExecStart=/opt/trigate/bin/trigate-bank serve"},
		"share/trigate-bank/prometheus/alerts.yml":         {"alert: TrigateCertificateDue"},
		"share/trigate/scenarios/modem-loose-cable.toml":   {`do = "unplug"`},
		"share/doc/trigate/NOTICES":                        {"gocv.io/x/gocv", "trustelem/zxcvbn", "The Go Authors"},
		"share/doc/trigate-bank/NOTICES":                   {"client_golang v", ": NOTICE"},
		"share/doc/trigate/copyright":                      {"Apache License", "Davis King"},
		"share/bash-completion/completions/trigate":        {"trigate __complete"},
		"share/zsh/site-functions/_trigate-bank":           {"#compdef trigate-bank"},
		"share/fish/vendor_completions.d/trigate-sim.fish": {"complete -c trigate-sim"},
	} {
		wantOutput(t, readFile(t, filepath.Join(root, file)), phrases...)
	}

	// With no cache to fall back on, the models can only be the installed ones.
	k := newBranch(t).newPatient(defaultNetwork)
	k.plugModemIn()
	doctor := exec.CommandContext(t.Context(), filepath.Join(root, "bin/trigate"), "doctor", "--config", k.settings)
	doctor.Dir, doctor.Env = t.TempDir(), []string{"HOME=" + t.TempDir()}
	if out, err := doctor.CombinedOutput(); err != nil || !strings.Contains(oneLine(string(out)), "models they load, and the face network is") {
		t.Errorf("%v\n%s", err, out)
	}
}
