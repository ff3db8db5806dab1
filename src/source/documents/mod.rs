//! The files that hold regexes and are no programs.
//!
//! | File | Reads |
//! |---|---|
//! | `markup` | HTML, Vue and Svelte: their scripts, and the `pattern` attribute |
//! | `schema` | JSON Schema and OpenAPI, as `json` or `yaml` gives them in the shape of `data` |

mod data;
mod json;
mod markup;
mod schema;
mod yaml;

use super::scan::Surroundings;
use super::site::FileScan;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Document {
    Html,
    Vue,
    Svelte,
    Json,
    Yaml,
}

impl Document {
    /// `extension` is in lower case, without the dot.
    pub(crate) fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "html" | "htm" | "xhtml" => Self::Html,
            "vue" => Self::Vue,
            "svelte" => Self::Svelte,
            "json" | "jsonc" => Self::Json,
            "yaml" | "yml" => Self::Yaml,
            _ => return None,
        })
    }

    /// Most files of its kind are about something else, and are passed over without a word.
    pub(crate) fn is_data(self) -> bool {
        matches!(self, Self::Json | Self::Yaml)
    }

    /// `None` for data that is no schema.
    pub(crate) fn scan(self, text: &str, around: Surroundings) -> Option<FileScan> {
        match self {
            Self::Html | Self::Vue | Self::Svelte => {
                Some(markup::scan(text, self == Self::Svelte, around))
            }
            Self::Json => schema::scan(text, around.path, json::read),
            Self::Yaml => schema::scan(text, around.path, yaml::read),
        }
    }
}
