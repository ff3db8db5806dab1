//! Quick fixes, suppressions and fix-all.

use serde_json::{Value, json};

use super::client::{Client, applied};
use super::{SLOW, is_exponential, texts};

/// The actions at the first finding of `text`.
fn actions(client: &mut Client, name: &str, text: &str) -> Vec<Value> {
    let shown = client.open(name, text);
    assert!(!shown.is_empty(), "{text}");
    client.actions(name, &shown[0]["range"], json!(["quickfix"]))
}

#[test]
fn the_quick_fix_edits_the_literal_as_it_is_written() {
    let mut client = Client::new(&[]);
    let text = "f('😀');\r\nf('😀', new RegExp('^(?:\\\\d+)+😀$', 'u').test(x));\r\n";
    let offered = actions(&mut client, "a.js", text);
    assert_eq!(offered[0]["title"], r"Rewrite as ^\d+😀$");
    assert_eq!((&offered[0]["isPreferred"], offered.len()), (&json!(true), 3));
    let fixed = applied(text, &offered[0]);
    assert_eq!(fixed, text.replace("(?:\\\\d+)+", "\\\\d+"));
    assert!(client.change("a.js", &fixed).is_empty());
}

#[test]
fn an_unsafe_fix_says_why_and_is_not_preferred() {
    let offered =
        actions(&mut Client::new(&[]), "a.js", "const r = /^(?:a+)+$/; r.test(x); log(r.source);");
    assert!(
        texts(&offered, "title")[0].starts_with("Unsafe: rewrite as ^a+$ (the code may read"),
        "{offered:#?}"
    );
    assert!(offered.iter().all(|action| action["isPreferred"] != true));
}

#[test]
fn a_suppression_goes_where_it_is_a_comment() {
    let cases = [
        ("a.js", "R.test(x);§\n", " // C"),
        ("a.js", "// eslint-disable-next-line\r\nR.test(x); // why§\r\n", " // C"),
        ("a.js", "  f(§R.test(x), `one\ntwo`);\n", "/* C */ "),
        ("a.js", "R.test(x); // starheight: ignore[§max-height]\n", "exponential-backtracking, "),
        ("a.jsx", "<p>\n  one\n  two {§R.test(x)}\n</p>;\n", "/* C */ "),
        ("a.php", "<?php f(); ?>\n<?= preg_match(§'/^P$/', $x) ?>\n", "/* C */ "),
        ("a.php", "<?php\npreg_match(§'/^P$/', <<<E\ntext\nE) ?>\n", "/* C */ "),
        ("a.php", "<?php\npreg_match(<<<'E'\n/^P$/\nE, $x);§\n", " // C"),
        ("a.py", "import re\nre.fullmatch('P', x)§\n", "  # C"),
        ("a.py", "import re\nre.fullmatch(\"\"\"(?x)\n  P\n\"\"\", x)§\n", "  # C"),
        ("a.py", "import re\n§ok = re.fullmatch('P', x) \\\n  or y\n", "# C\n"),
        ("a.php", "<?php preg_match('/^P$/', $x);§\n", " // C"),
        ("a.html", "<input pattern=\"P\">§\n", " <!-- C -->"),
        ("a.html", "<script>\nR.test(x);§\n</script>\n", " // C"),
        ("schema.yaml", "type: string\npattern: '^P$'§\n", "  # C"),
    ];
    let mut client = Client::new(&[]);
    for (name, template, comment) in cases {
        let template = template.replace('R', "/^P$/").replace('P', "(?:a|a)+");
        let comment = comment.replace('C', "starheight: ignore[exponential-backtracking]");
        let (text, expected) = (template.replace('§', ""), template.replace('§', &comment));
        let offered = actions(&mut client, name, &text);
        let action = offered
            .iter()
            .find(|it| it["title"] == "Suppress exponential-backtracking for this regex");
        assert_eq!(applied(&text, action.expect(&text)), expected);
        assert!(!is_exponential(&client.change(name, &expected)), "{expected}");
    }
    let offered =
        actions(&mut client, "schema.json", r#"{"type": "string", "pattern": "^(?:a|a)+$"}"#);
    assert_eq!(texts(&offered, "title"), ["Rewrite as ^a+$"], "JSON has no comments");
}

#[test]
fn fix_all_makes_the_safe_fixes_and_no_other() {
    let kept = "const r = /^(?:b+)+$/; r.test(x); log(r.source);\n/^(?:c+)+$/.test(x); // starheight: ignore\n";
    let text = format!("f('😀'); {SLOW}{kept}{SLOW}");
    let mut client = Client::new(&[]);
    let range = client.open("a.js", &text)[0]["range"].take();
    let offered = client.actions("a.js", &range, json!(["source.fixAll"]));
    assert_eq!(texts(&offered, "kind"), ["source.fixAll.starheight"]);
    assert_eq!(applied(&text, &offered[0]), text.replace("(?:a+)+", "a+"));
    assert!(client.actions("a.js", &range, json!(["source.organizeImports", "quick"])).is_empty());
}

#[test]
fn an_edit_is_tied_to_the_version_that_it_was_made_for() {
    let support = json!({"dataSupport": true, "resolveSupport": {"properties": ["edit"]}});
    let capabilities = json!({
        "textDocument": {"codeAction": support},
        "workspace": {"workspaceEdit": {"documentChanges": true}},
    });
    let mut client = Client::with(&[], capabilities);
    let range = client.open("a.js", SLOW)[0]["range"].take();
    let fix_all = client.actions("a.js", &range, Value::Null).pop().unwrap();
    assert!(fix_all["edit"].is_null());
    let resolved = client.request("codeAction/resolve", fix_all.clone());
    let change = &resolved["result"]["edit"]["documentChanges"][0];
    assert_eq!(change["textDocument"], fix_all["data"]["textDocument"]);
    assert_eq!(change["edits"][0]["newText"], "a");
    client.change("a.js", &format!("\n{SLOW}"));
    assert_eq!(client.request("codeAction/resolve", fix_all)["error"]["code"], -32801);
}

#[test]
fn no_edit_is_offered_where_the_editor_may_count_otherwise() {
    let mut client = Client::new(&[]);
    for start in ["f('\u{FFFD}'); ", "/* \r */\n"] {
        assert_eq!(actions(&mut client, "a.js", &format!("{start}{SLOW}")), [] as [Value; 0]);
    }
}
