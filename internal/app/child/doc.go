// Package child starts programs that cannot take the terminal, and that end together with all that they start.
package child
