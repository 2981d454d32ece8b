package resolve

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xre/xre/diag"
	"github.com/xre/xre/internal/base/lists"
	"github.com/xre/xre/internal/base/spelling"
	"github.com/xre/xre/xmlbridge/internal/chars"
	"github.com/xre/xre/xmlbridge/internal/uri"
)

// unresolved says why a reference to target leads nowhere. mapped is what the catalogs gave, or "".
func (r *Resolver) unresolved(ref Request, target, mapped string) *diag.Diagnostic {
	d := diag.New(diag.Unchecked, CodeUnresolved, ref.From, "cannot resolve %q: ", ref.URI)
	switch {
	case uri.IsRemote(mapped):
		d.Message += "a catalog maps it to " + mapped + ", which is not a local file"
	case mapped != "":
		d.Message += "a catalog maps it to " + mapped + ", and there is no such file"
		d.Hint = r.nearbyFile(mapped, "a path in a catalog is relative to the catalog's own folder")
	case uri.IsRemote(target):
		d.Message += "no catalog maps it, and xre opens no network connection"
		d.Hint = catalogAdvice(ref, target)
	case strings.Index(ref.URI, `:\`) == 1 || strings.Index(ref.URI, ":/") == 1:
		d.Message += "there is no such file on this machine"
		d.Hint = "in place of a path with a Windows drive, write one that is relative to the file that has it"
	case ref.PublicID != "":
		d.Message += "there is no file " + target
		d.Hint = r.nearbyFile(target, catalogAdvice(ref, target))
	default:
		d.Message += "there is no file " + target
		d.Hint = r.nearbyFile(target,
			"put the file there, or correct the path, which is relative to the file that has it")
	}
	if mapped == "" {
		r.blameCatalogs(d, uri.IsRemote(target) || ref.PublicID != "")
	}
	return d
}

// blameCatalogs adds the catalogs that had to be passed over. They are the likely cause if one is needed.
func (r *Resolver) blameCatalogs(d *diag.Diagnostic, needed bool) {
	for _, fault := range r.catalogs.Skipped() {
		why := diag.From(fault)[0]
		d = d.WithNote(why.Location.Position, "this was passed over in the search: %s", why.Message)
		if needed {
			d.Hint = "mend the catalog " + why.Location.File + ", which may have the entry"
		}
	}
}

func catalogAdvice(ref Request, target string) string {
	entry, key := `uri name="`, target
	if ref.PublicID != "" {
		entry, key = `public publicId="`, ref.PublicID
	} else if ref.External {
		entry = `system systemId="`
	}
	file := target[strings.LastIndexAny(target, `/\:`)+1:]
	return "get a copy, and map it in a catalog given with --catalog: <" +
		entry + escaped(key) + `" uri="` + escaped(file) + `"/>`
}

func escaped(value string) string {
	return string(chars.AppendEscaped(nil, value, &chars.InDoubleQuotes))
}

// nearbyFile suggests a file beside a missing one that is spelt almost the same, or else returns other advice.
// Another version or another kind of file is not a misspelling.
func (r *Resolver) nearbyFile(path, otherwise string) string {
	folder, name := filepath.Dir(path), filepath.Base(path)
	var entries []fs.DirEntry // a folder that cannot be listed has nothing to suggest
	if files, within := r.files(folder); files != nil {
		entries, _ = fs.ReadDir(files, within)
	} else {
		entries, _ = os.ReadDir(folder)
	}
	names := lists.Filter(lists.Map(entries, fs.DirEntry.Name), func(other string) bool {
		ext := filepath.Ext(name)
		sameKind := ext == "" || strings.EqualFold(filepath.Ext(other), ext)
		return sameKind && stem(other) != "" && digits(other) == digits(name)
	})
	near, _ := spelling.Closest(stem(name), slices.Values(lists.Map(names, stem)))
	i := slices.IndexFunc(names, func(other string) bool { return stem(other) == name || stem(other) == near })
	if i < 0 {
		return otherwise
	}
	return "did you mean " + filepath.Join(folder, names[i]) + "?"
}

func stem(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) }

func digits(name string) string {
	return strings.Join(strings.FieldsFunc(name, func(c rune) bool { return c < '0' || c > '9' }), "")
}
