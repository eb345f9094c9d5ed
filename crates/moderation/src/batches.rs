//! Gathers small writes that come close together, so that they share one transaction.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use parking_lot::Mutex;
use tokio::sync::OnceCell;

const GATHERING: Duration = Duration::from_millis(50);
const LARGEST: usize = 32;

pub struct Batches<T>(Mutex<Open<T>>);

struct Open<T> {
    items: Vec<T>,
    batch: Arc<Batch<T>>,
}

struct Batch<T> {
    /// Set when it takes no more.
    items: OnceLock<Arc<[T]>>,
    written: OnceCell<()>,
}

impl<T> Default for Open<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            batch: Arc::new(Batch { items: OnceLock::new(), written: OnceCell::new() }),
        }
    }
}

impl<T> Open<T> {
    fn close(&mut self) -> Arc<[T]> {
        let Self { items, batch } = std::mem::take(self);
        Arc::clone(batch.items.get_or_init(|| items.into()))
    }
}

impl<T> Batches<T> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    /// Returns once the item is written. One caller writes the whole batch; if it fails or is dropped, the next one tries.
    pub async fn add<E, F>(&self, item: T, write: impl FnOnce(Arc<[T]>) -> F) -> Result<(), E>
    where
        F: Future<Output = Result<(), E>>,
    {
        let batch = self.join(item);
        let write_all = || async {
            if batch.items.get().is_none() {
                tokio::time::sleep(GATHERING).await;
            }
            write(self.items_of(&batch)).await
        };
        batch.written.get_or_try_init(write_all).await.copied()
    }

    fn join(&self, item: T) -> Arc<Batch<T>> {
        let mut open = self.0.lock();
        let batch = Arc::clone(&open.batch);
        open.items.push(item);
        if open.items.len() == LARGEST {
            open.close();
        }
        batch
    }

    fn items_of(&self, batch: &Batch<T>) -> Arc<[T]> {
        let mut open = self.0.lock();
        batch.items.get().cloned().unwrap_or_else(|| open.close())
    }
}

#[cfg(test)]
mod tests {
    use futures::{FutureExt, future::join_all};

    use super::*;

    #[derive(Default)]
    struct Paper(Mutex<Vec<Vec<usize>>>);

    impl Paper {
        async fn write(&self, items: Arc<[usize]>) -> Result<(), &'static str> {
            self.0.lock().push(items.to_vec());
            Ok(())
        }
    }

    #[tokio::test]
    async fn items_that_come_together_are_written_once_in_batches_of_a_bounded_size() {
        let (batches, paper) = (Batches::new(), Paper::default());
        join_all((0..LARGEST + 2).map(|item| batches.add(item, |items| paper.write(items)))).await;
        batches.add(99, |items| paper.write(items)).await.unwrap();
        let mut written = paper.0.into_inner();
        written.sort();
        assert_eq!(written, [(0..LARGEST).collect(), vec![LARGEST, LARGEST + 1], vec![99]]);
    }

    #[tokio::test]
    async fn a_writer_that_fails_or_is_dropped_takes_nobody_elses_item_along() {
        let (batches, paper) = (Batches::new(), Paper::default());
        assert!(batches.add(1, |items| paper.write(items)).now_or_never().is_none());
        let outcomes = futures::join!(
            batches.add(2, |_| async { Err("away") }),
            batches.add(3, |items| paper.write(items))
        );
        assert_eq!((outcomes, paper.0.into_inner()), ((Err("away"), Ok(())), vec![vec![1, 2, 3]]));
    }
}
