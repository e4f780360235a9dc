package journal

// vet checks the structure of a file before bbolt sees it. bbolt trusts its
// file, and a garbled page can make it loop or allocate without end, which no
// recover catches. No record's data is read.
func (p *pages) vet() error {
	v := vetter{p, make([]bool, p.count)}
	return p.verdict(v.tree(p.page(p.root), true) && v.free(p.page(p.freelist)))
}

type vetter struct {
	*pages
	used []bool // by page
}

// claim marks the pages of an extent as used, unless one is taken or out of range.
func (v *vetter) claim(e extent) bool {
	for id := e.at / pageSize; id < (e.at+e.size)/pageSize; id++ {
		if id < 2 || id >= v.count || v.used[id] {
			return false
		}
		v.used[id] = true
	}
	return e.size > 0
}

// tree checks a page and those under it. The values of the top tree are buckets.
func (v *vetter) tree(page extent, top bool) bool { return v.claim(page) && v.under(page, top) }

func (v *vetter) under(e extent, top bool) bool {
	n, sound := v.node(e)
	for i := 0; sound && i < n.count(); i++ {
		if n.branch {
			sound = v.tree(v.page(n.element(i).child), top)
		} else if top {
			bucket, inline := v.bucket(n.element(i).value)
			sound = (inline || v.claim(bucket)) && v.under(bucket, false)
		}
	}
	return sound
}

// free checks that no page in use would be handed out again.
func (v *vetter) free(list extent) bool {
	if !v.claim(list) {
		return false
	}
	page := v.read(list)
	count, ids := u16(page[10:]), page[pageHeader:]
	if count == 0xffff {
		count, ids = u64(ids), ids[8:]
	}
	if u16(page[8:]) != freelistPage || count > uint64(len(ids)/8) {
		return false
	}
	for i := range count {
		if id := u64(ids[i*8:]); id >= v.count || !v.claim(extent{id * pageSize, pageSize}) {
			return false
		}
	}
	return true
}
