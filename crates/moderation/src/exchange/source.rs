//! Whatever is to be imported.

use std::{
    fs::File,
    io::{Read, Seek},
};

use ethos_domain::{
    Invalid,
    exchange::{self, Tally},
};
use ethos_store::Store;

use super::{
    collection::Collection,
    filing,
    import::{Fate, Import},
    list::List,
};
use crate::blocking;

pub enum Source {
    Hashes(List),
    Pictures(Collection),
}

impl Source {
    /// Its kind is told by its content.
    pub async fn open(mut file: File) -> Result<Self, Invalid> {
        let unreadable = |error: std::io::Error| Invalid(format!("The file could not be read: {error}."));
        let mut start = Vec::new();
        file.rewind().and_then(|()| file.by_ref().take(4).read_to_end(&mut start)).map_err(unreadable)?;
        if Collection::is_a_zip(&start) {
            return Collection::of_zip(file).await.map(Self::Pictures);
        }
        exchange::check_size(file.metadata().map_err(unreadable)?.len())?;
        let bytes = blocking(move || file.take(exchange::MAX_BYTES).read_to_end(&mut start).map(|_| start));
        List::read(bytes.await.map_err(unreadable)?).await.map(Self::Hashes)
    }

    /// As [`Import::run`], for either kind.
    pub async fn import(
        &self,
        import: &Import<'_>,
        store: &Store,
        observe: impl FnMut(&Tally, &[(u64, Fate)]),
    ) -> ethos_store::Result<Tally> {
        match self {
            Self::Hashes(list) => import.run(store, list, observe).await,
            Self::Pictures(collection) => filing::run(import, store, collection, observe).await,
        }
    }

    /// How large a file that begins so may be, and what to say of a larger one.
    pub fn limit(start: &[u8]) -> (u64, Invalid) {
        match Collection::is_a_zip(start) {
            true => (exchange::MAX_BUNDLE_BYTES, Invalid::new(exchange::BUNDLE_TOO_LARGE)),
            false => (exchange::MAX_BYTES, exchange::too_large()),
        }
    }

    /// Where the row with this number is: its line, or its file.
    pub fn place(&self, number: u64) -> String {
        match self {
            Self::Hashes(_) => format!("line {number}"),
            Self::Pictures(collection) => collection.name_of(number).into(),
        }
    }

    /// What whoever imports it should know, besides the figures.
    pub fn remarks(&self, tally: &Tally) -> Vec<String> {
        let (caveat, has_bare_hashes) = match self {
            Self::Hashes(list) => {
                let guess = list.caveat().zip(list.guessed_encoding());
                (guess.map(|(caveat, encoding)| format!("{caveat} It is read as {encoding}.")), true)
            }
            Self::Pictures(collection) => (collection.caveat(), tally.bare > 0),
        };
        let ignored = (!tally.ignored.is_empty())
            .then(|| format!("These columns are ignored: {}.", tally.ignored.join(", ")));
        caveat
            .into_iter()
            .chain(ignored)
            .chain(has_bare_hashes.then(|| exchange::BARE_HASHES.into()))
            .collect()
    }
}
