package ir

import "github.com/xre/xre/xmlbridge"

// A Method says what the result of main is written as.
type Method string

// The methods, as `output method` names them.
const (
	XMLMethod   Method = "xml"
	TextMethod  Method = "text"
	FilesMethod Method = "files"
)

// The names in a result that is files, which is `file[@path[String], X]*`.
var (
	FileName = xmlbridge.Name{Local: "file"}
	PathName = xmlbridge.Name{Local: "path"}
)
