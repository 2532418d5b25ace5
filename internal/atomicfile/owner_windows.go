package atomicfile

import (
	"errors"

	"golang.org/x/sys/windows"
)

// InheritOwner has nothing to do: files inherit their folder's access.
func InheritOwner(string) {}

// restrict leaves a file to its owner, the system and administrators. Windows ignores a file's mode.
func restrict(path string) error {
	descriptor, err := windows.SecurityDescriptorFromString("D:P(A;;FA;;;OW)(A;;FA;;;SY)(A;;FA;;;BA)")
	if err != nil {
		return err
	}
	list, _, err := descriptor.DACL()
	if err != nil {
		return err
	}
	err = windows.SetNamedSecurityInfo(path, windows.SE_FILE_OBJECT,
		windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, list, nil)
	if errors.Is(err, windows.ERROR_NOT_SUPPORTED) || errors.Is(err, windows.ERROR_INVALID_FUNCTION) {
		return nil // FAT has no access lists
	}
	return err
}
