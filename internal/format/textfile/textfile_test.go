package textfile_test

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"examtrack/internal/format/textfile"
	. "examtrack/internal/testkit"
)

func TestEveryEncodingGivesTheSameText(t *testing.T) {
	const text = "姓名,serial\n示例甲𠮷,0260105000001\n"
	for name, saved := range map[string]encoding.Encoding{
		"UTF-8":                unicode.UTF8,
		"UTF-8 with a BOM":     unicode.UTF8BOM,
		"UTF-16 LE":            unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16 LE with a BOM": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE":            unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-16 BE with a BOM": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"GB 18030, and so GBK": simplifiedchinese.GB18030,
	} {
		t.Run(name, func(t *testing.T) {
			Equal(t, "text", textfile.Decode(Must(saved.NewEncoder().Bytes([]byte(text)))), text)
		})
	}
}

func TestWhatEditorsAddIsTakenOff(t *testing.T) {
	for name, c := range map[string]struct{ file, want string }{
		"an empty file":             {"", ""},
		"CR LF":                     {"a\r\n\r\nb\r\n", "a\n\nb\n"},
		"CR alone":                  {"a\r\rb", "a\n\nb"},
		"CR LF converted twice":     {"a\r\r\nb", "a\nb"},
		"two files joined":          {"\uFEFFa\n\uFEFFb\n", "a\nb\n"},
		"the end mark of DOS":       {"a\r\n\x1A", "a\n"},
		"a stray byte in UTF-8":     {"考试名单\xFF", "考试名单\uFFFD"},
		"UTF-16 LE with no ASCII":   {"\xFF\xFE\x0D\x54\x55\x53", "名单"},
		"UTF-16 BE with no ASCII":   {"\xFE\xFF\x54\x0D\x53\x55", "名单"},
		"UTF-16 cut in a character": {"\xFF\xFEa\x00b", "a\uFFFD"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "text", textfile.Decode([]byte(c.file)), c.want) })
	}
}

func TestAnyBytesGiveUTF8WithNoCarriageReturn(t *testing.T) {
	const alphabet = "\x00\x00\r\na\xFF\xFE\xEF\xBB\xBF\x81\xD8\xE5"
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		file := make([]byte, random.IntN(24))
		for i := range file {
			file[i] = alphabet[random.IntN(len(alphabet))]
		}
		if text := textfile.Decode(file); !utf8.ValidString(text) || strings.Contains(text, "\r") {
			t.Fatalf("%q gives %q", file, text)
		}
	}
}

func TestZipName(t *testing.T) {
	for name, want := range map[string]string{
		`a\b.txt`:     "a/b.txt",
		"皖A1·甲.txt":   "皖A1·甲.txt",
		"\xcd\xeeA1":  "皖A1",
		"\xc2\xb3A1":  "鲁A1", // which is also valid UTF-8
		"\x81\x5c\\a": "乗/a", // the first backslash is half of a character
	} {
		Equal(t, "name", textfile.ZipName(name), want)
	}
}

func TestAShortFileThatIsValidInBothUTF8AndGBK(t *testing.T) {
	for _, name := range []string{"谢谢", "卢伟", "郑小平", "谢谢\n2,毛毛"} {
		text := "id,name\n1," + name + "\n"
		file := Must(simplifiedchinese.GBK.NewEncoder().Bytes([]byte(text)))
		Equal(t, name+" is valid UTF-8 by chance", utf8.Valid(file), true)
		Equal(t, "GBK", textfile.Decode(file), text)
	}
	for _, name := range []string{"José", "Conceição", "Иван", "Семен", "Ли", "45°", "A · B", "谢谢,лл", "\uFEFFлл"} {
		Equal(t, "UTF-8", textfile.Decode([]byte("1,"+name)), "1,"+strings.TrimPrefix(name, "\uFEFF"))
	}
}

func TestADeclaredCharsetCountsWhereTheBytesLeaveADoubt(t *testing.T) {
	for name, c := range map[string]struct{ file, charset, want string }{
		"Big5":                   {"\xA9\x6D\xA6\x57", "big5", "姓名"},
		"Western":                {"Jos\xE9", "windows-1252", "José"},
		"GBK that is also UTF-8": {"\xC2\xB3A1", "GB2312", "鲁A1"},
		"UTF-8 that is also GBK": {"лл", "utf-8", "лл"},
		"UTF-8 declared as GBK":  {"姓名", "gbk", "姓名"},
		"GBK declared as UTF-8":  {"\xD0\xD5\xC3\xFB", "utf-8", "姓名"},
		"GBK declared as UTF-16": {"\xD0\xD5\xC3\xFB", "utf-16", "姓名"},
		"an unknown charset":     {"\xD0\xD5\xC3\xFB", "ansi", "姓名"},
	} {
		t.Run(name, func(t *testing.T) { Equal(t, "text", textfile.DecodeDeclared([]byte(c.file), c.charset), c.want) })
	}
}
