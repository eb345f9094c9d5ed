//! Opens votes, takes their ballots, and carries out what they decide.

use std::time::{Duration, Instant};

use ethos_domain::{
    ActivityKind, Button, Details, GroupId, MessageId, Party, Question, RunLevel, SenderId, Task, Timestamp,
    gate::{Ballot, Vote},
    people::{Flag, FlagState},
};
use ethos_store::Result;

use super::{Moderator, ledger::Case, newcomers::Rank};
use crate::{
    blacklist,
    chat::{Choice, Message, Origin},
    gate,
    protections::{
        Sender,
        voting::{self, Count},
    },
    removals,
    texts::{Language, NotSaved},
};

const HOUR: Duration = Duration::from_secs(3600);
/// A reaction from before an outage is no longer a call for a vote.
const STALE: Duration = Duration::from_secs(15 * 60);

impl Moderator {
    pub(super) async fn on_reaction(
        &self,
        group: GroupId,
        id: MessageId,
        who: SenderId,
        emojis: &[String],
        at: Timestamp,
    ) -> Result<()> {
        let is_voting = self.watching(group).is_some_and(|settings| settings.holds_votes())
            && Timestamp::now().since(at) < STALE;
        if !is_voting
            || !self.cache.is_a_flag(group, emojis)
            || self.reactions.attempt((group, who), Instant::now()).is_err()
        {
            return Ok(());
        }
        let opener = match self.rank(group, who).await? {
            Rank::Established if who.is_person() => Some(who),
            // Admins may open as many as they like.
            Rank::Exempt => None,
            _ => return Ok(()),
        };
        match self.fetch_message(group, id).await {
            Ok(Some(message)) if message.sender.id != who => {
                self.open_vote(&message, opener, format!("Member {who} flagged their message.")).await
            }
            _ => Ok(()),
        }
    }

    /// For a machine's suspicion. The rest of a burst shares the fate of its first message.
    pub(super) async fn put_to_the_vote(&self, message: &Message, reason: String) -> Result<()> {
        if self.cache.settings(message.group.id).discreet {
            return self
                .doubt(
                    &self.case(message, None),
                    format!("{reason} No vote was opened, because the group is discreet."),
                )
                .await;
        }
        let (group, who, mut tx) = (message.group.id, message.sender.id, self.store.begin().await?);
        let is_on_them = |vote: &Vote| (vote.group, vote.suspect.id) == (group, who) && !vote.is_established;
        if tx.open_votes(self.bot).await?.iter().any(is_on_them) {
            tx.keep_trace(group, who, message.id).await?;
            return tx.commit().await;
        }
        drop(tx);
        self.open_vote(message, None, reason).await
    }

    async fn open_vote(&self, message: &Message, opener: Option<SenderId>, reason: String) -> Result<()> {
        let (case, settings, now) =
            (self.case(message, None), self.cache.settings(message.group.id), Timestamp::now());
        let (group, rank) = (case.group, self.rank(case.group, case.subject.id).await?);
        if message.origin == Origin::LinkedChannel || matches!(rank, Rank::Exempt | Rank::Unknown(_)) {
            return Ok(());
        }
        let counted = self.chat.facts(group).await.ok().and_then(|facts| facts.members);
        let members = counted.or(self.cache.group(group).and_then(|state| state.members));
        let quorum = voting::quorum(members.unwrap_or(u64::from(u32::MAX)), &settings);

        let mut tx = self.store.begin().await?;
        let mut open = tx.open_votes(self.bot).await?;
        open.retain(|vote| vote.group == group);
        let is_over_the_limit = match opener {
            Some(opener) => tx.count_votes_opened_by(opener, now - HOUR).await? >= voting::OPENED_AN_HOUR,
            None => false,
        };
        // A message that is edited after its vote is another message.
        let text = ethos_matcher::md5(message.words().as_bytes());
        if open.iter().any(|vote| vote.message == message.id)
            || !tx.claim(&self.claim(&format!("vote {text}"), message)).await?
        {
            return Ok(());
        }
        if is_over_the_limit || open.len() >= voting::OPEN_IN_A_GROUP {
            drop(tx);
            let limit = if is_over_the_limit {
                "they have opened too many in the last hour"
            } else {
                "too many are open there"
            };
            return self.doubt(&case, format!("{reason} No vote was opened, because {limit}.")).await;
        }
        if settings.log_only {
            self.log(&mut tx, ActivityKind::LogOnly, &case, format!("{reason} Would open a vote.")).await?;
            return tx.commit().await;
        }
        let activity = self
            .log(&mut tx, ActivityKind::Vote, &case, format!("{reason} A vote is open, and needs {quorum}."))
            .await?;
        let (prompt, language) = (tx.insert_prompt(self.bot, group, None, 0).await?, self.language(group));
        let vote = Vote {
            id: 0,
            bot: self.bot,
            group,
            message: message.id,
            topic: message.topic,
            suspect: message.sender.clone(),
            is_established: rank == Rank::Established,
            opener,
            quorum,
            opened_at: now,
            deadline: now + settings.vote_timeout,
            is_open: true,
            prompt,
            activity,
        };
        tx.insert_vote(&vote).await?;
        let text = language
            .fill("vote-question", &[("quorum", &quorum), ("time", &language.time(settings.vote_timeout))]);
        let button =
            |(key, place)| Button { text: language.say(key), data: Choice { prompt, place }.to_string() };
        let buttons = vec![[("vote-spam", 0), ("vote-not-spam", 1)].map(button).into()];
        let question = Question {
            prompt,
            text,
            buttons,
            reply_to: Some(message.id),
            topic: message.topic,
            ..Question::default()
        };
        self.enqueue(&mut tx, &case, activity, Task::Ask(question)).await?;
        tx.commit().await
    }

    /// Returns the key of what to tell the voter.
    pub(super) async fn on_ballot(&self, vote: Vote, voter: SenderId, is_spam: bool) -> Result<&'static str> {
        let is_admin = match voter == vote.suspect.id {
            true => return Ok("vote-own-message"),
            false => match self.rank(vote.group, voter).await? {
                Rank::Exempt => true,
                Rank::Established => false,
                Rank::New(_) => return Ok("vote-too-new"),
                Rank::Unknown(_) => return Ok("try-again"),
            },
        };
        let mut tx = self.store.begin().await?;
        // The bot may be behind, so a ballot counts for as long as the vote has not been closed.
        let is_open = tx.vote_asked_by(vote.prompt).await?.is_some_and(|vote| vote.is_open);
        if !is_open || voting::count(&tx.ballots(vote.id).await?, vote.quorum).is_spam.is_some() {
            return Ok("vote-closed");
        }
        let is_first = tx.cast(vote.id, Ballot { voter, is_spam, is_admin }).await?;
        tx.commit().await?;
        self.ballots_cast.notify_one();
        Ok(if is_first { "vote-counted" } else { "vote-already" })
    }

    /// Ends the votes that are decided or out of time. The ballots are stored first, so a crash loses none.
    pub(super) async fn tend_votes(&self) -> Result<()> {
        crate::clock::nap(Duration::from_millis(500), self.ballots_cast.notified()).await;
        let tend = async |vote: Vote| {
            let (settings, count) = (
                self.cache.settings(vote.group),
                voting::count(&self.store.ballots(vote.id).await?, vote.quorum),
            );
            let is_watching = self.cache.bot(self.bot).is_some_and(|bot| bot.run_level == RunLevel::Watch);
            if !settings.holds_votes() || settings.log_only || !is_watching {
                return self.cancel(vote, "voting is no longer in force there").await;
            }
            match count.is_spam {
                Some(true) => self.convict(vote, count).await,
                None if Timestamp::now() < vote.deadline || !self.chat.is_caught_up().await => Ok(()),
                _ => self.acquit(vote, count).await,
            }
        };
        futures::future::join_all(self.store.open_votes(self.bot).await?.into_iter().map(tend))
            .await
            .into_iter()
            .collect()
    }

    async fn cancel(&self, vote: Vote, why: &str) -> Result<()> {
        let mut tx = self.store.begin().await?;
        gate::cancel(&mut tx, &self.name(), vote, why).await?;
        tx.commit().await
    }

    async fn convict(&self, vote: Vote, count: Count) -> Result<()> {
        if self.stalled_verdicts.is_spent(&vote.id, Instant::now()) {
            return Ok(());
        }
        match self.identify_once(vote.group, vote.suspect.id).await {
            Ok(Sender::Other) => {}
            Err(error) if error.may_pass() && Timestamp::now() < vote.deadline + HOUR => {
                let _ = self.stalled_verdicts.attempt(vote.id, Instant::now());
                return Ok(());
            }
            _ => return self.cancel(vote, "they are, or may be, an admin").await,
        }
        let mut decision = voting::decide(&vote, count, self.cache.settings(vote.group).vote_ban);
        let post = self.fetch_message(vote.group, vote.message).await.ok().flatten();
        if vote.is_established && post.as_ref().is_some_and(Message::is_guests_answer) {
            decision = decision.sparing_summoner();
        }
        // The picture is fetched before the post goes.
        let fetched = match &post {
            Some(post) => {
                self.recall_album(post, true).await;
                self.picture_in(post.clone()).await
            }
            None => Err(NotSaved::MessageGone),
        };
        let _turn = self.cache.turn_to_file().await?;
        let (reported, mut case, mut tx) =
            (self.situate(fetched).await?, case_of(&vote), self.store.begin().await?);
        if !tx.close_vote(vote.id).await? {
            return Ok(());
        }
        if let Ok(reported) = reported {
            let reporter = Party { id: self.bot.into(), name: self.name() };
            let details = Details { description: Details::USER_SUBMISSION.into(), ..Details::default() };
            let filed = self.file(&mut tx, reported, reporter, Some("(voted spam)".into()), details).await?;
            case.picture = filed.picture().map(|picture| picture.id);
        }
        let activity =
            self.log(&mut tx, ActivityKind::Vote, &case, outcome(Language::ENGLISH, count)).await?;
        self.catch(&mut tx, &case, decision, post.as_ref()).await?;
        gate::close(&mut tx, vote.prompt).await?;
        self.enqueue(&mut tx, &case, activity, self.notice(&vote, count)).await?;
        tx.commit().await
    }

    /// For a verdict of not spam, and for none.
    async fn acquit(&self, vote: Vote, count: Count) -> Result<()> {
        let (case, mut tx) = (case_of(&vote), self.store.begin().await?);
        if !tx.close_vote(vote.id).await? {
            return Ok(());
        }
        let activity =
            self.log(&mut tx, ActivityKind::Vote, &case, outcome(Language::ENGLISH, count)).await?;
        gate::close(&mut tx, vote.prompt).await?;
        if count.is_spam.is_some() {
            self.enqueue(&mut tx, &case, activity, self.notice(&vote, count)).await?;
            // The members have overruled the score.
            let is_refuted = |flag: &Flag| flag.is_on_message(vote.group, vote.message);
            if tx.set_flag_state(vote.suspect.id, is_refuted, FlagState::Discounted).await? > 0 {
                blacklist::recompute(&mut tx, &self.name(), vote.suspect.id).await?;
            }
        }
        if let Some(entry) = tx.activity_entry(activity).await? {
            removals::tell_log_channel(&mut tx, self.bot, &entry, |language| outcome(language, count))
                .await?;
        }
        tx.commit().await
    }

    fn notice(&self, vote: &Vote, count: Count) -> Task {
        let lifetime = Some(self.cache.settings(vote.group).notice_timeout.as_secs());
        Task::Say {
            text: outcome(self.language(vote.group), count),
            reply_to: None,
            topic: vote.topic,
            lifetime,
        }
    }
}

fn outcome(language: Language, Count { spam, ham, is_spam, is_by_admin }: Count) -> String {
    let key = match (is_spam, is_by_admin) {
        (Some(true), true) => "vote-admin-spam",
        (Some(false), true) => "vote-admin-not-spam",
        (Some(true), false) => "vote-ended-spam",
        (Some(false), false) => "vote-ended-not-spam",
        (None, _) => "vote-ended-undecided",
    };
    language.fill(key, &[("spam", &spam), ("ham", &ham)])
}

fn case_of(vote: &Vote) -> Case {
    Case {
        topic: vote.topic,
        ..Case::new(vote.group, vote.suspect.clone(), Timestamp::now(), format!("vote/{}", vote.id))
    }
}
