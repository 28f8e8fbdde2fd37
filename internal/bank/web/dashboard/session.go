package dashboard

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"net/http"

	"trigate/internal/bank/api"
	"trigate/internal/bank/web"
	"trigate/internal/wire"
)

// cookie returns the session cookie. It is for this host alone, and goes with no request that another site begins.
func (r *request) cookie(token wire.Secret) *http.Cookie {
	c := &http.Cookie{Name: "trigate-staff", Value: string(token), Path: Root, HttpOnly: true, SameSite: http.SameSiteStrictMode}
	if r.Site.Secure() {
		c.Name, c.Path, c.Secure = "__Host-"+c.Name, "/", true
	}
	if token == "" {
		c.MaxAge = -1
	}
	return c
}

func (r *request) token() wire.Secret {
	if c, err := r.Cookie(r.cookie("").Name); err == nil {
		return wire.Secret(c.Value)
	}
	return ""
}

// csrfToken returns the token that each form carries. It backs up web.Guard, for a browser that does not say where a request began.
func (r *request) csrfToken() string {
	mac := hmac.New(sha256.New, []byte(r.token()))
	mac.Write([]byte("dashboard form"))
	return hex.EncodeToString(mac.Sum(nil))
}

// admit checks the staff session, the member's role and, for a form, its CSRF token.
func (r *request) admit() error {
	if r.token() == "" {
		return &wire.Problem{Cause: wire.NoStaffSession}
	}
	authenticate := r.bank.Staff.Authenticate
	if r.route.passive {
		authenticate = r.bank.Staff.Peek
	}
	member, err := authenticate(r.Context(), api.Caller{Token: r.token()})
	if err != nil {
		return err
	}
	r.member = member.Shown()
	if !r.route.allows(r.member.Role) {
		return &wire.Problem{Cause: wire.WrongRole, Message: fmt.Sprintf("the role %s does not allow that; ask a supervisor", r.member.Role)}
	}
	if r.Method == http.MethodPost && !hmac.Equal([]byte(r.PostForm.Get("proof")), []byte(r.csrfToken())) {
		return &wire.Problem{Cause: wire.WrongRole, Message: "that form is not from this session; open its page again"}
	}
	return nil
}

func (r *request) askToSignIn() {
	switch {
	case r.route.passive:
		r.w.WriteHeader(http.StatusUnauthorized)
	case r.Method == http.MethodPost:
		r.redirect(Root+"sign-in", "lapsed")
	default:
		r.redirect(Root+"sign-in", "")
	}
}

type signInForm struct{ Username, Fault string }

func (r *request) showSignIn() error { return r.show("sign-in", "Sign in", signInForm{}) }

func (r *request) signIn() error {
	in := wire.StaffSignIn{Username: r.PostForm.Get("username"), Password: wire.Secret(r.PostForm.Get("password")), Code: wire.Secret(r.PostForm.Get("code"))}
	session, err := r.bank.Staff.SignIn(r.Context(), api.Caller{Address: web.Address(r.Request)}, in)
	if problem, refused := errors.AsType[*wire.Problem](err); refused {
		form := signInForm{in.Username, sentence(problem.Message)}
		if problem.TriesLeft > 0 {
			form.Fault += fmt.Sprintf(" Tries left: %d.", problem.TriesLeft)
		}
		return r.render(http.StatusForbidden, "sign-in", "Sign in", form)
	} else if err != nil {
		return err
	}
	http.SetCookie(r.w, r.cookie(session.Token))
	r.member = session
	r.redirect(r.menu()[0].URL, "")
	return nil
}

func (r *request) signOut() error {
	if _, err := r.bank.Staff.SignOut(r.Context(), api.Caller{Token: r.token()}); err != nil {
		return err
	}
	http.SetCookie(r.w, r.cookie(""))
	r.redirect(Root+"sign-in", "left")
	return nil
}
