//! Turns at the processor and at memory, for work on a picture's pixels.
//!
//! A photo is worked on in a turn at a core. Only a file can be much larger, and those queue apart, for a
//! budget of memory, so that no flood of them keeps a photo waiting. Videos queue apart too, for half of the cores.

use std::sync::LazyLock;

use ethos_domain::picture_file::MAX_DECODED_BYTES;
use tokio::{
    runtime::{Builder, Runtime},
    sync::{Semaphore, SemaphorePermit},
};

/// Telegram's largest photos have 2560 pixels a side.
const MOST_ORDINARY_PIXELS: u64 = 2560 * 2560;
const MOST_ORDINARY_BYTES: u64 = 64 * 1024 * 1024;

static SHARED: LazyLock<Decoding> = LazyLock::new(|| Decoding::new(cores()));

/// Only its pool for blocking work is used. Its threads give way to those that delete what is known already.
static THREADS: LazyLock<Runtime> = LazyLock::new(|| {
    let threads =
        Builder::new_current_thread().thread_name("pixels").on_thread_start(ethos_confined::give_way).build();
    threads.expect("a runtime without drivers asks nothing of the system")
});

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// How many files of a long run to have in hand: enough to keep a few cores busy, in little memory.
pub fn files_at_a_time() -> usize {
    1 + cores().min(4)
}

/// What some work needs. The default is an ordinary picture's.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    pub pixels: u64,
    pub bytes: u64,
    pub is_video: bool,
}

impl Effort {
    pub const VIDEO: Self = Self { pixels: 0, bytes: 0, is_video: true };

    pub fn to_judge(cost: ethos_matcher::Cost) -> Self {
        Self { pixels: cost.pixels(), bytes: cost.bytes_to_judge, is_video: false }
    }

    pub fn to_list(cost: ethos_matcher::Cost) -> Self {
        Self { pixels: cost.pixels(), bytes: cost.bytes_to_list, is_video: false }
    }

    pub(super) fn is_ordinary(self) -> bool {
        self.pixels <= MOST_ORDINARY_PIXELS && self.bytes <= MOST_ORDINARY_BYTES
    }

    /// Runs the work off the async threads, in its turn.
    pub async fn run<T: Send + 'static>(self, work: impl FnOnce() -> T + Send + 'static) -> T {
        let turn = SHARED.turn(self).await;
        crate::outcome_of(THREADS.spawn_blocking(move || {
            let _turn = turn;
            work()
        }))
        .await
    }
}

struct Decoding {
    cores: Semaphore,
    kilobytes: Semaphore,
    videos: Semaphore,
}

impl Decoding {
    fn new(cores: usize) -> Self {
        Self {
            cores: Semaphore::new(cores),
            kilobytes: Semaphore::new((MAX_DECODED_BYTES / 1024) as usize),
            videos: Semaphore::new(cores.div_ceil(2)),
        }
    }

    /// What needs more than the whole budget runs alone.
    async fn turn(&self, effort: Effort) -> Option<SemaphorePermit<'_>> {
        if effort.is_video {
            return self.videos.acquire().await.ok();
        }
        if effort.is_ordinary() {
            return self.cores.acquire().await.ok();
        }
        // The least charge also bounds how many run at once.
        let bytes = effort.bytes.clamp(MOST_ORDINARY_BYTES, MAX_DECODED_BYTES);
        self.kilobytes.acquire_many((bytes / 1024) as u32).await.ok()
    }
}

#[cfg(test)]
mod tests {
    use futures::FutureExt;

    use super::*;

    #[test]
    fn videos_and_large_pictures_each_share_a_budget_and_keep_no_photo_waiting() {
        let decoding = Decoding::new(1);
        let large = |megabytes: u64| {
            decoding
                .turn(Effort { pixels: 50_000_000, bytes: megabytes << 20, is_video: false })
                .now_or_never()
        };
        let video = decoding.turn(Effort::VIDEO).now_or_never();
        assert!(video.is_some() && decoding.turn(Effort::VIDEO).now_or_never().is_none());
        let held = [large(100), large(100)];
        assert!(held.iter().all(Option::is_some) && large(100).is_none() && large(1).is_none());
        assert!(
            decoding
                .turn(Effort { pixels: 1280 * 960, bytes: 10 << 20, is_video: false })
                .now_or_never()
                .is_some()
        );
        drop(held);
        let alone = large(900);
        assert!(alone.is_some() && large(1).is_none());
    }
}
