package notify

import (
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"trigate/device/sms"
	"trigate/internal/bank/message"
	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

// GatewaySettings is [notify.gateway]: any SMS gateway that takes one HTTPS request.
type GatewaySettings struct {
	URL        string            `toml:"url"`
	Method     string            `toml:"method"`
	Format     bodyFormat        `toml:"format"`
	Body       string            `toml:"body"`
	Headers    map[string]string `toml:"headers"`
	SecretFile string            `toml:"secret_file"`
	Accepted   string            `toml:"accepted"`
	// NeedAccepted makes a missing Accepted a fault. New settings files have it, and those of release 1 do not.
	NeedAccepted bool                    `toml:"need_accepted"`
	Refused      string                  `toml:"refused"`
	TemplateIDs  map[message.Kind]string `toml:"template_ids"`
	// TypedVariables makes each text match the template that message.Templates.Registration gives.
	TypedVariables bool `toml:"typed_variables"`
	// EncodingGSM and EncodingUnicode are the values of {encoding}.
	EncodingGSM     string `toml:"encoding_gsm"`
	EncodingUnicode string `toml:"encoding_unicode"`
}

// Registered reports whether each SMS must match a template that the bank has registered.
func (s GatewaySettings) Registered() bool { return len(s.TemplateIDs) > 0 || s.TypedVariables }

func (s GatewaySettings) lacksTemplateID(kind message.Kind) bool {
	return s.TemplateIDs[kind] == "" && strings.Contains(s.URL+s.Body, "{template_id}")
}

func (s GatewaySettings) encodingOf(text wire.Secret) string {
	if _, fits := sms.ToGSM7(string(text)); fits {
		return s.EncodingGSM
	}
	return s.EncodingUnicode
}

type bodyFormat string

const (
	formFormat bodyFormat = "form"
	jsonFormat bodyFormat = "json"
	xmlFormat  bodyFormat = "xml"
)

var contentTypes = map[bodyFormat]string{
	formFormat: "application/x-www-form-urlencoded", jsonFormat: "application/json", xmlFormat: "application/xml",
}

// escape encodes a value for the format, so that it cannot break out of its field.
func (f bodyFormat) escape(value string) string {
	switch f {
	case jsonFormat:
		quoted, _ := json.Marshal(value) // marshalling a string cannot fail
		return string(quoted[1 : len(quoted)-1])
	case xmlFormat:
		return html.EscapeString(value)
	default:
		return strings.ReplaceAll(url.QueryEscape(value), "+", "%20") // unlike +, %20 also works in a path
	}
}

var (
	// placeholder matches a field such as {text}, but not the braces of a JSON object.
	placeholder = regexp.MustCompile(`\{\w+\}`)
	headerName  = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)
)

func fill(template string, values map[string]string, escape func(string) string) string {
	return placeholder.ReplaceAllStringFunc(template, func(name string) string { return escape(values[name]) })
}

func (s GatewaySettings) values(m Message, secret string) map[string]string {
	values := map[string]string{
		"{to}": m.To, "{to_digits}": strings.TrimPrefix(m.To, "+"), "{text}": string(m.Text),
		"{template_id}": s.TemplateIDs[m.Kind], "{secret}": secret, "{id}": string(m.ID), "{encoding}": s.encodingOf(m.Text),
	}
	for variable, value := range m.Values.Variables() {
		values["{"+string(variable)+"}"] = value
	}
	for _, field := range message.Fields() {
		values["{"+string(field)+"}"] = m.Values[field]
	}
	return values
}

func (s GatewaySettings) check() error {
	if s.URL == "" {
		return nil
	}
	sample, request := s.values(Message{}, ""), s.URL+s.Body
	whole := request + strings.Join(slices.Collect(maps.Values(s.Headers)), "")
	for _, name := range placeholder.FindAllString(whole, -1) {
		if _, known := sample[name]; !known {
			return fmt.Errorf("url, body and headers cannot use %s; the fields are %v", name, slices.Sorted(maps.Keys(sample)))
		}
	}
	switch {
	case !settings.IsHTTPS(s.URL):
		return errNotHTTPS
	case s.Method != http.MethodPost && (s.Method != http.MethodGet || s.Body != ""):
		return errors.New(`method must be "POST", or "GET" with no body`)
	case contentTypes[s.Format] == "":
		return errors.New(`format must be "form", "json" or "xml"`)
	case s.Format == jsonFormat && !json.Valid([]byte(fill(s.Body, sample, jsonFormat.escape))):
		return errors.New(`body is not JSON; put each field in quotes, as "{text}"`)
	case !strings.Contains(request, "{to}") && !strings.Contains(request, "{to_digits}"):
		return errors.New("url or body must hold {to} or {to_digits}")
	case !strings.Contains(request, "{text}") && !strings.Contains(request, "{code}"):
		return errors.New("url or body must hold {text}, or fields such as {code} for a gateway that fills the template itself")
	case strings.Contains(whole, "{secret}") != (s.SecretFile != ""):
		return errors.New("secret_file and {secret} go together; set both or neither")
	case strings.Contains(request, "{template_id}") && s.TemplateIDs[message.OTP] == "":
		return errors.New(`template_ids must give the registered id of each message, as in { code = "1107..." }`)
	}
	if err := s.checkPatterns(); err != nil {
		return err
	}
	return s.checkTables()
}

const acceptedRemedy = "a pattern that only the gateway's answer to an accepted message matches"

func (s GatewaySettings) checkPatterns() error {
	if s.NeedAccepted && s.Accepted == "" {
		return errors.New("accepted must be " + acceptedRemedy + ", since many gateways answer 200 to a message that they refuse")
	}
	if _, err := regexp.Compile(s.Accepted); err != nil {
		return fmt.Errorf("accepted is not a regular expression: %w", err)
	}
	if _, err := regexp.Compile(s.Refused); err != nil {
		return fmt.Errorf("refused is not a regular expression: %w", err)
	}
	return nil
}

func (s GatewaySettings) warnings() (warnings []string) {
	if s.URL == "" {
		return nil
	}
	if s.Accepted == "" {
		warnings = append(warnings, "notify.gateway.accepted is not set, so the bank cannot tell an SMS that was sent from one that was refused; set it to "+acceptedRemedy)
	}
	unregistered := slices.DeleteFunc(message.SMSKinds(), func(kind message.Kind) bool { return !s.lacksTemplateID(kind) })
	if len(unregistered) > 0 {
		warnings = append(warnings, fmt.Sprintf("notify.gateway.template_ids has no id for %v, so the gateway sends none of those; "+
			"register the texts from trigate-bank alerts templates", unregistered))
	}
	return warnings
}

func (s GatewaySettings) checkTables() error {
	for kind := range s.TemplateIDs {
		if !kind.Known() {
			return fmt.Errorf("template_ids has %q, which is not under [messages]; correct its spelling", kind)
		}
	}
	for name, value := range s.Headers {
		rest := strings.NewReplacer("{secret}", "", "{id}", "").Replace(value)
		if !headerName.MatchString(name) || placeholder.MatchString(rest) || strings.ContainsAny(value, "\r\n") {
			return fmt.Errorf("headers: %q must be a header's name, with one line that uses no field but {secret} and {id}", name)
		}
	}
	return nil
}
