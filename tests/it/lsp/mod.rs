//! `starheight lsp`.

mod actions;
mod client;
mod diagnostics;
mod hover;
mod neovim;
mod protocol;

use serde_json::Value;

/// Exponential, and mended as `/^a+$/`.
const SLOW: &str = "/^(?:a+)+$/.test(text);\n";
const EXPONENTIAL: &str = "exponential-backtracking";

/// The field `name` of each of `items`.
fn texts<'a>(items: &'a [Value], name: &str) -> Vec<&'a str> {
    items.iter().map(|item| item[name].as_str().unwrap()).collect()
}

fn is_exponential(diagnostics: &[Value]) -> bool {
    texts(diagnostics, "code").contains(&EXPONENTIAL)
}
