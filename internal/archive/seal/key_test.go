package seal_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"examtrack/internal/archive/seal"
	. "examtrack/internal/testkit"
)

func TestTheKeyIsKeptAndPrivate(t *testing.T) {
	path := filepath.Join(t.TempDir(), "seal.key")
	signer := Must(seal.LoadKey(path)).Signer()
	Equal(t, "read again", Must(seal.LoadKey(path)).Signer(), signer)
	if runtime.GOOS != "windows" {
		Equal(t, "mode", Must(os.Stat(path)).Mode().Perm(), 0o600)
	}
}

func TestADamagedKeyIsNotReplaced(t *testing.T) {
	for _, c := range []struct{ name, text string }{
		{"empty", ""},
		{"not PEM", "\x00\x00\x00"},
		{"a public key", seal.PEM(fixedKey(t).Signer())},
	} {
		t.Run(c.name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "seal.key")
			OK(t, os.WriteFile(path, []byte(c.text), 0o600))
			_, err := seal.LoadKey(path)
			Equal(t, "damaged", errors.Is(err, seal.ErrDamagedKey), true)
			Equal(t, "file", string(Must(os.ReadFile(path))), c.text)
		})
	}
}

func TestSignersAreReadHoweverAnEditorSavedThem(t *testing.T) {
	one, two := fixedKey(t).Signer(), newKey(t).Signer()
	for _, c := range []struct {
		name, text string
		want       []string
		problem    string
	}{
		{"as Notepad saves it", "\uFEFF" + strings.ReplaceAll(seal.PEM(one), "\n", "\r\n"), []string{one}, "<nil>"},
		{"two, with notes", "car 1\n" + seal.PEM(one) + "car 2\n" + seal.PEM(two), []string{one, two}, "<nil>"},
		{"no key", "some text", nil, "holds no public key"},
		{"another kind beside ours", seal.PEM(one) + seal.PEM("AAAA"), nil, "not an Ed25519 public key"},
	} {
		t.Run(c.name, func(t *testing.T) {
			signers, err := seal.ReadSigners([]byte(c.text))
			Equal(t, "signers", signers, c.want)
			Contains(t, fmt.Sprint(err), c.problem)
		})
	}
}

func TestAProofIsOfOneKeyAndOneMessage(t *testing.T) {
	key := newKey(t)
	proof := key.Prove([]byte("a"))
	Equal(t, "it proves", []bool{
		seal.Proves(key.Signer(), []byte("a"), proof), seal.Proves(key.Signer(), []byte("b"), proof), seal.Proves(newKey(t).Signer(), []byte("a"), proof),
	}, []bool{true, false, false})
	Equal(t, "a key has one spelling", []bool{seal.IsSigner(key.Signer()), seal.IsSigner(key.Signer() + "\n"), seal.IsSigner("key")}, []bool{true, false, false})
}
