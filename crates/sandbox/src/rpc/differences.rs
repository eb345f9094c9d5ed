//! Tells a bot what it missed.

use grammers_tl_types::{
    enums::{self, Update},
    functions::updates::{GetChannelDifference, GetDifference, GetState},
    types::{self, updates},
};

use super::{Answer, Request};
use crate::{
    Kind, refuse,
    schema::{View, user},
    world::{Change, position},
};

/// For how many seconds an app that has the group open may go without asking again. Telegram's is longer.
const TIMEOUT: i32 = 1;

#[derive(Default)]
struct Missed {
    messages: Vec<enums::Message>,
    others: Vec<Update>,
    users: Vec<enums::User>,
    chats: Vec<enums::Chat>,
}

impl Missed {
    fn add(&mut self, view: &View<'_>, change: Change, pts: i32) {
        match change {
            Change::Posted(id) => self.messages.extend(view.message(id)),
            _ => self.others.extend(view.update(change, pts)),
        }
        self.mention(view, &view.senders([change]));
    }

    fn mention(&mut self, view: &View<'_>, ids: &[i64]) {
        let (users, chats) = view.peers(ids);
        self.users.extend(users);
        self.chats.extend(chats);
    }
}

/// The entries after position `seen`, each with its own position.
fn after<T>(entries: &[T], seen: i32) -> impl Iterator<Item = (i32, &T)> {
    (2..).zip(entries).skip(usize::try_from(seen.saturating_sub(1)).unwrap_or(0))
}

/// It holds the latest post, and nothing else of what was missed.
fn too_long(view: &View<'_>) -> updates::ChannelDifferenceTooLong {
    let (mut latest, top_message) = (Missed::default(), view.group.last_message);
    latest.add(view, Change::Posted(top_message), 0);
    let notify_settings = types::PeerNotifySettings {
        show_previews: None,
        silent: None,
        mute_until: None,
        ios_sound: None,
        android_sound: None,
        other_sound: None,
        stories_muted: None,
        stories_hide_sender: None,
        stories_ios_sound: None,
        stories_android_sound: None,
        stories_other_sound: None,
    };
    let dialog = types::Dialog {
        pinned: false,
        unread_mark: false,
        view_forum_as_messages: false,
        peer: types::PeerChannel { channel_id: view.group.bare_id() }.into(),
        top_message,
        read_inbox_max_id: 0,
        read_outbox_max_id: 0,
        unread_count: 0,
        unread_mentions_count: 0,
        unread_reactions_count: 0,
        unread_poll_votes_count: 0,
        notify_settings: notify_settings.into(),
        pts: Some(position(view.group.changes.len())),
        draft: None,
        folder_id: None,
        ttl_period: None,
    };
    let Missed { messages, users, chats, .. } = latest;
    updates::ChannelDifferenceTooLong {
        r#final: true,
        timeout: Some(TIMEOUT),
        dialog: dialog.into(),
        messages,
        chats,
        users,
    }
}

impl Request<'_> {
    fn is_too_long(&self, missed: impl Iterator) -> bool {
        self.world.longest_difference.is_some_and(|longest| missed.count() > longest)
    }

    pub(super) fn state(&mut self, _: GetState) -> Answer<GetState> {
        let account = self.world.account(self.bot)?;
        let (pts, qts) = (account.pts(), account.qts());
        Ok(updates::State { pts, qts, date: self.world.now(), seq: 0, unread_count: 0 }.into())
    }

    pub(super) fn difference(&mut self, request: GetDifference) -> Answer<GetDifference> {
        let state = self.state(GetState {})?;
        let mut missed = Missed::default();
        let account = &self.world.bots[&self.bot];
        let seen = request.pts - account.pts_offset;
        if request.pts > account.pts() {
            return Err(refuse(400, "PERSISTENT_TIMESTAMP_INVALID"));
        } else if self.is_too_long(after(&account.common, seen)) {
            return Ok(updates::DifferenceTooLong { pts: account.pts() }.into());
        }
        for (pts, &(group, change)) in after(&account.common, seen) {
            match change {
                Change::Posted(id) if group > 0 => {
                    missed.messages.extend(self.world.private_message(self.bot, group, id));
                    missed.users.extend(user(self.world, self.bot, group));
                }
                _ => missed.add(&View::new(self.world, self.bot, group)?, change, pts + account.pts_offset),
            }
        }
        for (_, (group, about, update)) in after(&account.member_updates, request.qts - account.qts_offset) {
            missed.others.push(update.clone());
            missed.mention(&View::new(self.world, self.bot, *group)?, &[*about]);
        }
        // Supergroups are only pointed at, and with their newest position.
        for view in self.world.groups.keys().filter_map(|&id| self.own_group(id).ok()) {
            let is_recent =
                view.group.posts.values().next_back().is_some_and(|post| post.date >= request.date);
            if view.group.kind != Kind::Basic && is_recent {
                let pts = Some(position(view.group.changes.len()));
                missed
                    .others
                    .push(types::UpdateChannelTooLong { channel_id: view.group.bare_id(), pts }.into());
                missed.mention(&view, &[]);
            }
        }
        let Missed { messages: new_messages, others: other_updates, users, chats } = missed;
        Ok(updates::Difference {
            new_messages,
            new_encrypted_messages: vec![],
            other_updates,
            chats,
            users,
            state,
        }
        .into())
    }

    pub(super) fn channel_difference(
        &mut self,
        request: GetChannelDifference,
    ) -> Answer<GetChannelDifference> {
        let view = self.channel(&request.channel)?;
        let (mut missed, mut pts) = (Missed::default(), position(view.group.changes.len()));
        if let Some(refusal) = self.world.failing_differences.get(&view.group.id) {
            return Err(refusal.clone());
        } else if self.is_too_long(after(&view.group.changes, request.pts)) {
            return Ok(too_long(&view).into());
        }
        for (at, &change) in after(&view.group.changes, request.pts).take(request.limit.max(1) as usize) {
            if self.world.sees(self.bot, view.group, change) {
                missed.add(&view, change, at);
            }
            pts = at;
        }
        let Missed { messages: new_messages, others: other_updates, users, chats } = missed;
        let is_final = pts == position(view.group.changes.len());
        Ok(updates::ChannelDifference {
            r#final: is_final,
            pts,
            timeout: is_final.then_some(TIMEOUT),
            new_messages,
            other_updates,
            chats,
            users,
        }
        .into())
    }
}
