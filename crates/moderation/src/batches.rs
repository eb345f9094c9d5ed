//! Gathers small requests that come close together, so that they share one transaction or query.

use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use tokio::sync::OnceCell;

const LARGEST: usize = 32;

pub struct Batches<T, Answer = ()>(Mutex<Open<T, Answer>>);

struct Open<T, Answer> {
    items: Vec<T>,
    batch: Arc<Batch<T, Answer>>,
}

struct Batch<T, Answer> {
    /// Set when it takes no more.
    items: OnceLock<Arc<[T]>>,
    answer: OnceCell<Answer>,
}

impl<T, Answer> Default for Open<T, Answer> {
    fn default() -> Self {
        Self { items: Vec::new(), batch: Arc::new(Batch { items: OnceLock::new(), answer: OnceCell::new() }) }
    }
}

impl<T, Answer> Open<T, Answer> {
    fn close(&mut self) -> Arc<[T]> {
        let Self { items, batch } = std::mem::take(self);
        Arc::clone(batch.items.get_or_init(|| items.into()))
    }
}

impl<T, Answer> Default for Batches<T, Answer> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T, Answer: Clone> Batches<T, Answer> {
    /// Returns once the item's batch is done. One caller does it for all; if it fails or is dropped, the next one tries.
    /// The batch takes more until `gathering` ends, and what that gives is held through the work.
    pub async fn add<E, F>(
        &self,
        item: T,
        gathering: impl Future,
        work: impl FnOnce(Arc<[T]>) -> F,
    ) -> Result<Answer, E>
    where
        F: Future<Output = Result<Answer, E>>,
    {
        let batch = self.join(item);
        let do_all = || async {
            let _turn = gathering.await;
            work(self.items_of(&batch)).await
        };
        batch.answer.get_or_try_init(do_all).await.cloned()
    }

    fn join(&self, item: T) -> Arc<Batch<T, Answer>> {
        let mut open = self.0.lock();
        let batch = Arc::clone(&open.batch);
        open.items.push(item);
        if open.items.len() == LARGEST {
            open.close();
        }
        batch
    }

    fn items_of(&self, batch: &Batch<T, Answer>) -> Arc<[T]> {
        let mut open = self.0.lock();
        batch.items.get().cloned().unwrap_or_else(|| open.close())
    }
}

#[cfg(test)]
mod tests {
    use futures::{FutureExt, future::join_all};

    use super::*;

    fn a_moment() -> tokio::time::Sleep {
        tokio::time::sleep(std::time::Duration::from_millis(50))
    }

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
        let (batches, paper) = (Batches::default(), Paper::default());
        join_all((0..LARGEST + 2).map(|item| batches.add(item, a_moment(), |items| paper.write(items))))
            .await;
        batches.add(99, a_moment(), |items| paper.write(items)).await.unwrap();
        let mut written = paper.0.into_inner();
        written.sort();
        assert_eq!(written, [(0..LARGEST).collect(), vec![LARGEST, LARGEST + 1], vec![99]]);
    }

    #[tokio::test]
    async fn a_writer_that_fails_or_is_dropped_takes_nobody_elses_item_along() {
        let (batches, paper) = (Batches::default(), Paper::default());
        assert!(batches.add(1, a_moment(), |items| paper.write(items)).now_or_never().is_none());
        let outcomes = futures::join!(
            batches.add(2, a_moment(), |_| async { Err("away") }),
            batches.add(3, a_moment(), |items| paper.write(items))
        );
        assert_eq!((outcomes, paper.0.into_inner()), ((Err("away"), Ok(())), vec![vec![1, 2, 3]]));
    }
}
