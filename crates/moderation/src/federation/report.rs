//! REPORT: a client's pictures and its flag wait for an operator. A repeat changes nothing.

use std::collections::BTreeMap;

use ethos_domain::{
    Action, ActivityKind, Client, Details, Party, Picture, Report, Right, SenderId, Timestamp,
    federation::Address,
    people::{Flag, FlagState, Source},
};
use ethos_store::{NewActivity, Result, Store, Transaction};

use super::{Attachment, Query};
use crate::{
    Cache,
    list::{
        Upload,
        reports::{self, Filed},
    },
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It waits for an operator.
    Saved,
    /// The picture was on the list already, and the report is kept beside it.
    Known,
    Repeat,
    /// Too much of this client's is waiting.
    OverLimit,
    /// With the cause.
    Unreadable(String),
}

pub struct Receipt {
    pub attachments: BTreeMap<String, (Outcome, Option<Picture>)>,
    /// `None` if the document names no sender.
    pub flag: Option<Outcome>,
}

pub async fn report(store: &Store, cache: &Cache, client: &Client, query: &Query) -> Result<Receipt> {
    let (reason, mut attachments) = (Flag::tidy_reason(&query.reasons.join("; ")).ok(), BTreeMap::new());
    let description = reason.clone().unwrap_or(Details::USER_SUBMISSION.into());
    let report = Report {
        group: client.as_source(),
        reporter: Party { id: SenderId(0), name: client.actor() },
        poster: Party { id: SenderId(0), name: query.suspect().map(Address::to_string).unwrap_or_default() },
        caption: query.text.iter().flat_map(|text| text.chars()).take(Details::MAX_DESCRIPTION).collect(),
        command: Some(format!("REPORT of {} on {}", query.event, query.platform)),
        details: Details { description, labels: query.labels.clone(), action: Action::default() },
        created_at: Timestamp::now(),
    };
    for (name, attachment) in &query.attachments {
        attachments.insert(name.clone(), file(store, cache, attachment, &report).await?);
    }
    let flag = match query.suspect() {
        Some(suspect) => Some(
            flag(store, client, query, suspect, reason.unwrap_or("Reported without a reason".into())).await?,
        ),
        None => None,
    };
    Ok(Receipt { attachments, flag })
}

async fn file(
    store: &Store,
    cache: &Cache,
    attachment: &Attachment,
    report: &Report,
) -> Result<(Outcome, Option<Picture>)> {
    let (mut tx, filed, _turn);
    match attachment {
        &Attachment::Hashes(md5, pdq) => {
            tx = store.begin().await?;
            let known = reports::record_with(&tx, md5, pdq).await?;
            if is_repeat(&tx, known.as_ref(), report).await? {
                return Ok((Outcome::Repeat, known));
            }
            filed = reports::file_hashes(&mut tx, md5, pdq, report).await?;
        }
        Attachment::Bytes(bytes) => {
            let mut upload = match Upload::read(bytes.to_vec()).await {
                Ok(upload) => upload,
                Err(cause) => return Ok((Outcome::Unreadable(cause.to_string()), None)),
            };
            _turn = cache.turn_to_file(upload.is_video).await?;
            let closest = cache.list.prepare_to_file(&mut upload).await?;
            tx = store.begin().await?;
            let known = reports::same_record(&tx, &upload, closest.as_ref()).await?;
            if is_repeat(&tx, known.as_ref().filter(|known| !known.lacks_picture()), report).await? {
                return Ok((Outcome::Repeat, known));
            }
            filed = reports::file(&mut tx, upload, closest, report, false).await?;
        }
    }
    let (outcome, picture, reason) = match filed {
        Filed::Saved(picture) => (Outcome::Saved, picture, "Reported a picture, which is pending."),
        Filed::Known(picture) | Filed::Reopened(picture) => {
            (Outcome::Known, picture, "Reported a picture that is listed already.")
        }
        Filed::Repeated(picture) => return Ok((Outcome::Repeat, Some(picture))),
        Filed::GroupFull | Filed::StrangersFull => return Ok((Outcome::OverLimit, None)),
    };
    let entry = NewActivity::change(&report.reporter.name, reason.into());
    tx.log(NewActivity { kind: ActivityKind::Report, picture: Some(picture.id), ..entry }).await?;
    tx.commit().await.map(|()| (outcome, Some(picture)))
}

async fn is_repeat(tx: &Transaction<'_>, known: Option<&Picture>, report: &Report) -> Result<bool> {
    match known {
        Some(known) => Ok(tx.count_reports(known.id, report.group.id).await? > 0),
        None => Ok(false),
    }
}

/// A client has one flag on a peer, whatever has become of it: it cannot overrule an operator by asking again.
async fn flag(
    store: &Store,
    client: &Client,
    query: &Query,
    suspect: &Address,
    reason: String,
) -> Result<Outcome> {
    let (source, address, mut tx) = (client.as_source(), suspect.canonical(), store.begin().await?);
    let known = tx.peers(std::slice::from_ref(&address)).await?.into_values().next().map(|peer| peer.person);
    if let Some(person) = &known
        && tx.flags(person.who.id).await?.iter().any(|flag| flag.origin().id == source.id)
    {
        return Ok(Outcome::Repeat);
    }
    if tx.count_waiting_flags(source.id).await? >= Flag::MOST_WAITING {
        return Ok(Outcome::OverLimit);
    }
    // Only a trusted client says what someone is called, or that they have been seen.
    let who = match known {
        Some(person) => person.who,
        None => {
            let names = query
                .peers
                .get(suspect)
                .filter(|_| client.may(Right::Trusted))
                .map(|peer| peer.names.clone());
            let (seen_at, names) = (names.is_some().then(Timestamp::now), names.unwrap_or_default());
            let name = if names.name.is_empty() { address.to_string() } else { names.name.clone() };
            let ids = tx.note_peers(&BTreeMap::from([(address.clone(), names)]), seen_at).await?;
            Party { id: ids[&address], name }
        }
    };
    tx.note_people([&Party { name: String::new(), ..who }], None).await?;
    let entry =
        NewActivity::change(&client.actor(), format!("Was flagged, for an operator to accept: {reason}"));
    tx.insert_flag(
        who.id,
        &Flag {
            id: 0,
            source: Source::Client(source),
            reason,
            at: Timestamp::now(),
            state: FlagState::Held,
            is_trusted: false,
        },
    )
    .await?;
    tx.log(NewActivity { kind: ActivityKind::Flag, subject: Some(who), ..entry }).await?;
    tx.commit().await.map(|()| Outcome::Saved)
}
