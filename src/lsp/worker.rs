//! What a thread keeps from one job to the next, and how it lints a document.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rayon::ThreadPool;

use super::document::Document;
use super::session::Session;
use crate::lint::{Buffer, Memory, thread_pool};
use crate::source::{Project, ScanEffort};

/// One file seldom has work for more, and the editor needs the other cores.
const MOST_THREADS: usize = 4;

pub(super) struct Worker<'s> {
    pub(super) session: &'s Session,
    memory: Memory,
    pool: ThreadPool,
    seen_file_events: u64,
}

impl<'s> Worker<'s> {
    pub(super) fn new(session: &'s Session, project: Project) -> io::Result<Self> {
        let threads =
            std::thread::available_parallelism().map_or(1, |it| it.get().min(MOST_THREADS));
        let memory = Memory { verdicts: session.verdicts.clone(), project };
        let pool = thread_pool(threads).map_err(io::Error::other)?;
        Ok(Self { session, memory, pool, seen_file_events: 0 })
    }

    pub(super) fn is_imported(&mut self, document: &Document) -> bool {
        document.path.as_ref().is_some_and(|path| self.memory.project.is_imported(path))
    }

    /// Runs `work` with the config as it is on disk now, and with the unsaved text of every open file.
    /// An error is the cause, in words.
    pub(super) fn lint<T: Send>(
        &mut self,
        document: &Document,
        effort: ScanEffort,
        work: impl FnOnce(&Buffer) -> T + Send,
    ) -> Result<T, String> {
        self.refresh();
        let here = self.working_folder(document);
        let path = document.path.clone().unwrap_or_else(|| here.join("untitled"));
        let (name, options) =
            ((path.as_path(), document.extension), (&self.session.overrides, here.clone()));
        let mut buffer = Buffer::in_project(name, &document.source.text, options, &self.memory)
            .map_err(|problem| {
                format!("{}: {}", here.join(problem.path).display(), problem.cause)
            })?;
        buffer.effort = effort;
        catch_unwind(AssertUnwindSafe(|| self.pool.install(|| work(&buffer)))).map_err(|_| {
            format!("{}: the check failed, which is a bug in starheight", path.display())
        })
    }

    fn refresh(&mut self) {
        let events = self.session.file_events();
        if std::mem::replace(&mut self.seen_file_events, events) != events {
            self.memory.project.forget_where_modules_are();
        }
        let open = self.session.documents().into_iter();
        let unsaved = open.filter_map(|it| Some((it.path.clone()?, it.source.clone())));
        self.memory.project.refresh(unsaved.collect());
    }

    /// The open folder that has `document`, or else its own. A text that is no file takes the first.
    fn working_folder(&self, document: &Document) -> PathBuf {
        let mut roots = self.session.editor.roots.iter().map(PathBuf::as_path);
        let folder = match &document.path {
            Some(path) => roots.find(|root| path.starts_with(root)).or(path.parent()),
            None => roots.next(),
        };
        folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned)
    }
}
