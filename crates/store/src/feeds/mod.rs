//! Subscriptions: their terms, their secrets, and how far each has been followed.

mod entries;
mod records;

use ethos_domain::{
    FeedId, Name, Timestamp,
    feed::{Feed, FeedState, Terms},
};
use sea_orm::{ActiveModelTrait, ColumnTrait, ConnectionTrait, EntityTrait, QueryFilter, QueryOrder, Set};

pub use self::entries::DueEntry;
use crate::{
    Result, Store, Transaction,
    entities::feed::{ActiveModel, Column, Entity, Model},
    parse,
    secrets::Purpose,
    storable,
};

/// All that following a feed takes.
pub struct Subscription {
    pub feed: Feed,
    pub secret: Option<String>,
    pub position: FeedPosition,
}

/// In the publisher's own words. The default is the start of its history.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FeedPosition {
    pub cursor: Option<String>,
    /// By this the publisher tells whether the cursor is still of its history.
    pub mark: Option<String>,
}

impl Store {
    /// Oldest first.
    pub async fn feeds(&self) -> Result<Vec<Feed>> {
        feeds(&self.db).await
    }

    pub async fn subscription(&self, id: FeedId) -> Result<Option<Subscription>> {
        let Some(row) = Entity::find_by_id(id.0).one(&self.db).await? else { return Ok(None) };
        let open = |sealed: &Vec<u8>| self.key.open(Purpose::Feed(&row.url), sealed);
        let secret = row.sealed_secret.as_ref().map(open).transpose()?;
        Ok(Some(Subscription { secret, position: position(&row), feed: to_feed(row)? }))
    }
}

impl Transaction<'_> {
    pub async fn feeds(&self) -> Result<Vec<Feed>> {
        feeds(&self.db).await
    }

    pub async fn feed_position(&self, id: FeedId) -> Result<Option<FeedPosition>> {
        Ok(Entity::find_by_id(id.0).one(&self.db).await?.as_ref().map(position))
    }

    pub async fn insert_feed(&mut self, name: &Name, url: &str, secret: &str, terms: &Terms) -> Result<Feed> {
        self.revise().await?;
        let row = ActiveModel {
            name: Set(name.to_string()),
            url: Set(url.into()),
            sealed_secret: Set(Some(self.store.key.seal(Purpose::Feed(url), secret)?)),
            state: Set(FeedState::Following.to_string()),
            is_replaying: Set(true),
            ..terms_columns(terms)
        };
        to_feed(row.insert(&self.db).await?)
    }

    pub async fn set_feed_secret(&mut self, feed: &Feed, secret: &str) -> Result<()> {
        let sealed_secret = Set(Some(self.store.key.seal(Purpose::Feed(&feed.url), secret)?));
        self.revise_feed(feed.id, ActiveModel { sealed_secret, ..Default::default() }).await
    }

    pub async fn set_feed_terms(&mut self, id: FeedId, terms: &Terms) -> Result<()> {
        self.revise_feed(id, terms_columns(terms)).await
    }

    pub async fn set_feed_state(&mut self, id: FeedId, state: FeedState) -> Result<()> {
        self.revise_feed(id, ActiveModel { state: Set(state.to_string()), ..Default::default() }).await
    }

    /// With its entries.
    pub async fn delete_feed(&mut self, id: FeedId) -> Result<()> {
        self.revise().await?;
        Entity::delete_by_id(id.0).exec(&self.db).await?;
        Ok(())
    }

    /// The publisher has answered, and the feed has been read up to here.
    pub async fn advance_feed(&mut self, id: FeedId, to: FeedPosition, is_replaying: bool) -> Result<()> {
        let change = ActiveModel {
            cursor: Set(to.cursor.as_deref().map(storable)),
            mark: Set(to.mark.as_deref().map(storable)),
            is_replaying: Set(is_replaying),
            heard_at: Set(Some(Timestamp::now().0)),
            ..Default::default()
        };
        self.change_feed(id, change).await
    }

    pub async fn note_feed_error(&mut self, id: FeedId, error: &str) -> Result<()> {
        let (last_error, last_error_at) = (Set(Some(storable(error))), Set(Some(Timestamp::now().0)));
        self.change_feed(id, ActiveModel { last_error, last_error_at, ..Default::default() }).await
    }

    pub async fn set_feed_failing(&mut self, id: FeedId, since: Option<Timestamp>) -> Result<()> {
        let failing_since = Set(since.map(|since| since.0));
        self.revise_feed(id, ActiveModel { failing_since, ..Default::default() }).await
    }

    /// For what caches must hear of.
    async fn revise_feed(&mut self, id: FeedId, change: ActiveModel) -> Result<()> {
        self.revise().await?;
        self.change_feed(id, change).await
    }

    async fn change_feed(&mut self, id: FeedId, change: ActiveModel) -> Result<()> {
        Entity::update_many().set(change).filter(Column::Id.eq(id.0)).exec(&self.db).await?;
        Ok(())
    }
}

async fn feeds(db: &impl ConnectionTrait) -> Result<Vec<Feed>> {
    Entity::find().order_by_asc(Column::Id).all(db).await?.into_iter().map(to_feed).collect()
}

fn position(row: &Model) -> FeedPosition {
    FeedPosition { cursor: row.cursor.clone(), mark: row.mark.clone() }
}

fn terms_columns(terms: &Terms) -> ActiveModel {
    ActiveModel {
        is_live: Set(terms.is_live),
        labels: Set(terms.labels.to_string()),
        most_action: Set(terms.most_action.to_string()),
        most_reworkings: Set(terms.most_reworkings.to_string()),
        ..Default::default()
    }
}

fn to_feed(row: Model) -> Result<Feed> {
    Ok(Feed {
        id: FeedId(row.id),
        name: row.name,
        url: row.url,
        terms: Terms {
            is_live: row.is_live,
            labels: parse(&row.labels)?,
            most_action: parse(&row.most_action)?,
            most_reworkings: parse(&row.most_reworkings)?,
        },
        state: parse(&row.state)?,
        has_secret: row.sealed_secret.is_some(),
        is_replaying: row.is_replaying,
        heard_at: row.heard_at.map(Timestamp),
        last_error: row.last_error_at.map(Timestamp).zip(row.last_error),
        failing_since: row.failing_since.map(Timestamp),
    })
}
