//! A rule's documentation, for the manual and for `--explain`.

use crate::lint::rule::{RuleDocs, RuleInfo};

impl RuleInfo {
    pub(super) fn default_in_words(&self) -> String {
        let condition = self.requires.map(|it| format!(", once `{it}` is set")).unwrap_or_default();
        let exception = self.exception.map(|it| format!("; {it}")).unwrap_or_default();
        format!("{}{condition}{exception}", self.default_level.name())
    }

    /// Its section of docs/lint-rules.md.
    pub(super) fn section(&self) -> String {
        let RuleDocs { what, why, example, instead, fix_safety } = self.docs;
        let [what, why, example, instead, fix_safety] =
            [what, why, example, instead, fix_safety].map(str::trim);
        format!(
            "## {}\n\n{what}\n\n**Why it matters.**\n{why}\n\n\
             **Example.**\n\n```js\n{example}\n```\n\nUse instead:\n\n```js\n{instead}\n```\n\n\
             **Fix safety.**\n{fix_safety}\n\n",
            self.name
        )
    }

    /// The same for a terminal, where a link cannot be followed.
    pub(crate) fn explanation(&self) -> String {
        let name = self.name;
        format!(
            "{}A safe fix keeps all that the code can observe, with no more growth in time and no more stack.\n\
             The pages in docs/ come with the source of starheight.\n\n\
             Default level: {}. To change it: --rule {name}=error|warning|off\n\
             To accept one finding, end its line with a comment: starheight: ignore[{name}]\n",
            with_links_spelled(&self.section()),
            self.default_in_words()
        )
    }
}

/// `[repair](repair.md#stack)` becomes `repair (docs/repair.md#stack)`.
fn with_links_spelled(markdown: &str) -> String {
    let (mut text, mut rest) = (String::new(), markdown);
    while let Some((before, after)) = rest.split_once("](") {
        let link = before.rsplit_once('[').zip(after.split_once(')'));
        // A pattern such as `[a-z](?:x)` looks like a link too.
        match link.filter(|(_, (target, _))| target.starts_with('#') || target.contains(".md")) {
            Some(((before, label), (target, after))) => {
                let page = if target.starts_with('#') { "lint-rules.md" } else { "" };
                text += &format!("{before}{label} (docs/{page}{target})");
                rest = after;
            }
            None => (text, rest) = (text + before + "](", after),
        }
    }
    text + rest
}
