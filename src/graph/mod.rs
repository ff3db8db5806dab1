//! Digraphs: cycle rank and elimination forests. Knows no regex.
