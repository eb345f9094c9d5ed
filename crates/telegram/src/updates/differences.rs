//! Asks Telegram for one page of what a bot has missed.

use ethos_domain::GroupId;
use grammers_client::{
    InvocationError,
    session::types::UpdatesState,
    tl::{
        enums::{
            self, Update,
            updates::{ChannelDifference, Difference, State},
        },
        functions::updates::{GetChannelDifference, GetDifference, GetState},
        types,
    },
};

use super::{Batch, errands::FULL_PAGE, positions::Sequence};
use crate::link::{Answer, Link};

#[derive(Default)]
pub struct Page {
    pub batch: Batch,
    /// Where it ends.
    pub positions: Vec<(Sequence, i32)>,
    /// The account's `seq` and date there.
    pub stamp: Option<(i32, i32)>,
    pub has_more: bool,
    /// Telegram has left out some or all of what was missed.
    pub is_too_long: bool,
}

impl From<types::updates::State> for Page {
    fn from(state: types::updates::State) -> Self {
        let positions = vec![(Sequence::Common, state.pts), (Sequence::Qts, state.qts)];
        Self { positions, stamp: Some((state.seq, state.date)), ..Self::default() }
    }
}

/// An empty page that ends where the account stands now.
pub async fn present(link: &Link) -> Answer<Page> {
    let State::State(state) = match link.call(&GetState {}).await {
        // grammers may hand a call to a connection that has just ended.
        Err(InvocationError::Dropped(_)) => link.call(&GetState {}).await?,
        answer => answer?,
    };
    Ok(state.into())
}

pub async fn of_account(link: &Link, from: &UpdatesState, size: i32) -> Answer<Page> {
    // Telegram cuts this difference into slices by itself.
    let limit = (size < FULL_PAGE).then_some(size);
    let request = GetDifference {
        pts: from.pts,
        pts_limit: limit,
        pts_total_limit: None,
        date: from.date.max(1),
        qts: from.qts,
        qts_limit: limit,
    };
    let update = |message| types::UpdateNewMessage { message, pts: 0, pts_count: 0 }.into();
    Ok(match link.call(&request).await? {
        Difference::Empty(empty) => Page { stamp: Some((empty.seq, empty.date)), ..Page::default() },
        Difference::TooLong(end) => Page {
            positions: vec![(Sequence::Common, end.pts)],
            is_too_long: true,
            has_more: true,
            ..Page::default()
        },
        Difference::Difference(found) => {
            let State::State(state) = found.state;
            let updates = found.new_messages.into_iter().map(update).chain(found.other_updates);
            Page { batch: batch(updates, found.users, found.chats), ..state.into() }
        }
        Difference::Slice(found) => {
            let State::State(state) = found.intermediate_state;
            let updates = found.new_messages.into_iter().map(update).chain(found.other_updates);
            Page { batch: batch(updates, found.users, found.chats), has_more: true, ..state.into() }
        }
    })
}

/// The answer's `timeout` is left unread: it tells an app that has the group open when to ask again.
pub async fn of_channel(link: &Link, id: i64, pts: i32, size: i32) -> Answer<Page> {
    let request = GetChannelDifference {
        force: false,
        channel: link.channel(GroupId::channel(id)).await,
        filter: enums::ChannelMessagesFilter::Empty,
        pts,
        limit: size,
    };
    let update = |message| types::UpdateNewChannelMessage { message, pts: 0, pts_count: 0 }.into();
    let ending_at = |pts, is_final: bool| Page {
        positions: vec![(Sequence::Channel(id), pts)],
        has_more: !is_final,
        ..Page::default()
    };
    Ok(match link.call(&request).await? {
        ChannelDifference::Empty(empty) => ending_at(empty.pts, empty.r#final),
        ChannelDifference::Difference(found) => {
            let updates = found.new_messages.into_iter().map(update).chain(found.other_updates);
            Page { batch: batch(updates, found.users, found.chats), ..ending_at(found.pts, found.r#final) }
        }
        ChannelDifference::TooLong(latest) => {
            let enums::Dialog::Dialog(types::Dialog { pts: Some(pts), .. }) = latest.dialog else {
                return Err(InvocationError::Dropped("the difference named no position"));
            };
            let batch = batch(latest.messages.into_iter().map(update), latest.users, latest.chats);
            Page { batch, is_too_long: true, ..ending_at(pts, latest.r#final) }
        }
    })
}

fn batch(updates: impl Iterator<Item = Update>, users: Vec<enums::User>, chats: Vec<enums::Chat>) -> Batch {
    Batch { updates: updates.collect(), users, chats, news: Vec::new() }
}
