//! A post may be a command, and the protections are shown what is new in it: all of it, or what an edit has brought.

use std::sync::Arc;

use ethos_domain::{Cleanup, Timestamp, commands::Invocation};
use ethos_rules::{Case, Occasion, Track};
use ethos_store::{Poster, Result, SentMessage};

use super::faults::panic_if_asked;
use crate::{
    census::Census,
    chat::{Message, Origin, patiently},
    commands::Commands,
    context::Context,
    engine::Engine,
    groups::Groups,
    turns::Place,
};

pub struct Posts {
    pub context: Context,
    pub engine: Arc<Engine>,
    pub groups: Arc<Groups>,
    pub census: Arc<Census>,
    pub commands: Arc<Commands>,
}

impl Posts {
    /// Thousands of these can be waiting, so their rarer branches are boxed.
    pub async fn take(&self, post: &Message, is_late_part: bool, place: Option<Place>) -> Result<()> {
        panic_if_asked(post);
        self.groups.notice_group(&post.group).await?;
        if self.context.directory().current_id(post.group.id) != post.group.id {
            return Ok(());
        }
        // A command in a caption must not shield its picture, nor the other way round.
        let command = async {
            match Invocation::parse(&post.text).filter(|_| post.origin == Origin::Written) {
                Some(invocation) => Box::pin(self.commands.obey(post, invocation)).await,
                None => Ok(()),
            }
        };
        let (checked, obeyed) = futures::join!(self.check(post, is_late_part, place), command);
        checked.and(obeyed).and(self.groups.notice_topic(post).await)
    }

    async fn check(&self, post: &Message, is_late_part: bool, place: Option<Place>) -> Result<()> {
        if !post.is_edit {
            self.census.meet(post.group.id, post.sender.id);
        }
        let (duty, is_recent) =
            (self.context.duty(post.group.id), Timestamp::now().since(post.changed_at()) < Cleanup::REACH);
        if !is_recent || !duty.checks_pictures {
            return Ok(());
        }
        if duty.watches_people && !post.is_edit && post.sender.id != post.group.id.into() {
            let poster = Poster::new(post.sender.id, post.group.id, self.context.bot);
            self.context.cache.sent.note(poster, SentMessage { id: post.id, at: post.sent_at });
        }
        if post.is_edit || post.is_cut_short {
            return Box::pin(self.check_changes(post, is_late_part, place)).await;
        }
        self.check_news(post, is_late_part, place).await
    }

    async fn check_changes(&self, post: &Message, is_late_part: bool, place: Option<Place>) -> Result<()> {
        let Context { bot, chat, store, cache } = &self.context;
        let whole = match post.is_cut_short {
            true => patiently(|| chat.message(post.group.id, post.id)).await.ok().flatten(),
            false => None,
        };
        let whole = whole.map(|whole| Message { is_edit: post.is_edit, ..whole });
        let post = whole.as_ref().unwrap_or(post);
        if !post.is_edit {
            self.check_news(post, is_late_part, place).await?;
        } else if let Some(news) = cache.versions.news_in(store, *bot, post).await? {
            self.check_news(&news, is_late_part, place).await?;
        }
        // Only now, or an edit that is sent again after a fault would look like no change.
        cache.versions.note(*bot, post);
        Ok(())
    }

    async fn check_news(&self, news: &Message, is_late_part: bool, place: Option<Place>) -> Result<()> {
        if self.context.duty(news.group.id).watches_people {
            self.census.note(news.group.id, &news.sender);
        }
        let case = Case::of_post(self.context.bot, news);
        let inquire = || self.engine.inquire(Occasion::Post(news), &case);
        let pictures = async {
            inquire().late_part(is_late_part).run_on(Track::Pictures).await?;
            let cache = &self.context.cache;
            if !news.pictures.is_empty()
                && (cache.spread.is_on() || cache.settings(news.group.id).read_pictures)
            {
                Box::pin(async { inquire().run_on(Track::Proposals).await }).await?;
            }
            Ok(())
        };
        let sender = inquire().in_place(place).run_on(Track::Sender);
        let videos = async {
            let has_files = news.pictures.iter().any(|picture| picture.largest.is_as_uploaded());
            if has_files {
                Box::pin(async { inquire().run_on(Track::Videos).await.map(drop) }).await
            } else {
                Ok(())
            }
        };
        let (pictures, sender, videos) = futures::join!(pictures, sender, videos);
        sender.and(pictures).and(videos)
    }
}
