package memdfs

// Scatter treats the lists as those of a graph whose neighbours have distant numbers.
func (g *Lists) Scatter() { g.local = false }
