//! The calls of Django and Pydantic that take a pattern as a string.

use super::grammar::{argument, arguments};
use super::imports::origin;
use super::runtime::{FLAGS, RUNTIME};
use crate::Dialect;
use crate::backtracking::Call;
use crate::source::code::Code;
use crate::source::program::{Argument, FlagSource, Sink};
use crate::source::tree::CodeNode;
use crate::source::usage::Usage;

pub(super) fn sink<'t>(code: &Code<'t>, call: CodeNode<'t>) -> Option<Sink> {
    let (module, name) = origin(code, call.field("function")?)?;
    let using = |usage| Sink::using(call.range(), RUNTIME.dialect, usage);
    let sink = match (module.split('.').next()?, name) {
        // `reverse` builds a URL from the pattern's text.
        ("django", "re_path" | "url") if module.contains("urls") => {
            Sink { pattern: Argument(Some(0), "route"), ..using(Usage::TEXT.of_search()) }
        }
        ("django", "RegexValidator") => {
            let flags = FlagSource::Bits(Argument(Some(4), "flags"), FLAGS);
            Sink { pattern: Argument(Some(0), "regex"), flags, ..using(Usage::NONE.of_search()) }
        }
        ("django" | "rest_framework", "RegexField") => {
            Sink { pattern: Argument(Some(0), "regex"), ..using(Usage::NONE.of_search()) }
        }
        ("pydantic", "Field" | "constr" | "StringConstraints")
        | ("fastapi", "Query" | "Path" | "Header" | "Cookie" | "Body" | "Form") => {
            let has = |keyword| arguments(call).any(|it| it.field_text("name") == keyword);
            match () {
                () if has("regex") && module.starts_with("pydantic") => {
                    Sink { pattern: Argument(None, "regex"), ..using(Usage::NONE.of(Call::Match)) }
                }
                () if has("regex") || has("pattern") => {
                    let sink = Sink {
                        pattern: Argument(None, if has("regex") { "regex" } else { "pattern" }),
                        ..using(Usage::NONE.of_search())
                    };
                    if runs_in_python(call) {
                        sink
                    } else {
                        Sink { dialect: Dialect::Rust, ..sink }
                    }
                }
                () => return None,
            }
        }
        _ => return None,
    };
    let Argument(position, keyword) = sink.pattern;
    argument(call, position.unwrap_or(usize::MAX), keyword).map(|_| sink)
}

/// Pydantic 2 runs Rust's engine, unless the model's config asks for Python's. That may be inherited,
/// so outside a class with a config of its own the whole file is asked.
fn runs_in_python(call: CodeNode) -> bool {
    let class = call.enclosing(|kind| kind == "class_definition");
    let has_own_base =
        class.field("superclasses").is_none_or(|bases| !bases.text().contains("BaseModel"));
    let scope = if has_own_base && !class.text().contains("regex_engine") {
        call.enclosing(|_| false)
    } else {
        class
    };
    scope.text().contains("python-re")
}
