package modem

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"time"
)

const (
	defaultServiceCentre = "+12025550100"
	pinTries             = 3
	signalReportEvery    = 2 * time.Second
)

// settings is the state that a reboot resets.
type settings struct {
	echo, quiet, numeric bool
	unlocked             bool
	radioOff, gnssOn     bool
	errorStyle           int            // +CMEE
	modes                map[string]int // of +CREG, +CLIP and their like
	indicate             [5]int         // +CNMI
	memories             [3]string      // +CPMS: to read, write and receive
	textMode             bool
	charset              string // +CSCS
	textOptions          [4]int // +CSMP
}

// firmware is the modem's whole state. Only one goroutine uses it.
type firmware struct {
	settings
	config   Config
	profile  profileDetails
	commands map[string]handler
	faults   *faultSet
	events   <-chan func(*firmware)
	closing  <-chan struct{}

	line        *line
	plugged     bool
	plugErr     error
	replugTimer <-chan time.Time
	heartbeat   *time.Ticker
	boots       int

	input []byte
	// atPrompt is called with what is typed before Ctrl-Z. It is nil when no prompt is open.
	atPrompt  func(typed string)
	chatterAt int

	pinTriesLeft  int
	signalLevel   int
	serviceCentre string
	reference     byte
	stored        map[string]*[memorySlots]*storedMessage
	phone         phone
}

func newFirmware(config Config, line *line, faults *faultSet, events <-chan func(*firmware), closing <-chan struct{}) *firmware {
	config.Delay = cmp.Or(config.Delay, 10*time.Second)
	config.Away = cmp.Or(config.Away, 2*time.Second)
	f := &firmware{
		config:        config,
		faults:        faults,
		events:        events,
		closing:       closing,
		line:          line,
		plugged:       true,
		heartbeat:     time.NewTicker(signalReportEvery),
		pinTriesLeft:  pinTries,
		signalLevel:   20,
		serviceCentre: defaultServiceCentre,
		stored:        map[string]*[memorySlots]*storedMessage{simMemory: {}, modemMemory: {}, reportMemory: {}},
	}
	f.profile, _ = config.Profile.details() // checked by Start
	f.commands = standardCommands()
	f.commands[f.profile.cardCommand] = handler{run: (*firmware).subscriber}
	maps.Copy(f.commands, f.profile.commands)
	for _, quirk := range f.profile.quirks {
		faults.set(Injection{Fault: quirk})
	}
	for _, injection := range config.Faults {
		faults.set(injection)
	}
	f.resetSettings()
	return f
}

// run is the firmware's main loop. It does one thing at a time, as real firmware
// does, so input waits while a send is under way.
func (f *firmware) run() {
	for running := true; running; {
		running = f.handleEvent(f.line.input, nil)
	}
}

// handleEvent waits for one event, and handles it. It returns false at the deadline, or on Close.
func (f *firmware) handleEvent(input <-chan []byte, deadline <-chan time.Time) bool {
	select {
	case data := <-input:
		f.receive(data)
	case action := <-f.events:
		action(f)
	case <-f.replugTimer:
		f.plug()
	case <-f.heartbeat.C:
		if f.faults.triggers(SignalReports) {
			f.writeLine(fmt.Sprintf("^RSSI: %d", f.signalLevel))
		}
	case <-deadline:
		return false
	case <-f.closing:
		return false
	}
	return true
}

// delay waits for Config.Delay, handling every event but input. It returns false if
// the modem rebooted or was closed meanwhile, which abandons the current command.
func (f *firmware) delay() bool {
	boots, over := f.boots, time.After(f.config.Delay)
	for waiting := true; waiting; {
		waiting = f.handleEvent(nil, over) && f.boots == boots
	}
	select {
	case <-f.closing:
		return false
	default:
		return f.boots == boots
	}
}

// resetSettings restores the power-on settings, and drops any partial input.
func (f *firmware) resetSettings() {
	f.settings = settings{
		echo:        true,
		unlocked:    f.config.PIN == "",
		errorStyle:  f.profile.errorStyle,
		modes:       map[string]int{},
		indicate:    [5]int{2, 1},
		memories:    [3]string{simMemory, simMemory, simMemory},
		textMode:    f.lacksPDUMode(),
		charset:     charsetIRA,
		textOptions: [4]int{17, 167},
	}
	f.input, f.atPrompt = nil, nil
	f.boots++
}

func (f *firmware) reboot() {
	if f.faults.triggers(DropOff) {
		f.unplugTemporarily()
		return
	}
	f.boot()
}

func (f *firmware) boot() {
	f.resetSettings()
	if f.faults.triggers(NoBanner) {
		return
	}
	for _, line := range f.profile.powerOn {
		f.writeLine(line)
	}
	f.announceSIM()
}

// unplugTemporarily unplugs the modem, and plugs it in again after Config.Away.
func (f *firmware) unplugTemporarily() {
	f.unplug()
	f.replugTimer = time.After(f.config.Away)
}

// unplug closes the port and removes its link. It opens the next pseudo-terminal
// first, or the old one's number would be reused.
func (f *firmware) unplug() {
	f.replugTimer = nil
	if !f.plugged {
		return
	}
	next, err := openLine(f.config.Link)
	if err != nil {
		f.plugErr = err
		return
	}
	f.plugErr = f.line.close()
	f.line, f.plugged = next, false
	f.resetSettings()
}

func (f *firmware) plug() {
	f.replugTimer = nil
	if f.plugged {
		return
	}
	if err := f.line.publish(); err != nil {
		f.plugErr = errors.Join(errors.New("the modem cannot return"), err)
		return
	}
	f.plugged, f.plugErr = true, nil
	f.boot()
}
