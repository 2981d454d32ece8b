// Package uri resolves URI references among file paths.
package uri

import (
	"net/url"
	"path/filepath"
	"strings"
)

// scheme returns the scheme of a URI in lower case, or "". One letter is a Windows drive.
func scheme(s string) string {
	for i, c := range s {
		switch {
		case 'a' <= c|0x20 && c|0x20 <= 'z':
		case i > 0 && strings.ContainsRune("0123456789+-.", c):
		case i > 1 && c == ':':
			return strings.ToLower(s[:i])
		default:
			return ""
		}
	}
	return ""
}

// IsRemote reports whether a result of Join is something other than a file path.
func IsRemote(s string) bool { return scheme(s) != "" }

// Join resolves a reference against a base, which is a file path or a URI. The result is a file
// path, unless it is a URI that names no local file. A path to a folder keeps its final separator.
func Join(base, reference string) string {
	switch s := scheme(reference); {
	case s == "file":
		return filePath(reference)
	case s != "":
		return reference
	case strings.HasPrefix(reference, "//"), strings.HasPrefix(reference, `\\`):
		return filePath("file:" + strings.ReplaceAll(reference, `\`, "/"))
	case IsRemote(base):
		return joinRemote(base, reference)
	}
	path := unescape(reference)
	if path == "" {
		return base
	}
	if !filepath.IsAbs(path) {
		folder, _ := filepath.Split(base)
		path = folder + path
	}
	return clean(path)
}

func joinRemote(base, reference string) string {
	b, err := url.Parse(base)
	if err != nil {
		return base
	}
	joined, err := b.Parse(reference)
	if err != nil {
		return base[:strings.LastIndexAny(base, "/:")+1] + reference
	}
	return joined.String()
}

// filePath returns the path in a file URI, or the URI itself if it names another host.
func filePath(fileURI string) string {
	path := fileURI[len("file:"):]
	if rest, ok := strings.CutPrefix(path, "//"); ok {
		host, rest, _ := strings.Cut(rest, "/")
		if host != "" && host != "localhost" {
			return fileURI
		}
		path = "/" + strings.TrimLeft(rest, "/")
	}
	if drive := strings.TrimPrefix(path, "/"); filepath.VolumeName(drive) != "" {
		path = drive
	}
	return clean(unescape(path))
}

// unescape returns the path that a reference spells. People write
// backslashes and bare percent signs in references, and mean the obvious.
func unescape(reference string) string {
	reference, _, _ = strings.Cut(reference, "#")
	if path, err := url.PathUnescape(reference); err == nil {
		reference = path
	}
	return filepath.FromSlash(strings.ReplaceAll(reference, `\`, "/"))
}

func clean(path string) string {
	cleaned := filepath.Clean(path)
	_, last := filepath.Split(path)
	if (last == "" || last == "." || last == "..") && cleaned != string(filepath.Separator) {
		cleaned += string(filepath.Separator)
	}
	if IsRemote(cleaned) {
		return "." + string(filepath.Separator) + cleaned
	}
	return cleaned
}
