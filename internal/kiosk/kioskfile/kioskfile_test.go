package kioskfile

import (
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func TestCommentedDefaultsAreTheRealOnes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kiosk.toml")
	if err := Write(path, "https://bank.example", false); err != nil {
		t.Fatal(err)
	}
	if err := Write(path, "https://other.example", false); err == nil {
		t.Error("Write replaced a file")
	}
	asWritten, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if asWritten.Store.File != filepath.Join(filepath.Dir(path), "kiosk.db") || asWritten.Camera.Source != "0" {
		t.Errorf("paths resolved wrongly: %+v", asWritten)
	}

	text, _ := os.ReadFile(path)
	if err := os.WriteFile(path, regexp.MustCompile(`(?m)^#(\w)`).ReplaceAll(text, []byte("$1")), 0o600); err != nil {
		t.Fatal(err)
	}
	asWritten.Face.AntiSpoofing = []SpoofModel{}
	if uncommented, err := Load(path); err != nil || !reflect.DeepEqual(uncommented, asWritten) {
		t.Errorf("uncommented: %+v, %v\nas written: %+v", uncommented, err, asWritten)
	}
}

func TestUnsafeSettingsAreRefused(t *testing.T) {
	const bank = "[bank]\nurl = \"https://bank.example\"\n"
	for text, want := range map[string]string{
		"[bank]\nurl = \"http://bank.example\"":                           "https",
		bank + "[camera]\nrotate = 45":                                    "line 4: camera.rotate",
		bank + "timeout = \"0s\"":                                         "bank.timeout",
		bank + "[screen]\nidle_after = \"4m31s\"\nidle_warning = \"30s\"": "5 minutes",
	} {
		path := filepath.Join(t.TempDir(), "kiosk.toml")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestAntiSpoofingModelsAreFoundBesideTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kiosk.toml")
	text := "version = 1\nbank.url = 'https://bank.example'\nface.anti_spoofing = [{ model = 'a.onnx', scale = 2.7 }, { model = '/b.onnx', scale = 4 }]\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	got, err := Load(path)
	if want := []SpoofModel{{filepath.Join(filepath.Dir(path), "a.onnx"), 2.7}, {"/b.onnx", 4}}; err != nil || !reflect.DeepEqual(got.Face.AntiSpoofing, want) {
		t.Errorf("got %v, %v", got.Face.AntiSpoofing, err)
	}
}
