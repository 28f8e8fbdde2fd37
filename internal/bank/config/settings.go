// Package config defines, loads and checks the bank's settings file.
// The bank.toml in this folder is the template for a new bank, and explains every setting.
package config

import (
	"time"

	"trigate/internal/bank/auth"
	"trigate/internal/bank/corebank"
	"trigate/internal/bank/message"
	"trigate/internal/bank/notify"
	"trigate/internal/bank/simswap"
	"trigate/internal/bank/web"
	"trigate/internal/money"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
	"trigate/models/risk"
)

// Settings is the content of the settings file. After Load, every path in it is ready to open.
type Settings struct {
	Version       int                  `toml:"version"`
	Name          string               `toml:"name"`
	HelpLine      string               `toml:"help_line"`
	Listen        string               `toml:"listen"`
	URL           string               `toml:"url"`
	Currency      money.Currency       `toml:"currency"`
	PhoneRegion   string               `toml:"phone_region"`
	TimeZone      string               `toml:"time_zone"`
	Files         Files                `toml:"files"`
	Limits        Limits               `toml:"limits"`
	Payees        Payees               `toml:"payees"`
	Core          corebank.Settings    `toml:"core"`
	Face          Face                 `toml:"face"`
	Question      Question             `toml:"question"`
	OTP           OTP                  `toml:"codes"`
	Sessions      Sessions             `toml:"visits"`
	Enrolment     Enrolment            `toml:"enrolment"`
	Kiosks        Kiosks               `toml:"kiosks"`
	Requests      Requests             `toml:"requests"`
	Monitor       Monitor              `toml:"monitor"`
	Commands      Commands             `toml:"commands"`
	Retention     Retention            `toml:"retention"`
	Web           web.Settings         `toml:"web"`
	Risk          Risk                 `toml:"risk"`
	Hashing       Hashing              `toml:"hashing"`
	Messages      message.Templates    `toml:"messages"`
	Translations  message.Translations `toml:"translations"`
	Notifications Notifications        `toml:"alerts"`
	Notify        notify.Settings      `toml:"notify"`
}

// HasCore reports whether a core keeps the accounts, in place of the embedded ledger.
func (s Settings) HasCore() bool { return s.Core.Address != "" }

// Files names the database, keys and certificates.
type Files struct {
	Database       string `toml:"database"`
	Key            string `toml:"key"`
	FaceKeys       string `toml:"face_keys"`
	AuditAnchor    string `toml:"audit_anchor"`
	CA             string `toml:"ca"`
	CAKey          string `toml:"ca_key"`
	Certificate    string `toml:"certificate"`
	CertificateKey string `toml:"certificate_key"`
}

// Limits apply to each customer.
type Limits struct {
	Transfer Amount `toml:"transfer"`
	Daily    Amount `toml:"daily"`
	// Rolling makes the daily limits count the last 24 hours, and not the time since midnight.
	Rolling        bool              `toml:"rolling"`
	Payees         int               `toml:"payees"`
	PayeeCooling   settings.Duration `toml:"payee_cooling"`
	PasskeyCooling settings.Duration `toml:"passkey_cooling"`
	// Cooling is how long a customer is held to CoolingLimit after staff replace one of their factors.
	Cooling        settings.Duration `toml:"cooling"`
	CoolingLimit   Amount            `toml:"cooling_limit"`
	UnlocksPerWeek int               `toml:"unlocks_per_week"`
	// RecoveryOTPsPerWeek caps the OTPs with which a locked customer unlocks themselves. Zero turns recovery off.
	RecoveryOTPsPerWeek int `toml:"recoveries_per_week"`
}

// Payees governs how a payee is added and approved.
type Payees struct {
	NeedOTP        bool   `toml:"need_code"`
	RequestsPerDay int    `toml:"requests_per_day"`
	ApproveChecked bool   `toml:"approve_checked"`
	FirstDayLimit  Amount `toml:"first_day_limit"`
	// BankCode is the first four letters of this bank's own IFSCs.
	BankCode string `toml:"bank_code"`
}

// Face governs the liveness challenge.
type Face struct {
	Moves int `toml:"moves"`
	// Tries is how many face checks a customer may begin without a match.
	Tries int `toml:"tries"`
	// Unfinished is the older name of Tries. Load copies it there if the file does not set Tries, and nothing else uses it.
	Unfinished int `toml:"unfinished_per_day"`
}

// Question governs the third factor that is a secret question and a second OTP.
type Question struct {
	Enabled    bool   `toml:"enabled"`
	DailyLimit Amount `toml:"daily_limit"`
}

// OTP governs the one-time passwords of customer sessions.
type OTP struct {
	FirstWindow  settings.Duration `toml:"first_window"`
	SecondWindow settings.Duration `toml:"second_window"`
	CallWindow   settings.Duration `toml:"call_window"`
	MaxDelivery  settings.Duration `toml:"max_delivery"`
	ResendDelay  settings.Duration `toml:"resend_delay"`
	Resends      int               `toml:"resends"`
	PerHour      int               `toml:"per_hour"`
	ByMail       bool              `toml:"by_mail"`
	// GatewayOnly keeps every OTP away from kiosks' modems.
	GatewayOnly bool `toml:"gateway_only"`
}

// Sessions says when a customer session times out.
type Sessions struct {
	Idle    settings.Duration `toml:"idle"`
	Longest settings.Duration `toml:"longest"`
}

// Enrolment governs what operators do at a console.
type Enrolment struct {
	Notice             string `toml:"notice"`
	MaxDeposit         Amount `toml:"max_deposit"`
	PerStaffHour       int    `toml:"per_staff_hour"`
	CompareAllBranches bool   `toml:"compare_all_branches"`
	// ImportedAlone lets one operator, with no checker, give an imported customer their first credentials.
	ImportedAlone bool `toml:"imported_alone"`
	// Translations are the bank's own, of the notices. See NoticeFor.
	Translations map[wire.Language]Notices `toml:"translations"`
}

// Kiosks governs kiosks' certificates and failed sign-ins.
type Kiosks struct {
	CertificateLife      settings.Duration `toml:"certificate_life"`
	FailedSignInsPerHour int               `toml:"failed_sign_ins_per_hour"`
}

// Requests is how many requests a second one instance takes from one certificate.
type Requests struct {
	Kiosk   int `toml:"kiosk"`
	Channel int `toml:"channel"`
}

// Monitor governs metrics and logging.
type Monitor struct {
	Listen    string    `toml:"listen"`
	LogFormat LogFormat `toml:"log_format"`
}

// Commands governs the commands of trigate-bank.
type Commands struct {
	NeedReason bool `toml:"need_reason"`
}

// LogFormat is how a line of the log is written.
type LogFormat string

// The log formats.
const (
	LogText LogFormat = "text"
	LogJSON LogFormat = "json"
)

// MaxSwapWindow is the longest period that a CAMARA SIM-swap service can be asked about.
const MaxSwapWindow = 2400 * time.Hour

// Risk is the risk engine's policy, and the sources of its signals.
type Risk struct {
	risk.Policy
	TokenLife             settings.Duration `toml:"token_life"`
	SwapWindow            settings.Duration `toml:"swap_window"`
	FeedLife              settings.Duration `toml:"feed_life"`
	TemporaryPasswordLife settings.Duration `toml:"replacement_life"`
	GeoIP                 string            `toml:"geoip"`
	FraudDeskMail         string            `toml:"alert_mail"`
	SIMSwap               simswap.Settings  `toml:"sim_swap"`
}

// InSwapWindow reports whether a SIM swap or a change of number at that time still counts as recent.
func (r Risk) InSwapWindow(at, now time.Time) bool { return at.After(now.Add(-r.SwapWindow.Duration)) }

// Hashing sets the cost of Argon2id, and how many hashes run at once.
type Hashing struct {
	MemoryMiB uint32            `toml:"memory_mib"`
	Passes    uint32            `toml:"passes"`
	AtOnce    int               `toml:"at_once"`
	Wait      settings.Duration `toml:"wait"`
}

// Notifications lists the channels on which each kind of notification is sent.
type Notifications map[message.Kind][]message.Channel

// Amount is a sum of money in the settings file. It is a struct so that a bare number
// is read as major units, as a person means it.
type Amount struct{ money.Amount }

// UnmarshalText reads digits, without a currency's name or sign.
func (a *Amount) UnmarshalText(text []byte) (err error) {
	const noCurrency money.Currency = "XXX"
	a.Amount, err = noCurrency.Parse(string(text))
	return err
}

// Transports lists the ways by which an OTP may go as an SMS, in the order in which they are tried.
func (s Settings) Transports() []wire.Transport {
	if s.OTP.GatewayOnly {
		return []wire.Transport{wire.TransportGateway}
	}
	return s.Notify.Transports()
}

// Rules returns the settings that the session state machine applies.
func (s Settings) Rules() auth.Rules {
	return auth.Rules{
		FirstWindow:   s.OTP.FirstWindow.Duration,
		SecondWindow:  s.OTP.SecondWindow.Duration,
		CallWindow:    s.OTP.CallWindow.Duration,
		MaxDelivery:   s.OTP.MaxDelivery.Duration,
		ResendDelay:   s.OTP.ResendDelay.Duration,
		Resends:       s.OTP.Resends,
		OTPsPerHour:   s.OTP.PerHour,
		Transports:    s.Transports(),
		Calls:         s.Notify.Twilio.Voice,
		Mail:          s.OTP.ByMail,
		TransferLimit: s.Limits.Transfer.Amount,
		DailyLimit:    s.Limits.Daily.Amount,
		FirstDayLimit: s.Payees.FirstDayLimit.Amount,
		Rolling:       s.Limits.Rolling,
		Cooling:       s.Limits.Cooling.Duration,
		CoolingLimit:  s.Limits.CoolingLimit.Amount,
		Currency:      s.Currency,
		Core:          s.HasCore(),
		Moves:         s.Face.Moves,
		QuestionRoute: s.Question.Enabled,
		QuestionLimit: s.Question.DailyLimit.Amount,
	}
}
