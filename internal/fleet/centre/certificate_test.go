package centre

import (
	"encoding/pem"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	. "examtrack/internal/testkit"
)

func TestAJoinFilePinsCertificatesAndNeverAKey(t *testing.T) {
	dir := t.TempDir()
	own, other, ca := filepath.Join(dir, "own.pem"), filepath.Join(dir, "other.pem"), filepath.Join(dir, "ca.pem")
	ownPin, otherPin := Must(Pin(own, "")), Must(Pin(other, ""))

	t.Run("the centre's own is made once", func(t *testing.T) {
		block, rest := pem.Decode([]byte(ownPin))
		Equal(t, "certificate", block.Bytes, Must(loadCertificate(own)).Certificate[0])
		Equal(t, "what follows it", string(rest), "")
		Equal(t, "a later pin", Must(Pin(own, "")), ownPin)
	})
	t.Run("a CA file with two certificates and their keys", func(t *testing.T) {
		OK(t, os.WriteFile(ca, append(Must(os.ReadFile(other)), Must(os.ReadFile(own))...), 0o600))
		Equal(t, "pin", Must(Pin(own, ca)), otherPin+ownPin)
	})
	t.Run("a CA file with none", func(t *testing.T) {
		OK(t, os.WriteFile(ca, []byte("hello"), 0o600))
		_, err := Pin(own, ca)
		Contains(t, fmt.Sprint(err), ca, "holds no PEM certificate")
	})
	t.Run("a damaged one is not replaced", func(t *testing.T) {
		OK(t, os.WriteFile(own, []byte("hello"), 0o600))
		_, err := Pin(own, "")
		Contains(t, fmt.Sprint(err), own)
	})
}
