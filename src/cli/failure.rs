//! Why a command could not do its job, ready to print.

use std::fmt::Display;
use std::io;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::display::visible;
use crate::{ParseError, files};

pub(super) enum Failure {
    /// The reader of the output has gone, which is no error.
    ClosedPipe,
    /// The styles are dropped where standard error does not show them.
    Rendered(String),
}

impl Failure {
    pub(super) fn new(message: impl Display) -> Self {
        let title = Level::ERROR.primary_title(visible(&message.to_string()).into_owned());
        Self::Rendered(Renderer::styled().render(&[Group::with_title(title)]))
    }

    pub(super) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format_args!("{}: {cause}", files::shown(path)))
    }

    /// Underlines the place in `pattern` that was refused.
    pub(super) fn in_pattern(pattern: &str, error: &ParseError) -> Self {
        let message = format!("{error} ({} dialect)", error.dialect());
        if error.span() == (0..0) {
            return Self::new(message);
        }
        let place = Snippet::source(pattern).annotation(AnnotationKind::Primary.span(error.span()));
        let title = Level::ERROR.primary_title(visible(&message).into_owned());
        Self::Rendered(Renderer::styled().render(&[title.element(place)]))
    }

    pub(super) fn unless_closed_pipe(self) -> Result<(), Self> {
        if matches!(self, Self::ClosedPipe) { Ok(()) } else { Err(self) }
    }
}

/// For errors in writing the output. One in reading names its file, by [`Failure::in_file`].
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format_args!("cannot write the output: {error}")),
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        io::Error::from(error).into()
    }
}
