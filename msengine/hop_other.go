//go:build !amd64 || purego

package msengine

func (k *lanes) hop() { k.hopPortable() }
