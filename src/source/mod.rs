//! Regexes in source code.
