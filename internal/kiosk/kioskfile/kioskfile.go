// Package kioskfile reads and writes a kiosk's settings file, kiosk.toml.
package kioskfile

import (
	_ "embed"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"trigate/internal/process/newfile"
	"trigate/internal/process/settings"
)

// Settings is the file's content, with every path made ready to open.
// kiosk.toml in this folder explains each one.
type Settings struct {
	Version int    `toml:"version"`
	Log     string `toml:"log"`
	Bank    Bank   `toml:"bank"`
	Store   Store  `toml:"store"`
	Camera  Camera `toml:"camera"`
	Face    Face   `toml:"face"`
	Modem   Modem  `toml:"modem"`
	Screen  Screen `toml:"screen"`
	Speech  Speech `toml:"speech"`
}

// Bank says where the bank is, and names the files for mTLS.
type Bank struct {
	URL         string            `toml:"url"`
	CA          string            `toml:"ca"`
	Certificate string            `toml:"certificate"`
	Key         string            `toml:"key"`
	Timeout     settings.Duration `toml:"timeout"`
}

// Store names the encrypted store and its key.
type Store struct {
	File string `toml:"file"`
	Key  string `toml:"key"`
}

// Camera names the source of frames, and says how to correct its picture.
type Camera struct {
	Source string `toml:"source"`
	Rotate int    `toml:"rotate"`
	Mirror bool   `toml:"mirror"`
}

// Face chooses how faces are matched.
type Face struct {
	Matcher     string  `toml:"matcher"`
	Network     string  `toml:"network"`
	Models      string  `toml:"models"`
	ONNXModel   string  `toml:"onnx_model"`
	ONNXInput   string  `toml:"onnx_input"`
	MaxDistance float64 `toml:"max_distance"`

	AntiSpoofing []SpoofModel `toml:"anti_spoofing"`
	MinLiveScore float64      `toml:"min_live_score"`
}

// SpoofModel names a passive anti-spoofing model, and how many times it widens the face's box.
type SpoofModel struct {
	Model string  `toml:"model"`
	Scale float64 `toml:"scale"`
}

// Modem describes the SMS modem.
type Modem struct {
	Port          string `toml:"port"`
	Baud          int    `toml:"baud"`
	PIN           string `toml:"pin"`
	ServiceCentre string `toml:"service_centre"`
	GNSS          bool   `toml:"gnss"`
}

// maxIdle is the longest that PSD2 lets a signed-in customer be inactive.
const maxIdle = 5 * time.Minute

func defaults() Settings {
	seconds := func(n time.Duration) settings.Duration { return settings.Duration{Duration: n * time.Second} }
	return Settings{
		Version: settings.Version,
		Log:     "kiosk.log",
		Bank:    Bank{CA: "ca.pem", Certificate: "kiosk.pem", Key: "kiosk-key.pem", Timeout: seconds(15)},
		Store:   Store{File: "kiosk.db", Key: "store.key"},
		Camera:  Camera{Source: "0"},
		Modem:   Modem{Port: "/dev/trigate-modem", Baud: 115200},
		Screen:  Screen{IdleAfter: seconds(75), IdleWarning: seconds(30), Language: "en", Characters: Auto},
		Speech:  Speech{Mode: SpeechOnRequest, Program: "espeak-ng", Speed: 160},
	}
}

// Load reads and checks the file at path.
func Load(path string) (Settings, error) {
	s := defaults()
	err := settings.Load(path, &s)
	if errors.Is(err, os.ErrNotExist) {
		return s, fmt.Errorf("%w; name the file with --config, or make one with trigate join", err)
	}
	if err != nil {
		return s, err
	}
	if err := s.check(); err != nil {
		return s, settings.AtLines(path, err)
	}
	return s.resolvePaths(path), nil
}

// Default returns the settings of a file at path that sets nothing.
func Default(path string) Settings { return defaults().resolvePaths(path) }

// resolvePaths returns the settings with each relative path taken from the folder of the settings file.
func (s Settings) resolvePaths(path string) Settings {
	paths := []*string{
		&s.Log, &s.Bank.CA, &s.Bank.Certificate, &s.Bank.Key, &s.Store.File, &s.Store.Key,
		&s.Modem.Port, &s.Face.Models, &s.Face.ONNXModel, &s.Screen.Catalogues,
	}
	for i := range s.Face.AntiSpoofing {
		paths = append(paths, &s.Face.AntiSpoofing[i].Model)
	}
	if strings.Contains(s.Speech.Program, "/") { // a bare name is looked up on the PATH
		paths = append(paths, &s.Speech.Program)
	}
	if _, err := strconv.Atoi(s.Camera.Source); err != nil { // a number is a webcam
		paths = append(paths, &s.Camera.Source)
	}
	for _, p := range paths {
		*p = settings.Beside(path, *p)
	}
	return s
}

func (s Settings) check() error {
	idle, warning := s.Screen.IdleAfter.Duration, s.Screen.IdleWarning.Duration
	switch {
	case !settings.IsHTTPS(s.Bank.URL):
		return errors.New(`bank.url must be an https address, such as "https://bank.example:8443"`)
	case s.Bank.Timeout.Duration < time.Second || s.Bank.Timeout.Duration > time.Minute:
		return errors.New(`bank.timeout must be between "1s" and "60s"`)
	case !slices.Contains([]int{0, 90, 180, 270}, s.Camera.Rotate):
		return errors.New("camera.rotate must be 0, 90, 180 or 270, the degrees by which to turn the picture clockwise")
	case idle == 0 || warning == 0 || idle+warning > maxIdle:
		return errors.New("screen.idle_after and screen.idle_warning must be more than zero, and add up to at most 5 minutes")
	}
	required := map[string]string{
		"log":              s.Log,
		"store.file":       s.Store.File,
		"store.key":        s.Store.Key,
		"bank.ca":          s.Bank.CA,
		"bank.certificate": s.Bank.Certificate,
		"bank.key":         s.Bank.Key,
	}
	for key, path := range required {
		if path == "" {
			return fmt.Errorf("%s cannot be empty; remove the line to use the default", key)
		}
	}
	return errors.Join(s.Screen.check(), s.Speech.check())
}

//go:embed kiosk.toml
var template string

// Write makes a commented settings file for a kiosk of the bank at bankURL. It
// never replaces a file.
func Write(path, bankURL string, gnss bool) error {
	text := strings.Replace(template, `"BANK_URL"`, strconv.Quote(bankURL), 1)
	if gnss {
		text = strings.Replace(text, "#gnss = false", "gnss = true", 1)
	}
	return newfile.Write(path, []byte(text))
}
