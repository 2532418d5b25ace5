package fleet

// The tests are outside the package, because its Dial and testkit's share a name.
var PinnedTLS = pinnedTLS
