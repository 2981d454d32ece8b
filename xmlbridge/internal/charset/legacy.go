package charset

import (
	"strings"
	"sync"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// x/text has the encodings of web browsers, where Shift_JIS means windows-31j and GB2312 means GBK.
// XML parsers take a name at its word. This file says how each encoding differs from the one that
// x/text has, as found by comparing every code with glibc's iconv, which libxml2 uses, and with Java.

// A code is the bytes of a character, read as a big-endian number.
type code uint32

// codes are pairs of a first and a last code.
type codes []code

func (ranges codes) has(c code) bool {
	for i := 0; i < len(ranges); i += 2 {
		if ranges[i] <= c && c <= ranges[i+1] {
			return true
		}
	}
	return false
}

// A legacy is an encoding without shift states.
type legacy struct {
	base  encoding.Encoding
	lacks codes
	euc   bool // it also lacks the base's codes that have a byte below 0xA1 in them
	// differs gives other meanings to the codes from each key on.
	differs map[code]string
	// adjust, unless it is nil, makes the changes that those cannot describe.
	adjust func(meanings map[code]string)
	// disputed are the codes that iconv and Java read differently, or that only one of them reads.
	disputed codes
	superset string // what a file that has the lacking codes is most likely in

	once  sync.Once
	table *table
}

var (
	shiftJIS = &legacy{
		base: japanese.ShiftJIS, superset: "windows-31j",
		lacks:    codes{0x80, 0x80, 0x8740, 0x879C, 0xED40, 0xFCFC},
		differs:  map[code]string{0x8160: "\u301C\u2016", 0x817C: "\u2212", 0x8191: "¢£", 0x81CA: "¬"},
		disputed: codes{'\\', '\\', '~', '~', 0x815C, 0x815C},
	}
	windows31J = &legacy{
		base: japanese.ShiftJIS, lacks: codes{0x80, 0x80}, adjust: addWindows31JPrivateUse,
		disputed: codes{0xED40, 0xEEFC}, // Windows writes these characters with their other codes
	}
	eucJP = &legacy{
		base:     japanese.EUCJP,
		lacks:    codes{0xADA1, 0xADFE, 0xF9A1, 0xFCFE},
		differs:  map[code]string{0xA1C1: "\u301C\u2016", 0xA1DD: "\u2212", 0xA1F1: "¢£", 0xA2CC: "¬"},
		disputed: codes{0xA1BD, 0xA1BD},
	}
	gb2312 = &legacy{
		base: simplifiedchinese.GBK, euc: true, superset: "GBK",
		lacks:   codes{0xA2A1, 0xA2AA, 0xA2E3, 0xA2E3, 0xA6E0, 0xA6F5, 0xA8BB, 0xA8C0},
		differs: map[code]string{0xA1A4: "\u30FB", 0xA1AA: "\u2015"},
	}
	gbk = &legacy{
		base: simplifiedchinese.GBK, superset: "GB18030",
		lacks:    codes{0xA3A0, 0xA3A0},
		disputed: codes{0x80, 0x80, 0xA2E3, 0xA2E3, 0xA892, 0xA892, 0xA8BF, 0xA8BF, 0xA989, 0xA995, 0xFE50, 0xFEA0},
	}
	gb18030 = &legacy{
		base: simplifiedchinese.GB18030, lacks: codes{0x80, 0x80}, adjust: addGB18030PrivateUse,
		// The editions of 2005 and 2022 took these out of the private use area.
		differs: map[code]string{
			0xA6D9: "\uFE10\uFE12\uFE11\uFE13\uFE14\uFE15\uFE16", 0xA6EC: "\uFE17\uFE18",
			0xA6F3: "\uFE19", 0xA8BC: "\u1E3F",
			0xFE59: "\u9FB4", 0xFE61: "\u9FB5", 0xFE66: "\u9FB6\u9FB7", 0xFE6D: "\u9FB8", 0xFE7E: "\u9FB9",
			0xFE90: "\u9FBA", 0xFEA0: "\u9FBB",
			0xFE51: "\U00020087\U00020089\U000200CC", 0xFE6C: "\U000215D7", 0xFE76: "\U0002298F", 0xFE91: "\U000241FE",
		},
		disputed: codes{0xFE51, 0xFE53, 0xFE6C, 0xFE6C, 0xFE76, 0xFE76, 0xFE91, 0xFE91},
	}
	eucKR = &legacy{
		base: korean.EUCKR, euc: true, superset: "windows-949", differs: map[code]string{0xA2E8: "\u327E"},
	}
	windows949 = &legacy{base: korean.EUCKR}

	big5Symbols = codes{
		0xA145, 0xA145, 0xA14E, 0xA14E, 0xA15A, 0xA15A, 0xA1C2, 0xA1C3, 0xA1C5, 0xA1C5, 0xA1E3, 0xA1E3, 0xA1F2, 0xA1F3,
		0xA1FE, 0xA242, 0xA244, 0xA244, 0xA246, 0xA247, 0xA2CC, 0xA2CC, 0xA2CE, 0xA2CE, 0xA3E1, 0xA3E1,
	}
	big5 = &legacy{
		base: traditionalchinese.Big5, superset: "Big5-HKSCS",
		lacks:    codes{0x8140, 0xA0FE, 0xA3C0, 0xA3E0, 0xFA40, 0xFEFE},
		differs:  map[code]string{0xF9FE: "\u2593"},
		disputed: append(codes{0xC6A1, 0xC8FE, 0xF9D6, 0xF9FE}, big5Symbols...),
	}
	big5HKSCS = &legacy{
		base: traditionalchinese.Big5, lacks: codes{0xA3C0, 0xA3E1}, adjust: dropRetiredHKSCS,
		differs: map[code]string{
			0xA145: "\u2022", 0xA14E: "\uFF64", 0xA1C2: "\u203E", 0xA1E3: "\u223C", 0xA1F2: "\u2641\u2609",
			0xA241: "\uFF0F\uFF3C", 0xA244: "¥", 0xA246: "¢£",
		},
		disputed: codes{
			0xA15A, 0xA15A, 0xA1C3, 0xA1C3, 0xA1C5, 0xA1C5, 0xA1FE, 0xA240, 0xA2CC, 0xA2CC, 0xA2CE, 0xA2CE,
			0xC6CF, 0xC6CF, 0xC6D3, 0xC6D3, 0xC6D5, 0xC6D5, 0xC6D7, 0xC6D7, 0xC6DE, 0xC6DF,
		},
	}
	tis620 = &legacy{
		base: charmap.Windows874, superset: "windows-874", lacks: codes{0x80, 0x9F}, disputed: codes{0xA0, 0xA0},
	}
	ascii = &legacy{base: charmap.ISO8859_1, lacks: codes{0x80, 0xFF}}
)

func iso8859(base encoding.Encoding) *legacy { return &legacy{base: base, adjust: addControls} }

// legacies holds the encodings by their folded names, with the aliases that x/text lacks or takes for a superset.
var legacies = map[string]*legacy{
	"usascii": ascii, "ascii": ascii,
	"iso88591": iso8859(charmap.ISO8859_1), "iso88592": iso8859(charmap.ISO8859_2),
	"iso88593": iso8859(charmap.ISO8859_3), "iso88594": iso8859(charmap.ISO8859_4),
	"iso88595": iso8859(charmap.ISO8859_5), "iso88596": iso8859(charmap.ISO8859_6),
	"iso88597": iso8859(charmap.ISO8859_7), "iso88598": iso8859(charmap.ISO8859_8),
	"iso88599": iso8859(charmap.ISO8859_9), "iso885910": iso8859(charmap.ISO8859_10),
	"iso885911": iso8859(charmap.Windows874), "iso885913": iso8859(charmap.ISO8859_13),
	"iso885914": iso8859(charmap.ISO8859_14), "iso885915": iso8859(charmap.ISO8859_15),
	"iso885916": iso8859(charmap.ISO8859_16),
	"tis620":    tis620, "cstis620": tis620,
	"windows1255":  {base: charmap.Windows1255, lacks: codes{0xCA, 0xCA}},
	"koi8u":        {base: charmap.KOI8U, differs: map[code]string{0xAE: "\u255D", 0xBE: "\u256C"}},
	"koi8ru":       {base: charmap.KOI8U},
	"macintosh":    {base: charmap.Macintosh, disputed: codes{0xC6, 0xC6, 0xF0, 0xF0}},
	"xmaccyrillic": {base: charmap.MacintoshCyrillic, disputed: codes{0xA2, 0xA2, 0xB6, 0xB6, 0xFF, 0xFF}},

	"shiftjis": shiftJIS, "sjis": shiftJIS, "xsjis": shiftJIS,
	"windows31j": windows31J, "cswindows31j": windows31J, "ms932": windows31J, "cp932": windows31J,
	"eucjp":  eucJP,
	"gb2312": gb2312, "csgb2312": gb2312, "gb231280": gb2312, "euccn": gb2312,
	"chinese": gb2312, "isoir58": gb2312, "csiso58gb231280": gb2312,
	"gbk": gbk, "gb18030": gb18030,
	"euckr": eucKR, "windows949": windows949, "cp949": windows949, "ms949": windows949,
	"ksc56011987": windows949, // the name by which Windows knows it
	"big5":        big5, "big5hkscs": big5HKSCS, "csbig5hkscs": big5HKSCS,
}

// fold returns a name in lower case, without its punctuation.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("-_.: ", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

func addControls(meanings map[code]string) {
	for c := code(0x80); c <= 0x9F; c++ {
		meanings[c] = string(rune(c))
	}
}

// block yields the codes in a rectangle of lead and trail bytes, given its corners.
func block(first, last code) func(yield func(code) bool) {
	return func(yield func(code) bool) {
		for c := first; c <= last; c++ {
			trail := c & 0xFF
			if first&0xFF <= trail && trail <= last&0xFF && trail != 0x7F && !yield(c) {
				return
			}
		}
	}
}

func addWindows31JPrivateUse(meanings map[code]string) {
	next := '\uE000'
	for c := range block(0xF040, 0xF9FC) {
		meanings[c] = string(next)
		next++
	}
}

// addGB18030PrivateUse numbers the three areas for users, and then the codes that were free in GBK 1.0.
func addGB18030PrivateUse(meanings map[code]string) {
	next := '\uE000'
	for _, area := range [][2]code{{0xAAA1, 0xAFFE}, {0xF8A1, 0xFEFE}, {0xA140, 0xA7A0}} {
		for c := range block(area[0], area[1]) {
			meanings[c] = string(next)
			next++
		}
	}
	assignedSince := codes{0xA2E3, 0xA2E3, 0xA8BF, 0xA8BF, 0xA989, 0xA995, 0xFE50, 0xFEA0}
	for c := range block(0xA140, 0xFEFE) {
		if meanings[c] == "" {
			meanings[c] = string(next)
		} else if !assignedSince.has(c) {
			continue
		}
		next++
	}
}

// retiredHKSCS are the codes of an older Hong Kong set, whose characters have others now.
var retiredHKSCS = []code{
	0x8E69, 0x8E6F, 0x8E7E, 0x8EAB, 0x8EB4, 0x8ECD, 0x8ED0, 0x8F57, 0x8F69, 0x8F6E, 0x8FCB, 0x8FCC, 0x8FFE, 0x906D,
	0x907A, 0x90DC, 0x90F1, 0x91BF, 0x9244, 0x92AF, 0x92B0, 0x92B1, 0x92B2, 0x92C8, 0x92D1, 0x9447, 0x94CA, 0x95D9,
	0x9644, 0x96ED, 0x96FC, 0x9B76, 0x9B78, 0x9B7B, 0x9BC6, 0x9BDE, 0x9BEC, 0x9BF6, 0x9C42, 0x9C53, 0x9C62, 0x9C68,
	0x9C6B, 0x9C77, 0x9CBC, 0x9CBD, 0x9CD0, 0x9D57, 0x9D5A, 0x9DC4, 0x9EA9, 0x9EEF, 0x9EFD, 0x9F60, 0x9F66, 0x9FCB,
	0x9FD8, 0xA063, 0xA077, 0xA0D5, 0xA0DF, 0xA0E4, 0xFA5F, 0xFA66, 0xFABD, 0xFAC5, 0xFAD5, 0xFB48, 0xFBB8, 0xFBF3,
	0xFBF9, 0xFC4F, 0xFC6C, 0xFCB9, 0xFCE2, 0xFCF1, 0xFDB7, 0xFDB8, 0xFDBB, 0xFDF1, 0xFE52, 0xFE6F, 0xFEAA, 0xFEDD,
}

func dropRetiredHKSCS(meanings map[code]string) {
	for _, c := range retiredHKSCS {
		delete(meanings, c)
	}
}
