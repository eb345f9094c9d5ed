//! Puts a collection's pictures on the list, a few at a time.
//!
//! The matcher's index of a long list takes more memory than an import may, so kinship is told here by PDQ hashes alone.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
    time::{Duration, Instant},
};

use ethos_domain::{
    Details, Invalid, Md5, Pdq, PictureId, Status,
    exchange::{Entry, Tally},
    picture_file::{self, Format, Media, Unreadable},
};
use ethos_store::{NewActivity, NewPicture, Result, Store, Transaction};
use futures::{StreamExt, stream};
use tokio_util::task::AbortOnDropHandle;

use super::{
    bundle::Particulars,
    collection::{Collection, Content, is_named_as_a_picture},
    import::{Fate, Import},
    members::Members,
};
use crate::{
    blocking,
    list::{Forgotten, Hashed, TakenFor, Upload, decoding, reports::record_with},
    manage::pictures::{Edit, fill_in_imported},
};

const BYTES_A_BATCH: u64 = 8 << 20;
const PICTURES_A_BATCH: usize = 200;
const TIME_A_BATCH: Duration = Duration::from_secs(1);
/// Meta's own threshold for a match by PDQ.
const AKIN: u32 = 31;

/// An item that has been read, and that may be new.
struct Candidate {
    entry: Entry,
    particulars: Particulars,
    has_file: bool,
    /// `None` in a preview too, which decodes nothing.
    file: Option<Hashed>,
}

/// Or else its fate is clear already.
type Examined = std::result::Result<Box<Candidate>, Fate>;

struct Examiner {
    store: Store,
    members: Arc<Members>,
    forgotten: Forgotten,
    is_preview: bool,
}

#[derive(Default)]
struct Families {
    by_hash: Vec<(Pdq, PictureId)>,
    in_bundle: HashMap<i64, PictureId>,
}

pub async fn run(
    import: &Import<'_>,
    store: &Store,
    collection: &Collection,
    mut observe: impl FnMut(&Tally, &[(u64, Fate)]),
) -> Result<Tally> {
    let (mut forgotten, mut families) = (Forgotten::default(), Families::default());
    for record in store.picture_hashes().await? {
        match record.is_forgotten {
            true => forgotten.add(record.id, record.md5, record.pdq),
            false => families.by_hash.extend(record.pdq.map(|pdq| (pdq, record.family))),
        }
    }
    let (members, is_preview) = (Arc::clone(&collection.members), import.is_preview);
    let examiner = Arc::new(Examiner { store: store.clone(), members, forgotten, is_preview });
    let begin = |place: usize| {
        let (examiner, content) = (Arc::clone(&examiner), collection.items[place].content.clone());
        AbortOnDropHandle::new(tokio::spawn(async move { examiner.examine(content).await }))
    };
    let total = collection.items.len();
    let mut examined = stream::iter(0..total).map(begin).buffered(decoding::files_at_a_time());
    let mut filer = Filer { import, families, tally: Tally::default(), previewed: HashSet::new() };
    let mut done = 0;
    loop {
        let (mut batch, mut bytes, began) = (Vec::new(), 0, Instant::now());
        while bytes < BYTES_A_BATCH && batch.len() < PICTURES_A_BATCH && began.elapsed() < TIME_A_BATCH {
            let Some(item) = examined.next().await else { break };
            let item = item.unwrap_or_else(|_| Ok(Err(Fate::Bad("Reading it failed.".into()))))?;
            bytes +=
                item.as_ref().ok().and_then(|candidate| candidate.file.as_ref()).map_or(0, Hashed::bytes);
            done += 1;
            batch.push((done as u64, item));
        }
        let fates = filer.file(store, batch, done == total).await?;
        filer.tally.percent = (100 * done).checked_div(total).unwrap_or(100) as u8;
        observe(&filer.tally, &fates);
        if done == total {
            return Ok(filer.tally);
        }
    }
}

impl Examiner {
    async fn examine(&self, content: std::result::Result<Content, Invalid>) -> Result<Examined> {
        let bad = |why: String| Ok(Err(Fate::Bad(why)));
        let (place, record) = match content {
            Ok(Content { file, record }) => (file, record),
            Err(Invalid(why)) => return bad(why),
        };
        let is_plain = record.is_none();
        let (mut entry, particulars) =
            record.map_or_else(|| (blank_entry(), Particulars::default()), |record| *record);
        let Some(place) = place else {
            return Ok(Ok(Box::new(Candidate { entry, particulars, has_file: false, file: None })));
        };
        let members = Arc::clone(&self.members);
        let read = blocking(move || {
            members.read(place, picture_file::MAX_BYTES).map(|bytes| (ethos_matcher::md5(&bytes), bytes))
        });
        let (md5, bytes) = match read.await {
            Ok(read) => read,
            Err(Invalid(why)) => return bad(why),
        };
        let is_no_picture =
            matches!(Format::sniff_any(&bytes), Err(Unreadable::NotAPicture | Unreadable::Empty));
        if is_plain && is_no_picture && !is_named_as_a_picture(&self.members.names[place]) {
            return Ok(Err(Fate::Skipped("It is not a picture or a video.".into())));
        }
        if let Err(why) = picture_file::check_size(bytes.len() as u64) {
            return bad(why.to_string());
        }
        if let Some(stated) = entry.md5.replace(md5).filter(|stated| *stated != md5) {
            return bad(format!("Its MD5 is {md5}, but the bundle states {stated}."));
        }
        if self.store.picture_by_md5(md5).await?.is_some_and(|known| !known.lacks_picture()) {
            return Ok(Err(Fate::Known));
        }
        let file = match self.is_preview {
            true => ethos_matcher::check_is_whole(&bytes).map(|()| None),
            false => self.decode(bytes, particulars.media).await.map(Some),
        };
        match file {
            Ok(file) => Ok(Ok(Box::new(Candidate { entry, particulars, has_file: true, file }))),
            Err(why) => bad(why.to_string()),
        }
    }

    async fn decode(&self, bytes: Vec<u8>, media: Option<Media>) -> std::result::Result<Hashed, Unreadable> {
        let mut upload =
            Upload::read_as(TakenFor::listed(media != Some(Media::Picture)), bytes, None).await?;
        self.forgotten.strip(&mut upload);
        Ok(upload.hashed())
    }
}

fn blank_entry() -> Entry {
    Entry {
        md5: None,
        pdq: None,
        details: Details::default(),
        reworkings: Default::default(),
        may_be_live: true,
    }
}

struct Filer<'a> {
    import: &'a Import<'a>,
    families: Families,
    tally: Tally,
    /// A preview's earlier items are not in the database.
    previewed: HashSet<(Option<Md5>, Option<Pdq>)>,
}

impl Filer<'_> {
    async fn file(
        &mut self,
        store: &Store,
        batch: Vec<(u64, Examined)>,
        is_last: bool,
    ) -> Result<Vec<(u64, Fate)>> {
        let (mut tx, mut fates) = (store.begin().await?, Vec::new());
        for (number, examined) in batch {
            let fate = match examined {
                Ok(candidate) => self.add(&mut tx, *candidate).await?,
                Err(fate) => fate,
            };
            fate.count_in(&mut self.tally);
            fates.push((number, fate));
        }
        if is_last && !self.import.is_preview {
            tx.log(self.import.log_entry(&self.tally)).await?;
        }
        tx.commit().await.map(|()| fates)
    }

    async fn add(&mut self, tx: &mut Transaction<'_>, candidate: Candidate) -> Result<Fate> {
        let Candidate { entry, particulars, has_file, file } = candidate;
        let status = match particulars.status {
            // What was turned down there spares its look-alikes here too.
            Some(status @ (Status::Rejected | Status::Disabled)) => status,
            _ if self.import.live && entry.may_be_live => Status::Live,
            _ => Status::Pending,
        };
        let known = match &file {
            Some(file) => file.known(tx).await?,
            None => record_with(tx, entry.md5, entry.pdq).await?,
        };
        if self.import.is_preview && !self.previewed.insert((entry.md5, entry.pdq)) {
            return Ok(Fate::Known);
        }
        let Some(known) = known else {
            self.tally.bare += u64::from(!has_file);
            if !self.import.is_preview {
                self.insert(tx, &entry, status, &particulars, file).await?;
            }
            return Ok(Fate::Added(entry, status));
        };
        let Some(file) = file else {
            return Ok(if has_file && known.lacks_picture() { Fate::Completed } else { Fate::Known });
        };
        let Some(completed) = file.complete(tx, &known).await? else { return Ok(Fate::Known) };
        let given = Edit {
            details: Some(entry.details),
            status: (status == Status::Live).then_some(status),
            reworkings: Some(entry.reworkings),
            ..Edit::default()
        };
        fill_in_imported(tx, self.import.actor, completed, given).await.map(|()| Fate::Completed)
    }

    async fn insert(
        &mut self,
        tx: &mut Transaction<'_>,
        entry: &Entry,
        status: Status,
        particulars: &Particulars,
        file: Option<Hashed>,
    ) -> Result<()> {
        let new = NewPicture {
            is_imported: true,
            is_forgotten: particulars.forgotten,
            ..self.import.record(entry, status)
        };
        let record = match file {
            Some(file) => {
                let relative = self.families.nearest(particulars.family, file.pdq);
                file.insert(tx, relative, new).await?
            }
            None => tx.insert_picture(new).await?,
        };
        self.families.by_hash.extend(record.file.and(record.pdq).map(|pdq| (pdq, record.family)));
        self.families.in_bundle.extend(particulars.family.map(|family| (family, record.family)));
        let reason = format!("Imported from {} as {status}.", self.import.name);
        tx.log(NewActivity::about_picture(self.import.actor, record.id, reason)).await.map(drop)
    }
}

impl Families {
    fn nearest(&self, in_bundle: Option<i64>, pdq: Option<Pdq>) -> Option<PictureId> {
        let by_hash = || {
            let pdq = pdq?;
            let distances = self.by_hash.iter().map(|(other, family)| (other.distance(&pdq), *family));
            distances.min().filter(|(distance, _)| *distance <= AKIN).map(|(_, family)| family)
        };
        in_bundle.and_then(|family| self.in_bundle.get(&family).copied()).or_else(by_hash)
    }
}
