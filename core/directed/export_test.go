package directed

// Package packed imports this one, so its turn at the seeded graphs is an external test.
var Seeded, CheckForest, CheckComponents = seeded, checkForest, checkComponents
