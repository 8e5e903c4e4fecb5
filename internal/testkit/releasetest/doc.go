// Package releasetest installs the last commit outside the checkout, as a user
// would, and runs the README's example.
//
// The tests need the build tag "release", Linux, and git, tar and goreleaser on the PATH.
package releasetest
