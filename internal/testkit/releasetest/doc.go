// Package releasetest installs the last commit outside the checkout, as a user
// would, and runs the README's example. It also shows that the check of the
// released API fails when it should.
//
// The tests need the build tag "release", Linux, and git, tar, goreleaser and apidiff on the PATH.
package releasetest
