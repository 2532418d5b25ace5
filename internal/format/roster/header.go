package roster

import "slices"

// maxLists is how many lists may stand side by side.
const maxLists = 16

// list says in which columns one list of candidates lies. One that it lacks is absent.
type list struct{ id, serial, name, idType int }

const absent = -1

// header is a row that may name columns, with the lists that it names.
type header struct {
	cells row
	lists []list
}

func (h header) found() bool      { return len(h.lists) > 0 }
func (h header) hasSerials() bool { return h.found() && h.lists[0].serial != absent }

func headerOf(r row) header {
	whole, ok := listOf(r)
	if !ok {
		return header{}
	}
	if lists := sideBySide(r); len(lists) > 1 {
		return header{r, lists}
	}
	return header{r, []list{whole}}
}

// listOf takes the best column for each role. A bare "ID" with no serial column could be any table.
func listOf(r row) (found list, ok bool) {
	best := func(wanted role) cell {
		winner := cell{column: absent}
		for i := range r {
			if h := r[i].heading; h.role == wanted && (winner.column == absent || h.rank < winner.heading.rank) {
				winner = r[i]
			}
		}
		return winner
	}
	id := best(idRole)
	if id.column == absent {
		return list{}, false
	}
	found = list{id.column, best(serialRole).column, best(nameRole).column, best(idTypeRole).column}
	return found, id.heading != bareID || found.serial != absent
}

// sideBySide finds lists that repeat the same roles in the same order. Of any other
// layout, nobody can tell which name belongs to which ID.
func sideBySide(r row) (lists []list) {
	named := namedColumns(r)
	if len(named) == 0 {
		return nil
	}
	width := 1 + slices.IndexFunc(named[1:], func(c cell) bool { return c.heading.role == named[0].heading.role })
	if width == 0 || len(named) > maxLists*width {
		return nil
	}
	for group := range slices.Chunk(named, width) {
		next, ok := listOf(group)
		// With no name in each, two spellings are more likely two facts about one person.
		alike := func(a, b cell) bool {
			return a.heading == b.heading || a.heading.role == b.heading.role && next.name != absent
		}
		if !ok || !slices.EqualFunc(group, named[:width], alike) {
			return nil
		}
		lists = append(lists, next)
	}
	return lists
}

// namedColumns leaves out staff, and a bare "ID" that stands beside a true one.
func namedColumns(r row) (named row) {
	hasTrueID := slices.ContainsFunc(r, func(c cell) bool { return c.heading.role == idRole && c.heading != bareID })
	for _, c := range r {
		if c.heading.role != noRole && !c.isAboutStaff() && (c.heading != bareID || !hasTrueID) {
			named = append(named, c)
		}
	}
	return named
}

// appendJoined makes one row of a header in two. A merged cell has its text only at its top left,
// so a cell of the upper row stands for the empty ones below it and to its right.
func appendJoined(joined, upper, lower row) row {
	const longestGroup = 32 // bytes
	var group cell
	for _, c := range lower {
		for len(upper) > 0 && upper[0].column <= c.column {
			group, upper = upper[0], upper[1:]
			if group.column < c.column {
				joined = append(joined, group)
			}
		}
		var both heading
		if len(group.tidy) <= longestGroup {
			both = headingOf(group.tidy + c.tidy)
		}
		switch isAbove := group.column == c.column; {
		case both.role != noRole:
			c.heading = both
		case isAbove && c.heading.role == noRole, isAbove && group.heading.role == idTypeRole:
			c.heading = group.heading
		}
		if len(group.tidy) <= longestGroup && c.heading.role != noRole {
			c.tidy = group.tidy + c.tidy // the group may say that this is the coach's ID
		}
		joined = append(joined, c)
	}
	return append(joined, upper...)
}
