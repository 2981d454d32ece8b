package charset

import (
	"fmt"
	"strconv"
	"strings"
)

// Java and Python copy into a declaration whatever name the program gave them, such as UnicodeBig or utf_8.

// aliases holds the registered names of encodings by their other names, folded.
var aliases = map[string]string{
	"utf8": UTF8, "utf8sig": UTF8, "u8": UTF8, "utf": UTF8, "cp65001": UTF8,
	"utf16": "UTF-16", "u16": "UTF-16", "ucs2": "UTF-16", "iso10646ucs2": "UTF-16", "unicode": "UTF-16",
	"utf16le": utf16LE, "unicodelittle": utf16LE, "unicodelittleunmarked": utf16LE, "xutf16lebom": utf16LE,
	"utf16be": utf16BE, "unicodebig": utf16BE, "unicodebigunmarked": utf16BE,
	"utf32": utf32BE, "u32": utf32BE, "ucs4": utf32BE, "iso10646ucs4": utf32BE,
	"utf32le": utf32LE, "utf32lebom": utf32LE, "xutf32lebom": utf32LE,
	"utf32be": utf32BE, "utf32bebom": utf32BE, "xutf32bebom": utf32BE,

	"latin": "ISO-8859-1", "iso8859": "ISO-8859-1", "latin7": "ISO-8859-13", "l7": "ISO-8859-13",
	"latin9": "ISO-8859-15", "latin0": "ISO-8859-15", "iso885915fdis": "ISO-8859-15",
	"xiso885911": "ISO-8859-11", "thai": "ISO-8859-11", "koi8r": "KOI8-R",
	"macroman": "macintosh", "xmacroman": "macintosh", "maccyrillic": "x-mac-cyrillic",

	"iso2022jp": "ISO-2022-JP", "ujis": "EUC-JP", "xeucjp": "EUC-JP", "ksc5601": "EUC-KR", "uhc": "windows-949",
	"xwindows949": "windows-949", "ms936": "GBK", "xmswin936": "GBK", "xeuccn": "GB2312", "hz": "HZ-GB-2312",
	"cp950": "Big5", "ms950": "Big5", "xwindows950": "Big5", "big5tw": "Big5", "hkscs": "Big5-HKSCS",
}

// otherNames returns what an encoding may be registered as, if it is not under the name given.
func otherNames(name string) []string {
	folded := fold(name)
	if usual := aliases[folded]; usual != "" {
		return []string{usual}
	}
	for _, vendor := range []string{"cp", "ms", "ibm", "windows", "xwindows"} {
		digits, found := strings.CutPrefix(folded, vendor)
		if page, err := strconv.Atoi(digits); found && err == nil {
			return []string{fmt.Sprint("windows-", page), fmt.Sprintf("IBM%03d", page), fmt.Sprintf("IBM%05d", page)}
		}
	}
	return []string{folded}
}
