// Package station is the kiosk's logic. It draws nothing, and decides nothing that the bank can decide.
//
// [Open] a [Station]. [Station.SignIn] begins a customer's [Session], and [Station.SignInStaff] a [StaffSession].
// Calls block, each within a deadline, so a screen makes them in the background. The station also runs loops of its
// own, which sync with the bank, send notifications and find out what became of abandoned transfers.
//
// The station reaches the outside through [Bank], [Modem], [Camera], [FaceEngine] and [Clock], which [Options] can
// replace. Package stationtest has a test double for each.
package station

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"trigate/internal/kiosk/bankclient"
	"trigate/internal/kiosk/kioskfile"
	"trigate/internal/kiosk/language"
	"trigate/internal/kiosk/speech"
	"trigate/internal/wire"
	"trigate/store"
)

// Options are what does not come from the settings file. A dependency that is nil is opened as the settings say.
// The station closes its dependencies.
type Options struct {
	Log *slog.Logger
	// Console opens the station for the operator's console. It leaves the modem and the open transfers to the kiosk's
	// own process, which may be running beside it.
	Console bool

	Bank   Bank
	Modem  Modem
	Camera Camera
	Faces  FaceEngine
	Clock  Clock
}

// Station is one kiosk's logic. It is safe for concurrent use.
type Station struct {
	log       *slog.Logger
	settings  kioskfile.Settings
	console   bool
	opened    time.Time
	languages []language.Catalogue

	bank    Bank
	modem   Modem // nil in a console, or if the kiosk has none
	camera  Camera
	faces   FaceEngine
	clock   Clock
	store   *store.Store
	speaker *speech.Speaker
	socket  consoleSocket

	cameraCondition atomic.Pointer[wire.Condition] // as the camera was last found
	activeSessions  atomic.Int32                   // customer sessions only
	modemHolds      atomic.Int32                   // the sessions that hold notifications back
	activeTransfers activeTransfers

	background       *workers
	notificationsDue wakeup
	syncDue          wakeup
	enquiriesDue     wakeup
	syncLock         chan struct{} // holds a value during a sync
}

// Open starts a station. It succeeds while the bank, the modem or the camera is unavailable, and fails only on what
// staff must put right: the settings, the certificates, the store or the models.
func Open(settings kioskfile.Settings, options Options) (*Station, error) {
	s := &Station{
		log:      options.Log,
		settings: settings,
		console:  options.Console,

		bank:   options.Bank,
		modem:  options.Modem,
		camera: options.Camera,
		faces:  options.Faces,
		clock:  options.Clock,
		socket: consoleSocket{storeFile: settings.Store.File},

		background:       newWorkers(),
		notificationsDue: newWakeup(),
		syncDue:          newWakeup(),
		enquiriesDue:     newWakeup(),
		syncLock:         make(chan struct{}, 1),
	}
	s.cameraCondition.Store(new(wire.Untried))
	if err := s.openDependencies(); err != nil {
		return nil, err
	}
	if !s.console {
		if err := s.enterService(); err != nil {
			s.stop()
			return nil, err
		}
	}
	s.background.run(s.syncLoop)
	return s, nil
}

// openDependencies opens what a kiosk and a console both need, unless the options gave it.
func (s *Station) openDependencies() (err error) {
	if s.clock == nil {
		s.clock = systemClock{}
	}
	s.opened = s.clock.Now()
	if s.camera == nil {
		s.camera = cameraAt(s.settings.Camera)
	}
	if s.languages, err = loadLanguages(s.settings.Screen); err != nil {
		return err
	}
	if s.bank == nil {
		if s.bank, err = bankclient.New(s.settings.Bank); err != nil {
			return err
		}
	}
	if s.store, err = store.Open(s.settings.Store.File, s.settings.Store.Key); err != nil {
		return err
	}
	if s.faces == nil {
		s.faces, err = openFaceModels(s.settings.Face, s.store, s.log)
	}
	return err
}

// enterService starts what only the kiosk's own process does.
func (s *Station) enterService() error {
	listener, err := s.socket.listen()
	if err != nil {
		return err
	}
	if s.modem == nil && s.settings.Modem.Port != "" {
		if s.modem, err = openModem(s.settings, s.log); err != nil {
			return errors.Join(err, listener.Close())
		}
	}
	if s.modem != nil {
		s.background.run(s.notificationLoop)
	}
	s.speaker = speech.New(s.settings.Speech, s.log)
	s.audit(wire.EventStarted, "", "")
	s.background.run(func(ctx context.Context) { s.serveConsoles(ctx, listener) })
	s.background.run(s.enquiryLoop)
	return nil
}

// Close stops all work. The next start makes a status enquiry for any transfer that is still open.
func (s *Station) Close() error {
	s.stop()
	if !s.console {
		s.audit(wire.EventStopped, "", "")
	}
	if s.modem == nil {
		return nil
	}
	return s.modem.Close()
}

func (s *Station) stop() {
	s.background.stop()
	s.speaker.Close()
	s.bank.Close()
	s.faces.Close()
}

// BankInfo asks the bank for its name, currency and features. That also shows whether it can be reached.
func (s *Station) BankInfo(ctx context.Context) (wire.Bank, error) {
	return bankclient.Call[wire.Bank](ctx, s.bank, wire.GetBank, "", bankclient.None{})
}

// Screen returns the settings of the screens.
func (s *Station) Screen() kioskfile.Screen { return s.settings.Screen }

// Languages returns the kiosk's languages, English first.
func (s *Station) Languages() []language.Catalogue { return s.languages }

// Speech returns the settings of spoken guidance.
func (s *Station) Speech() kioskfile.Speech { return s.settings.Speech }

// Speaker returns the kiosk's voice, or nil if it cannot speak.
func (s *Station) Speaker() *speech.Speaker { return s.speaker }
