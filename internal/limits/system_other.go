//go:build !linux && !darwin && !windows

package limits

func (c *Ceiling) lowerToSystem() {}

// PeakRSS returns 0: the peak is unknown on this system.
func PeakRSS() Size { return 0 }
