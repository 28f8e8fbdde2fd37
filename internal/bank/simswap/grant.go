package simswap

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"trigate/internal/process/settings"
	"trigate/internal/wire"
)

const (
	tokenService = "the operator's token service"

	jwtBearerGrant     = "urn:ietf:params:oauth:grant-type:jwt-bearer" //nolint:gosec // the name of a grant
	jwtClientAssertion = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer"
)

// authoriser gets access tokens from the carrier's authorisation server, and keeps none.
type authoriser struct {
	Settings
	web *http.Client
	// The bank proves who it is with one of secret and signer.
	secret string
	signer *signer
}

func openAuthoriser(s Settings, web *http.Client) (*authoriser, error) {
	a := &authoriser{Settings: s, web: web}
	var err error
	if s.KeyFile != "" {
		if a.signer, err = openSigner(s); err != nil {
			return nil, fmt.Errorf("risk.sim_swap.key_file: %w", err)
		}
		return a, nil
	}
	if a.secret, err = settings.ReadSecret(s.SecretFile); err != nil {
		return nil, fmt.Errorf("risk.sim_swap.secret_file: %w", err)
	}
	return a, nil
}

func (a *authoriser) scope() string { return strings.Join(a.scopes(), " ") }

// clientToken gets a token for any number, with client credentials.
func (a *authoriser) clientToken(ctx context.Context) (*oauth2.Token, error) {
	form := url.Values{}
	if scope := a.scope(); scope != "" {
		form.Set("scope", scope)
	}
	if err := a.addAssertion(form, a.TokenURL); err != nil {
		return nil, err
	}
	return a.requestToken(ctx, form)
}

// bearerToken gets a token for one number. The assertion also authenticates the bank, and carries the scope.
func (a *authoriser) bearerToken(ctx context.Context, mobile wire.Mobile) (*oauth2.Token, error) {
	assertion, err := a.signer.sign(a.TokenURL, "tel:"+string(mobile), a.scope())
	if err != nil {
		return nil, err
	}
	return a.requestToken(ctx, url.Values{"grant_type": {jwtBearerGrant}, "assertion": {assertion}})
}

// addAssertion authenticates a request to an endpoint with private_key_jwt, if the bank has a key.
func (a *authoriser) addAssertion(form url.Values, endpoint string) error {
	if a.signer == nil {
		return nil
	}
	assertion, err := a.signer.sign(endpoint, a.ClientID, "")
	if err != nil {
		return err
	}
	form.Set("client_assertion_type", jwtClientAssertion)
	form.Set("client_assertion", assertion)
	return nil
}

// requestToken posts a form to the token endpoint, with any secret. The grant is client credentials unless the form names another.
func (a *authoriser) requestToken(ctx context.Context, form url.Values) (*oauth2.Token, error) {
	config := clientcredentials.Config{ClientID: a.ClientID, ClientSecret: a.secret, TokenURL: a.TokenURL, EndpointParams: form}
	// Left to itself, the library repeats a refused request in its other style, which would replay an assertion or poll too soon.
	switch {
	case a.signer != nil:
		config.AuthStyle = oauth2.AuthStyleInParams
	case a.Grant == CIBA:
		config.AuthStyle = oauth2.AuthStyleInHeader
	}
	token, err := config.Token(context.WithValue(ctx, oauth2.HTTPClient, a.web))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		return nil, &grantError{refused.Response.StatusCode, refused.ErrorCode}
	}
	if err != nil {
		return nil, transportError(ctx, tokenService, err)
	}
	return token, nil
}

// grantError is a refusal by the authorisation server. Its text quotes only the
// error codes of OAuth and CIBA, since a reply can echo the secret or the number.
type grantError struct {
	status int
	code   string
}

// grantRemedies has the remedy for each error code.
var grantRemedies = map[string]string{
	"invalid_scope":          "check risk.sim_swap.scope",
	"unauthorized_client":    "check risk.sim_swap.grant, and ask the operator to allow it",
	"unsupported_grant_type": "check risk.sim_swap.grant, and ask the operator to allow it",
	"invalid_grant":          "check the bank's clock and key, and whether the operator needs the customer's consent",
	"access_denied":          "the customer or the operator has refused consent",
	"expired_token":          "the request for consent has expired",
	"authorization_pending":  "it is asking the customer for consent; agree a legal basis with the operator that needs none",
	"slow_down":              "it is asking the customer for consent; agree a legal basis with the operator that needs none",
	"unknown_user_id":        ErrNotCovered.Error(),
}

func (e *grantError) Error() string {
	answered := fmt.Sprintf("%s answered %d", tokenService, e.status)
	if remedy, known := grantRemedies[e.code]; known {
		return fmt.Sprintf("%s %s; %s", answered, e.code, remedy)
	}
	if e.status >= http.StatusInternalServerError || e.status == http.StatusTooManyRequests {
		return answered + " " + http.StatusText(e.status)
	}
	return answered + "; check token_url, client_id, the secret or key, and any backchannel_url in [risk.sim_swap]"
}

func (e *grantError) Is(target error) bool {
	return target == ErrNotCovered && e.code == "unknown_user_id"
}
