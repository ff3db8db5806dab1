//! What an engine does with a pattern.
