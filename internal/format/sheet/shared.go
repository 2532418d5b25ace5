package sheet

// maxSharedTexts is more than the cells of [maxUnpacked] bytes of XML can refer to.
const maxSharedTexts = 400_000

// sharedTexts is the table in which .xls and .xlsx keep each text once. It lies in blocks,
// because one slice would take several times its size as it grows.
type sharedTexts struct {
	blocks     [][]string
	count      int
	shownBytes int
}

const textsPerBlock = 1024

func (o *output) share(text string) {
	t := &o.shared
	o.countText(text)
	if t.count == maxSharedTexts {
		o.err = ErrTooLarge
	}
	if t.count%textsPerBlock == 0 {
		t.blocks = append(t.blocks, make([]string, textsPerBlock))
	}
	t.blocks[t.count/textsPerBlock][t.count%textsPerBlock] = text
	t.count++
}

func (o *output) addShared(column, index int) {
	t := &o.shared
	if index < 0 || index >= t.count {
		o.loseCell()
		return
	}
	text := t.blocks[index/textsPerBlock][index%textsPerBlock]
	// A small file can show one long text in a million cells, which costs no memory but much time.
	if t.shownBytes += len(text); t.shownBytes > maxUnpacked {
		o.err = ErrTooLarge
	}
	o.place(column, text, AsText)
}
