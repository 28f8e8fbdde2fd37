package main

import (
	"cmp"
	"fmt"
	"os"
	"os/user"
	"regexp"
	"strconv"
)

// systemUser is who runs this process, as far as the system knows.
type systemUser struct {
	// account is the process's real user.
	account string
	// login is who signed in to the machine. The kernel keeps it across sudo and su. It is empty for a service.
	login string
	// sudo is SUDO_USER. Whoever can set the environment can choose it.
	sudo string
}

func currentSystemUser() systemUser {
	u := systemUser{account: userName(strconv.Itoa(os.Getuid())), sudo: tidyUserName(os.Getenv("SUDO_USER"))}
	const noLogin = "4294967295"
	if uid, err := os.ReadFile("/proc/self/loginuid"); err == nil && len(uid) > 0 && string(uid) != noLogin {
		u.login = userName(string(uid))
	}
	return u
}

// userName returns the name of a user id, or the id if it has no name.
func userName(uid string) string {
	found, err := user.LookupId(uid)
	if err != nil {
		return tidyUserName(uid)
	}
	return tidyUserName(found.Username)
}

var notInUserName = regexp.MustCompile(`[^\pL\pN._@\\$-]`)

// tidyUserName bounds a name, and keeps it from imitating the rest of an audit entry.
func tidyUserName(name string) string {
	return fmt.Sprintf("%.64s", notInUserName.ReplaceAllString(name, "?"))
}

// short returns the user for the audit log's staff column, such as "system:trigate-bank/sample".
// No member of staff can have such a user name.
func (u systemUser) short() string {
	person := cmp.Or(u.login, u.sudo, u.account)
	if person == u.account {
		return "system:" + u.account
	}
	return "system:" + u.account + "/" + person
}

func (u systemUser) String() string {
	text := "account " + u.account
	if u.login != "" {
		text += ", login " + u.login
	}
	if u.sudo != "" {
		text += ", SUDO_USER " + u.sudo
	}
	return text
}
