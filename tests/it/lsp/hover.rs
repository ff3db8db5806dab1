//! What is shown of the regex under the cursor.

use serde_json::json;

use super::client::Client;

#[test]
fn any_regex_has_its_heights_growth_and_rewrite() {
    let script = r"/^(\w+\s*)+$/.test(x);
/^\d+\.?\d*$/.test(x);
/^[a-z]+(?::[a-z]+)*$/.test(x);
const word = '\\w+';
new RegExp(`^${word}$`).test(x);
new RegExp(input).test(x);
new RegExp('(').test(x);
";
    let mut client = Client::new(&[]);
    client.open("a.js", script);
    client.open("a.rs", "fn f() { regex::Regex::new(r\"(?:b|ab*a)*\"); }");
    let places = [(0, 3), (1, 3), (2, 3), (3, 15), (5, 12), (6, 12)]
        .map(|(line, column)| ("a.js", line, column));
    let shown = places.into_iter().chain([("a.rs", 0, 32)]).map(|(name, line, column)| {
        client.hover(name, line, column)["contents"]["value"].as_str().unwrap().to_owned()
    });
    insta::assert_snapshot!(Vec::from_iter(shown).join("\n"));
    assert!(client.hover("a.js", 0, 16).is_null() && client.hover("closed.js", 0, 0).is_null());
}

#[test]
fn a_pattern_stays_text_in_markdown() {
    let mut client =
        Client::with(&[], json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
    client.open("a.js", r"new RegExp('\n```\n![x](y)<b>\x1B');");
    let hover = client.hover("a.js", 0, 14);
    let lines: Vec<_> = hover["contents"]["value"].as_str().unwrap().lines().collect();
    assert_eq!(lines[..2], ["```text", r"pattern        \n```\n![x](y)<b>\x1B"]);
    assert_eq!(lines.iter().filter(|line| line.trim_start().starts_with("```")).count(), 2);
    assert_eq!(hover["range"]["start"]["character"], 11);
}
