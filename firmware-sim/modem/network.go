package modem

// This file implements the SIM and network commands of TS 27.007.

const (
	notRegistered = 0
	registered    = 1
	searching     = 2
	denied        = 3
	smsOnly       = 6
)

// MaxSignal is the highest +CSQ level: -51 dBm or better.
const MaxSignal = 31

func (f *firmware) announceSIM() {
	f.writeLine("+CPIN: " + f.simState())
	for i := 0; f.unlocked && i < len(f.profile.simReady); i++ {
		f.writeLine(f.profile.simReady[i])
	}
}

func (f *firmware) simState() string {
	switch {
	case f.unlocked:
		return "READY"
	case f.pinTriesLeft == 0:
		return "SIM PUK"
	default:
		return "SIM PIN"
	}
}

// pin implements +CPIN.
func (f *firmware) pin(c command) result {
	switch {
	case c.form == action:
		return errSyntax
	case f.faults.triggers(NoSIM):
		return cmeNoSIM
	case c.form == read && f.faults.triggers(PINWithoutOK):
		f.answer(c, "%s", f.simState())
		return pending
	case c.form == read:
		return f.answer(c, "%s", f.simState())
	case f.unlocked:
		return cmeNotAllowed
	case f.pinTriesLeft == 0:
		return cmePUKRequired
	case c.args[0] != f.config.PIN:
		f.pinTriesLeft--
		return cmeWrongPassword
	}
	f.unlocked, f.pinTriesLeft = true, pinTries
	f.finish(ok)
	f.announceSIM()
	return pending
}

// functionality implements +CFUN.
func (f *firmware) functionality(c command) result {
	const full, flightMode = 1, 4
	if c.form == read && f.radioOff {
		return f.answer(c, "%d", flightMode)
	} else if c.form == read {
		return f.answer(c, "%d", full)
	}
	level, validLevel := c.number(0, flightMode)
	reset, validReset := c.number(1, 1)
	if c.form != set || !validLevel || !validReset {
		return errSyntax
	}
	if reset == 1 {
		f.finish(ok)
		f.reboot()
		return pending
	}
	f.radioOff = level != full
	return ok
}

// coverage returns the network registration status that applies to SMS.
func (f *firmware) coverage() int { return f.coverageIf(f.faults.triggers) }

// coverageIf is like coverage, but asks has whether a fault applies.
func (f *firmware) coverageIf(has func(Fault) bool) int {
	switch {
	case !f.plugged || !f.unlocked || f.radioOff || f.faults.isCertain(NoSIM):
		return notRegistered
	case f.signalLevel == 0 || has(Searching):
		return searching
	case has(Denied):
		return denied
	default:
		return registered
	}
}

// registration implements +CREG, +CGREG and +CEREG.
func (f *firmware) registration(c command) result {
	if c.name == "+CEREG" && f.faults.triggers(NoLTE) {
		return f.unknown()
	}
	if c.form != read {
		return mode(2)(f, c)
	}
	status := f.coverage()
	switch {
	case status != registered:
	case c.name != "+CEREG" && f.faults.triggers(LTEOnly):
		status = notRegistered
	case c.name == "+CGREG" && f.faults.triggers(SMSOnly):
		status = denied
	case f.faults.triggers(SMSOnly):
		status = smsOnly
	}
	if f.faults.triggers(RegistrationNotices) {
		// A client that mistook this notice for the reply would read its area code as
		// "registered".
		f.answer(c, "%d,0001,00C3", status)
		defer f.answer(c, "%d", status)
	}
	if f.modes[c.name] == 2 {
		return f.answer(c, `2,%d,"0001","00C3"`, status)
	}
	return f.answer(c, "%d,%d", f.modes[c.name], status)
}

// operatorSelection implements +COPS.
func (f *firmware) operatorSelection(c command) result {
	const automatic, setFormat, numeric = 0, 3, 2
	how, _ := c.number(0, setFormat)
	format, valid := c.number(1, numeric)
	switch {
	case c.form == read && f.coverage() != registered:
		return f.answer(c, "%d", automatic)
	case c.form == read:
		format = f.modes[c.name]
		return f.answer(c, "%d,%d,%q,%s", automatic, format, [...]string{carrierName, "Test", "00101"}[format], f.profile.technology)
	case c.form != set || !valid || how != automatic && how != setFormat:
		return cmeNotSupported
	}
	f.modes[c.name] = format
	return ok
}

// signal implements +CSQ.
func (f *firmware) signal(c command) result {
	switch {
	case c.form != action:
		return errSyntax
	case f.radioOff || f.signalLevel == 0:
		return f.answer(c, "99,99")
	default:
		return f.answer(c, "%d,0", f.signalLevel)
	}
}
