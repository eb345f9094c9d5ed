//! Review, as messages to one operator.

use ethos_domain::{
    Action, Button, Card, Cleanup, OperatorChat, Picture, Report,
    buttons::{ButtonData, ReviewStep},
    shortened,
};
use ethos_store::{Result, Store};

use crate::{
    Cache, illustrations,
    texts::{Language, one_line},
};

/// These keep a card within a picture's caption.
const NAME_SHOWN: usize = 50;
const REASON_SHOWN: usize = 150;
const DESCRIPTION_SHOWN: usize = 120;

pub struct ReviewCards<'a> {
    store: &'a Store,
    cache: &'a Cache,
    may_review: bool,
    pub language: Language,
}

impl<'a> ReviewCards<'a> {
    pub fn new(store: &'a Store, cache: &'a Cache, chat: &OperatorChat) -> Self {
        let language = Language::of(cache.directory.settings_or_defaults(None).language);
        Self { store, cache, may_review: chat.may_review(), language }
    }

    /// A pending picture, with what approving it would remove.
    pub async fn of(&self, picture: &Picture, report: Option<&Report>) -> Result<Card> {
        let (language, id, short) =
            (self.language, picture.id, |name: String| one_line(&shortened(&name, NAME_SHOWN)));
        let proposal = self.store.proposals(&[id]).await?.remove(&id);
        let heading = match report {
            Some(Report { group, command: None, .. }) if let Some(proposal) = proposal => {
                let (group, reason) =
                    (short(group.name()), one_line(&shortened(&proposal.reason, REASON_SHOWN)));
                language.fill("review-proposed", &[("group", &group), ("picture", &id), ("reason", &reason)])
            }
            Some(Report { reporter, group, .. }) => {
                let (reporter, group) = (short(reporter.to_string()), short(group.name()));
                language
                    .fill("review-reported", &[("reporter", &reporter), ("group", &group), ("picture", &id)])
            }
            None => language.fill("review-waiting", &[("picture", &id)]),
        };
        let reach = match self.store.reach(&[id]).await?.get(&id) {
            Some(reach) => language.fill(
                "review-reach",
                &[("posts", &reach.posts), ("groups", &reach.groups), ("reworkings", &reach.reworkings)],
            ),
            None => language.say("review-reach-unknown"),
        };
        let is_shown = illustrations::may_show(self.store, self.cache, picture).await?;
        let lines = [
            Some(heading),
            Some(language.record(picture, DESCRIPTION_SHOWN)),
            (!is_shown).then(|| language.say("review-hidden")),
            Some(reach),
            self.may_review.then(|| language.say("review-when-not")),
        ];
        let text = lines.into_iter().flatten().collect::<Vec<_>>().join("\n\n");
        let rows = [&[ReviewStep::Approve, ReviewStep::Reject][..], &[ReviewStep::ApproveWithReworkings]];
        Ok(Card { picture: Some(id), ..Card::new(text, self.rows(picture, &rows)) })
    }

    /// The head of Review's queue.
    pub async fn next(&self) -> Result<Card> {
        let is_trusted = |group| self.cache.settings(group).trusted;
        match self.store.review_queue(is_trusted, 1).await?.first() {
            Some(picture) if self.store.count_waiting_for_review().await? > 0 => {
                let reports =
                    self.store.reports(&[picture.id]).await?.remove(&picture.id).unwrap_or_default();
                self.of(picture, reports.last()).await
            }
            _ => Ok(Card::new(self.language.say("review-empty"), Vec::new())),
        }
    }

    pub async fn summary(&self, reports: usize) -> Result<Card> {
        let waiting = self.store.count_waiting_for_review().await?;
        let text = self.language.fill("review-burst", &[("count", &reports), ("waiting", &waiting)]);
        Ok(Card::new(text, self.way_on().await?))
    }

    /// A clean-up so large that it waits for their word.
    pub async fn held(&self, picture: &Picture, punish: bool) -> Result<Card> {
        let reach = self.store.cleanup_reach(&[picture.id]).await?.remove(&picture.id).unwrap_or_default();
        let text = self
            .language
            .fill("review-held", &[("picture", &picture.id), ("count", &reach.affected(punish))]);
        let rows = [&[ReviewStep::DeletePosts, ReviewStep::LeavePosts][..], &[ReviewStep::TakeBack]];
        Ok(Card { picture: Some(picture.id), ..Card::new(text, self.rows(picture, &rows)) })
    }

    /// What has come of a press. `picture` is as it is afterwards.
    pub async fn after(&self, step: ReviewStep, picture: &Picture) -> Result<Card> {
        let (key, rows): (_, &[&[_]]) = match step {
            ReviewStep::Reject => ("review-rejected", &[]),
            ReviewStep::TakeBack => ("review-taken-back", &[]),
            ReviewStep::LeavePosts => ("review-posts-left", &[]),
            ReviewStep::DeletePosts => ("review-confirmed", &[]),
            _ if picture.details.action == Action::Nothing => ("review-approved-counted", &[]),
            _ => ("review-approved", &[&[ReviewStep::TakeBack], &[ReviewStep::LeavePosts]]),
        };
        let text = self
            .language
            .fill(key, &[("picture", &picture.id), ("time", &self.language.time(Cleanup::DELAY))]);
        Ok(Card::new(text, [self.rows(picture, rows), self.way_on().await?].concat()))
    }

    async fn way_on(&self) -> Result<Vec<Vec<Button>>> {
        let has_more = self.may_review && self.store.count_waiting_for_review().await? > 0;
        Ok(has_more
            .then(|| vec![ButtonData::ReviewNext.labelled(self.language.say("review-next"))])
            .into_iter()
            .collect())
    }

    fn rows(&self, picture: &Picture, rows: &[&[ReviewStep]]) -> Vec<Vec<Button>> {
        let button = |step: &ReviewStep| {
            ButtonData::Review(picture.id, picture.revision, *step)
                .labelled(self.language.say(&format!("review-{step}")))
        };
        rows.iter().filter(|_| self.may_review).map(|row| row.iter().map(button).collect()).collect()
    }
}
