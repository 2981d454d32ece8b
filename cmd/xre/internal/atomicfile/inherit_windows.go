package atomicfile

import "io/fs"

// inherit leaves the draft with the access rights of its folder, as Windows has no mode to keep.
func (*draft) inherit(fs.FileInfo) error { return nil }
