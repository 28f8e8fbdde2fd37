package shell

import (
	"context"
	"errors"
	"fmt"
	"os"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"
)

// framesPerSecond bounds the delay before a key shows. Bubble Tea wakes this
// often even when nothing changes.
const framesPerSecond = 40

// Run takes over the terminal until ctx ends or the model quits. The terminal
// is raw, so Ctrl-C, Ctrl-Z and Ctrl-\ arrive as keys and send no signal.
func Run(ctx context.Context, model tea.Model) error {
	if !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stdout.Fd())) {
		return errors.New("this command draws a screen; run it in a terminal of at least 80 by 24")
	}
	// Terminals disagree on the width of Indian scripts. A line that one finds too
	// long must lose its end, not scroll the screen.
	fmt.Print(ansi.ResetModeAutoWrap)
	defer fmt.Print(ansi.SetModeAutoWrap)
	// An earlier program may have left the keypad in application mode.
	fmt.Print(ansi.KeypadNumericMode)
	cooked, err := term.MakeRaw(int(os.Stdin.Fd()))
	if err != nil {
		return err
	}
	defer term.Restore(int(os.Stdin.Fd()), cooked) //nolint:errcheck // nothing more can be done for a terminal that has gone
	program := tea.NewProgram(model, tea.WithInput(nil), tea.WithAltScreen(), tea.WithoutSignalHandler(), tea.WithFPS(framesPerSecond))
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	defer context.AfterFunc(running, program.Quit)()
	go func() {
		chunks := readChunks(os.Stdin, running.Done())
		if err := forwardKeys(chunks, newKeyDecoder(os.Getenv("TERM")), running.Done(), program.Send); err != nil {
			stop(fmt.Errorf("reading the keys: %w", err))
		}
	}()
	_, err = program.Run()
	switch {
	case ctx.Err() != nil:
		return nil
	case running.Err() != nil:
		return context.Cause(running)
	}
	return err
}
