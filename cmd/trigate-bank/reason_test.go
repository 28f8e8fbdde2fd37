package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/creack/pty"

	"trigate/internal/bank"
)

func TestEveryUnauditedCommandExists(t *testing.T) {
	root := kong.Must(&commands{}).Model.Node
	for _, name := range unaudited {
		if !slices.ContainsFunc(root.Leaves(false), func(command *kong.Node) bool { return command.Path() == name }) {
			t.Errorf("there is no command %q", name)
		}
	}
}

func TestATerminalIsAskedForTheReason(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := bank.Init(dir, bank.InitOptions{}); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), reasonWait/2)
	defer cancel()
	command := exec.CommandContext(ctx, "trigate-bank", "audit", "list")
	command.Dir, command.Env = dir, []string{"GORACE=atexit_sleep_ms=0"}
	terminal, err := pty.Start(command)
	if err != nil {
		t.Fatal(err)
	}
	defer terminal.Close()
	screen := bufio.NewReader(terminal)
	if asked, err := screen.ReadString(':'); !strings.HasPrefix(asked, "Reason") {
		t.Fatalf("the terminal shows %q: %v", asked, err)
	}
	fmt.Fprintln(terminal, "a sample review")
	shown, _ := io.ReadAll(screen) // fails once the program has gone
	if err := command.Wait(); err != nil || !bytes.Contains(shown, []byte("; reason: a sample review")) {
		t.Errorf("the terminal shows %q: %v", shown, err)
	}
}
