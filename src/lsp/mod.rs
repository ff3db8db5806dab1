//! The language server: a thin shell over `lint`.
//!
//! | File | Job |
//! |---|---|
//! | `transport` | Reads messages, and goes on after a malformed one. |
//! | `handshake` | What the editor can do, and what the server offers. |
//! | `dispatch` | Keeps the documents up to date, and hands out the work. |
//! | `document`, `positions` | One version of an open file; places in it as the editor counts them. |
//! | `session`, `worker` | What the threads share; what each keeps between jobs. |
//! | `checking`, `diagnostics` | The thread that checks a document after each change; what it shows. |
//! | `requests`, `actions`, `hover` | The thread that answers. |
//!
//! The thread that reads never analyses, so it always sees a change or a cancellation at once, and
//! marks the work that this makes stale. Diagnostics need no fixes, which take most of the time. Those
//! are worked out on request, by the other thread, so they never hold up typing.

mod actions;
mod checking;
mod diagnostics;
mod dispatch;
mod document;
mod handshake;
mod hover;
mod positions;
mod requests;
mod session;
mod transport;
mod worker;

use std::io::{self, BufRead, Write};
use std::sync::mpsc;
use std::time::Duration;

use dispatch::Dispatcher;
use session::Session;
use transport::{Outbox, next_message};
use worker::Worker;

use crate::lint::Overrides;
use crate::source::Project;

/// How long work in progress may go on once the editor has left.
const GRACE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// After `shutdown`.
    Orderly,
    Abrupt,
}

/// Serves one editor until it leaves. An error means that no thread could be started.
pub(crate) fn serve(
    mut input: impl BufRead,
    output: impl Write + Send,
    overrides: Overrides,
) -> io::Result<Ending> {
    std::thread::scope(|scope| {
        let (outbox, messages) = Outbox::new();
        scope.spawn(|| transport::write_all(messages, output));
        match handshake::initialize(&mut input, &outbox) {
            Some(editor) => converse(input, &Session::new(editor, overrides, outbox)),
            None => Ok(Ending::Abrupt),
        }
    })
}

fn converse(mut input: impl BufRead, session: &Session) -> io::Result<Ending> {
    // A fix is always made from a fresh parse, as `lint` would make it.
    let checker = Worker::new(session, Project::for_typing())?;
    let answerer = Worker::new(session, Project::default())?;
    std::thread::scope(|scope| {
        let ((changes, changed), (requests, requested)) = (mpsc::channel(), mpsc::channel());
        // Nothing is sent here. The channel closes when both threads have ended.
        let (running, ended) = mpsc::channel::<()>();
        let also_running = running.clone();
        scope.spawn(move || (checking::run(checker, &changed), drop(running)));
        scope.spawn(move || (requests::run(answerer, &requested), drop(also_running)));
        let mut dispatcher = Dispatcher::new(session, changes, requests);
        while let Some(message) = next_message(&mut input, &session.outbox)
            && dispatcher.take(message).is_continue()
        {}
        let ending = if dispatcher.finish() { Ending::Orderly } else { Ending::Abrupt };
        let _ = ended.recv_timeout(GRACE);
        session.close_all();
        Ok(ending)
    })
}
