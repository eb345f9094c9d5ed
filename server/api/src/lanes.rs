//! The API may hold only a part of the cores and of the database's connections. The rest is the bots'.

use std::{sync::Arc, time::Duration};

use tokio::sync::Semaphore;

use super::{ApiError, Result};

const LONGEST_WAIT: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Reading,
    /// Writers queue, so a bot's decision waits for one of these at most.
    Writing,
    /// Judging a picture, or reading a long body.
    Heavy,
}

pub struct Lanes([Arc<Semaphore>; 3]);

impl Default for Lanes {
    fn default() -> Self {
        let half_the_cores = std::thread::available_parallelism().map_or(1, |cores| (cores.get() / 2).max(1));
        Self([2, 1, half_the_cores].map(|width| Arc::new(Semaphore::new(width))))
    }
}

impl Lanes {
    pub async fn run<T: Send + 'static>(
        &self,
        lane: Lane,
        work: impl Future<Output = Result<T>> + Send + 'static,
    ) -> Result<T> {
        let turn = tokio::time::timeout(LONGEST_WAIT, Arc::clone(&self.0[lane as usize]).acquire_owned())
            .await
            .map_err(|_| ApiError::busy())?;
        let work = async {
            let _turn = turn;
            work.await
        };
        match lane {
            Lane::Reading => work.await,
            // A caller who hangs up must not free the lane while their work goes on, nor stop a change halfway.
            _ => tokio::spawn(work).await.map_err(ApiError::internal)?,
        }
    }
}
