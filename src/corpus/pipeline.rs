//! Working through records on several threads, with the results in order and bounded memory.
//!
//! Each thread does whatever is due: it writes the next finished batch, or works on a batch, or
//! reads one. Records take from microseconds to seconds, so a batch that turns out slow is shared
//! out again, and the other threads may run far ahead of a slow record.
//!
//! The order holds because a batch is known by its first record, and is written only when all
//! before that are. If records 4 to 7 are done first, they wait for 0 to 3.

use std::collections::BTreeMap;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::read::{FileError, Reader, Record};

/// The analysis recurses as deep as a pattern nests. Only the pages that it touches cost memory.
const STACK_SIZE: usize = 32 << 20;
/// The most records in a batch, and the weight at which one is full.
const BATCH_LENGTH: usize = 512;
const BATCH_WEIGHT: usize = 1 << 20;
/// The weight at which reading waits for writing.
const WINDOW: usize = 24 << 20;
/// How long a thread keeps a batch to itself.
const SLICE: Duration = Duration::from_millis(10);

/// About how many bytes a record, or its result, takes up.
fn weight(record: &Record) -> usize {
    record.size() + 400
}

/// Why not every record was done.
#[derive(Debug)]
pub(crate) enum Stop<E> {
    Reading(FileError),
    Writing(E),
    NoThread(io::Error),
}

/// Calls `work` on every record, to add its result to a batch, and `write` on the batches in
/// order. Where batches end is left to chance. The records before a failure to read are all done.
pub(crate) fn in_order<T: Default + Send, E: Send>(
    reader: &mut Reader,
    jobs: usize,
    work: impl Fn(Record, &mut T) + Sync,
    mut write: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<(), Stop<E>> {
    let state = PipelineState {
        reader: Some(reader),
        writer: Some(&mut write),
        waiting: BTreeMap::new(),
        finished: BTreeMap::new(),
        read: 0,
        written: 0,
        weight: 0,
        is_read: false,
        is_abandoned: false,
        stop: None,
    };
    let pipeline =
        Pipeline { state: Mutex::new(state), changed: Condvar::new(), work: &work, jobs };
    std::thread::scope(|scope| {
        let spawn = || {
            std::thread::Builder::new()
                .stack_size(STACK_SIZE)
                .spawn_scoped(scope, || pipeline.serve())
        };
        spawn().map_err(Stop::NoThread)?;
        // Fewer threads give the same results.
        (1..jobs).take_while(|_| spawn().is_ok()).for_each(drop);
        Ok(())
    })?;
    pipeline.lock().stop.take().map_or(Ok(()), Err)
}

struct Pipeline<'a, T, E> {
    state: Mutex<PipelineState<'a, T, E>>,
    changed: Condvar,
    work: &'a (dyn Fn(Record, &mut T) + Sync),
    jobs: usize,
}

type BatchWriter<'a, T, E> = &'a mut (dyn FnMut(T) -> Result<(), E> + Send);

/// Batches are keyed by the number of their first record.
struct PipelineState<'a, T, E> {
    /// A thread takes the reader or the writer away while it uses it.
    reader: Option<&'a mut Reader>,
    writer: Option<BatchWriter<'a, T, E>>,
    waiting: BTreeMap<usize, Vec<Record>>,
    finished: BTreeMap<usize, Finished<T>>,
    read: usize,
    written: usize,
    /// Of the records that are read but not written.
    weight: usize,
    is_read: bool,
    is_abandoned: bool,
    stop: Option<Stop<E>>,
}

#[derive(Default)]
struct Finished<T> {
    results: T,
    count: usize,
    weight: usize,
}

type Guard<'g, 'a, T, E> = MutexGuard<'g, PipelineState<'a, T, E>>;

/// Lets the other threads end when one does, even by a panic.
struct Leaving<'g, 'a, T, E>(&'g Pipeline<'a, T, E>);

impl<T, E> Drop for Leaving<'_, '_, T, E> {
    fn drop(&mut self) {
        self.0.lock().is_abandoned = true;
        self.0.changed.notify_all();
    }
}

impl<'a, T, E> Pipeline<'a, T, E> {
    fn lock(&self) -> Guard<'_, 'a, T, E> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a, T: Default, E> Pipeline<'a, T, E> {
    fn serve(&self) {
        let _leaving = Leaving(self);
        let mut state = self.lock();
        while !(state.is_abandoned || (state.is_read && state.written == state.read)) {
            let (written, has_room) = (state.written, !state.is_read && state.weight < WINDOW);
            if state.writer.is_some()
                && let Some(batch) = state.finished.remove(&written)
            {
                state = self.write(state, batch);
            } else if let Some((first, records)) = state.waiting.pop_first() {
                drop(state);
                state = self.work_on(first, records);
            } else if has_room && let Some(reader) = state.reader.take() {
                state = self.read(state, reader);
            } else {
                state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
                continue;
            }
            self.changed.notify_all();
        }
    }

    fn read(&self, state: Guard<'_, 'a, T, E>, reader: &'a mut Reader) -> Guard<'_, 'a, T, E> {
        // Batches start small, so that a short file of hard patterns is shared out too.
        let (first, length) = (state.read, (state.read / (4 * self.jobs)).clamp(1, BATCH_LENGTH));
        drop(state);
        let (mut records, mut total, mut end) = (Vec::with_capacity(length), 0, None);
        while records.len() < length && total < BATCH_WEIGHT {
            match reader.next() {
                Some(Ok(record)) => {
                    total += weight(&record);
                    records.push(record);
                }
                other => end = Some(other.and_then(Result::err)),
            }
            if end.is_some() || reader.is_drained() {
                break;
            }
        }
        let mut state = self.lock();
        state.reader = Some(reader);
        state.read += records.len();
        state.weight += total;
        if !records.is_empty() {
            state.waiting.insert(first, records);
        }
        if let Some(failure) = end {
            state.is_read = true;
            state.stop = state.stop.take().or(failure.map(Stop::Reading));
        }
        state
    }

    fn work_on(&self, first: usize, records: Vec<Record>) -> Guard<'_, 'a, T, E> {
        let (start, mut batch, mut records) =
            (Instant::now(), Finished::default(), records.into_iter());
        for record in records.by_ref() {
            batch.count += 1;
            batch.weight += weight(&record);
            (self.work)(record, &mut batch.results);
            if start.elapsed() > SLICE {
                break;
            }
        }
        let mut state = self.lock();
        let (mut next, share) = (first + batch.count, records.len().div_ceil(self.jobs));
        state.finished.insert(first, batch);
        while records.len() > 0 {
            state.waiting.insert(next, records.by_ref().take(share).collect());
            next += share;
        }
        state
    }

    fn write(&self, mut state: Guard<'_, 'a, T, E>, batch: Finished<T>) -> Guard<'_, 'a, T, E> {
        let mut writer = state.writer.take();
        drop(state);
        let result = writer.as_mut().map_or(Ok(()), |write| write(batch.results));
        let mut state = self.lock();
        state.writer = writer;
        state.written += batch.count;
        state.weight -= batch.weight;
        if let Err(error) = result {
            (state.is_abandoned, state.stop) = (true, Some(Stop::Writing(error)));
        }
        state
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::Config;
    use crate::corpus::ReadOptions;

    fn numbers(count: usize) -> (tempfile::NamedTempFile, Reader) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, (0..count).map(|number| format!("{number}\n")).collect::<String>())
            .unwrap();
        let reader = Reader::open(&[file.path().into()], ReadOptions::default()).unwrap();
        (file, reader)
    }

    fn number(record: Record) -> usize {
        record.into_entry(&Config::default()).1.pattern.unwrap().parse().unwrap()
    }

    #[test]
    fn results_keep_their_order_when_batches_are_shared_out_again() {
        for jobs in [1, 2, 7] {
            let mut seen = Vec::new();
            let work = |record, batch: &mut Vec<usize>| {
                batch.push(number(record));
                if batch.last().is_some_and(|number| number % 1000 > 997) {
                    std::thread::sleep(SLICE);
                }
            };
            let write = |batch| {
                seen.extend(batch);
                Ok::<_, ()>(())
            };
            in_order(&mut numbers(5000).1, jobs, work, write).unwrap();
            assert!(seen.into_iter().eq(0..5000));
        }
    }

    #[test]
    fn others_run_far_ahead_of_a_slow_record_but_not_without_end() {
        let done = AtomicUsize::new(0);
        let work = |record, (): &mut ()| {
            if number(record) == 0 {
                while done.load(Ordering::Relaxed) < 30_000 {
                    std::thread::sleep(SLICE);
                }
                std::thread::sleep(10 * SLICE);
            }
            done.fetch_add(1, Ordering::Relaxed);
        };
        let stop = in_order(&mut numbers(200_000).1, 2, work, |()| Err("full")).unwrap_err();
        assert!(matches!(stop, Stop::Writing("full")));
        assert!(done.into_inner() < WINDOW / 400 + BATCH_LENGTH);
    }
}
