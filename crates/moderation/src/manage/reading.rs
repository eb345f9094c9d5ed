//! What the console and the command line need of the words in pictures.

use std::sync::Arc;

use ethos_domain::{Invalid, Reading};
use ethos_store::Store;

use super::Result;
pub use crate::reading::{Missing, tesseract, use_tesseract};
use crate::{
    Cache,
    reading::{self, OF_NO_GROUP, READINGS},
};

pub struct Read {
    pub reading: Reading,
    /// A sentence for each. With none it is not suspect.
    pub reasons: Vec<String>,
    /// Why its words were not read, if tesseract failed on it.
    pub failure: Option<String>,
}

/// Nothing is recorded.
pub async fn read(store: &Store, cache: &Cache, file: Arc<Vec<u8>>) -> Result<Read> {
    let (reading, failure) = reading::read(file).await?;
    let reasons = cache.reader.suspicion(store, &reading, &cache.scoring.scorer()).await?;
    Ok(Read { reading, reasons, failure: failure.map(|failure| failure.to_string()) })
}

/// Likewise on a server, where it waits among the posts.
pub async fn read_in_turn(store: &Store, cache: &Cache, file: Arc<Vec<u8>>) -> Result<Read> {
    let turn = READINGS.turn(OF_NO_GROUP, true).await;
    let _turn =
        turn.ok_or_else(|| Invalid::new("Too many pictures are waiting to be read. Try again in a minute."))?;
    read(store, cache, file).await
}

pub async fn count_unread(store: &Store, cache: &Cache) -> Result<u64> {
    Ok(cache.reader.unread(store).await?.len() as u64)
}

/// Reads the live and pending pictures that no server has read yet.
pub async fn catch_up(store: &Store, cache: &Cache, at_a_time: usize) -> Result<()> {
    Ok(cache.reader.catch_up(store, at_a_time).await?)
}
