//! The brake on a feed whose records remove what regular members post.

use ethos_domain::{
    PictureId, SenderId, Status,
    feed::{Custody, Feed, FeedState, Settlement},
    plural,
};
use ethos_store::{NewActivity, Result, Transaction};

/// `who` is an established member of a trusted group, whose post the picture has just removed.
pub async fn count_removal(tx: &mut Transaction<'_>, picture: PictureId, who: SenderId) -> Result<()> {
    let from = tx
        .picture(picture)
        .await?
        .filter(|record| record.custody.follows_feeds())
        .and_then(|record| record.feed);
    let Some(feed) = tx.feeds().await?.into_iter().find(|feed| Some(&feed.name) == from.as_ref()) else {
        return Ok(());
    };
    let (people, pictures) = tx.note_feed_removal(feed.id, who, picture).await?;
    if (people.len() as u64) < Feed::MOST_ESTABLISHED {
        return Ok(());
    }
    let why = format!(
        "The records of the feed {} removed posts of {} within an hour",
        feed.name,
        plural(people.len() as u64, "established member")
    );
    let mut records = tx.pictures_by_id(&Vec::from_iter(pictures)).await?;
    records.retain(|record| record.custody == Custody::Feed);
    for record in &records {
        let status = if record.status == Status::Live { Status::Pending } else { record.status };
        let held = Settlement { status, custody: Custody::Held, ..Settlement::as_it_is(record) };
        tx.settle_picture(record.id, record.status, &held, "Ethos").await?;
        tx.log(NewActivity::about_picture(
            "Ethos",
            record.id,
            format!("{why}, so this one is held for review."),
        ))
        .await?;
    }
    tx.review_early(&records.iter().map(|record| record.id).collect::<Vec<_>>()).await?;
    if feed.state == FeedState::Following {
        tx.set_feed_state(feed.id, FeedState::Held).await?;
        tx.log(NewActivity::change("Ethos", format!("{why}, so its new ones now arrive pending."))).await?;
    }
    Ok(())
}
