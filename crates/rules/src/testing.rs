//! What the tables of cases are made of.

use std::time::Duration;

use ethos_domain::{
    Action, BotId, Group, GroupId, MessageId, Party, Powers, Restriction, Rights, RunLevel, SenderId,
    ShownAs, Timestamp,
    gate::{Challenge, ChallengeState, Newcomer, Vote},
    settings::{Assignment, GroupSettings, Values},
};

use crate::{
    Case, Duty, Effect, EventKey, Flow, Occasion, Protection, Situation,
    chat::{Attachment, ChatError, File, GroupFacts, Join, Message, Standing, Tenure},
    facts::{Asking, Enforced, Fact, Facts, Need},
    log_only::hold_back,
    protections::answer_at_once,
};

pub const NOW: Timestamp = Timestamp(1_800_000_000_000);
pub const DAY: u64 = 24 * 3600;
pub const GROUP: GroupId = GroupId(-1_000_000_000_001);
pub const BOT: BotId = BotId(2);
pub const WHO: SenderId = SenderId(5);

/// A group with some settings, and the facts that differ from the usual.
pub struct Scene {
    settings: GroupSettings,
    facts: Vec<Fact>,
    spent_limit: Option<&'static str>,
}

impl Scene {
    pub fn new(assignments: &str) -> Self {
        Self { settings: settings(assignments), facts: Vec::new(), spent_limit: None }
    }

    /// Each answers every need of its kind.
    pub fn knowing(self, facts: impl IntoIterator<Item = Fact>) -> Self {
        Self { facts: facts.into_iter().collect(), ..self }
    }

    pub fn past_limit(self, spent_limit: Option<&'static str>) -> Self {
        Self { spent_limit, ..self }
    }

    pub fn ask<T>(&self, occasion: Occasion<'_>, question: impl Fn(&Situation<'_>) -> Asking<T>) -> T {
        let case = match occasion {
            Occasion::Post(post) => Case::of_post(BOT, post),
            Occasion::Join(join) => Case::of_join(BOT, join),
            _ => Case::new(GROUP, party(), NOW, EventKey::Request(GROUP, WHO, NOW)),
        };
        let duty = Duty {
            bot: BOT,
            run_level: RunLevel::Watch,
            is_active: true,
            rights: Rights::ALL,
            obeys: true,
            checks_pictures: true,
            watches_people: true,
        };
        let is_blacklisted = self.facts.iter().any(|fact| matches!(fact, Fact::BlacklistedSince(Some(_))));
        let at = Situation {
            occasion,
            case: &case,
            settings: &self.settings,
            duty,
            is_blacklisted,
            is_suspect: false,
            now: NOW,
            facts: &Facts::default(),
        };
        let find = |need: &Need| match need {
            Need::IsWithin(limit, ..) => Some(Fact::IsWithin(self.spent_limit != Some(limit.name))),
            _ => self.facts.iter().cloned().chain(usual_facts()).find(|fact| need.is_answered_by(fact)),
        };
        answer_at_once(at, find, question).unwrap()
    }

    /// In order: the jobs, the kinds of the other entries in the log, and what it says to later protections.
    pub fn deeds(&self, protection: &dyn Protection, occasion: Occasion<'_>) -> String {
        self.words_for(self.ask(occasion, |at| protection.decide(at)))
    }

    pub fn words_for(&self, effects: Vec<Effect>) -> String {
        let effects = hold_back(effects, &self.settings);
        let words = |effect| match effect {
            Effect::Decide(decision) if !decision.touches_anything() => vec!["sighting"],
            Effect::Decide(decision) => {
                let sanction = decision.sanction.map(|sanction| sanction.task(WHO).summary());
                decision.delete.first().map(|_| "delete").into_iter().chain(sanction).collect()
            }
            Effect::Log(kind, _) => vec![kind.as_str()],
            Effect::Do(task) | Effect::DoLater(task) => vec![task.summary()],
            Effect::Enqueue(order) => vec![order.task.summary()],
            Effect::KeepExhibit { thumbnail: Some(_), .. } => vec!["exhibit with thumbnail"],
            Effect::KeepExhibit { .. } => vec!["exhibit"],
            Effect::Teach { is_spam, .. } => vec![if is_spam { "teach spam" } else { "teach innocent" }],
            Effect::CountAgainstFeed => vec!["count against the feed"],
            Effect::PassNewcomer => vec!["pass"],
            Effect::UndoBan => vec!["undo"],
            Effect::SetExempt(true) => vec!["exempt"],
            Effect::BeginChallenge { .. } => vec!["begin"],
            Effect::OpenVote { .. } => vec!["open"],
            Effect::Flow(Flow::Stop) => vec!["stop"],
            Effect::Flow(Flow::Suspect) => vec!["suspect"],
            _ => Vec::new(),
        };
        flatten(effects).into_iter().flat_map(words).collect::<Vec<_>>().join(", ")
    }
}

/// Of a member who has just joined, and has no history.
fn usual_facts() -> Vec<Fact> {
    let group =
        GroupFacts { group: Group::unknown(GROUP), linked_channel: None, members: Some(40), migration: None };
    vec![
        member_for(9),
        Fact::Group(Ok(group)),
        Fact::Members(Some(40)),
        Fact::GuardedSince(ago(DAY)),
        Fact::IsExempt(false),
        Fact::FollowsAFeed(false),
        Fact::HasJustJoined(false),
        Fact::Turn(()),
        Fact::WasJudged(false),
        Fact::ClaimedAt(None),
        Fact::Enforced(Enforced::default()),
        Fact::Newcomer(Newcomer::default()),
        Fact::Challenge(None),
        Fact::Lock(()),
        Fact::ArePressesIn(true),
        Fact::IsFirst(true),
        Fact::WasReleased(false),
        Fact::LiveAction(Some(Action::Ban)),
        Fact::OpenVotes(Vec::new()),
    ]
}

pub fn flatten(effects: Vec<Effect>) -> Vec<Effect> {
    let inner =
        |effect| if let Effect::Concerning(_, inner) = effect { flatten(inner) } else { vec![effect] };
    effects.into_iter().flat_map(inner).collect()
}

/// Takes `KEY=VALUE`s separated by spaces.
pub fn settings(assignments: &str) -> GroupSettings {
    let given = assignments.split_whitespace().map(|text| text.parse::<Assignment>().unwrap());
    GroupSettings::resolve(
        &given.map(|given| (given.setting.key.into(), given.value.unwrap())).collect(),
        &Values::new(),
        true,
    )
}

pub fn ago(seconds: u64) -> Timestamp {
    NOW - Duration::from_secs(seconds)
}

pub fn party() -> Party {
    Party { id: WHO, name: "Member".into() }
}

pub fn tenure() -> Tenure {
    Tenure {
        name: party().name,
        standing: Standing::Member,
        is_owner: false,
        is_in_group: true,
        joined_at: None,
        powers: Powers::NONE,
    }
}

pub fn member_for(seconds: u64) -> Fact {
    Fact::Tenure(Ok(Tenure { joined_at: Some(ago(seconds)), ..tenure() }))
}

pub fn admin() -> Fact {
    Fact::Tenure(Ok(Tenure { standing: Standing::Admin, powers: Powers::ALL, ..tenure() }))
}

pub fn stranger() -> Fact {
    Fact::Tenure(Ok(Tenure { standing: Standing::Absent, is_in_group: false, ..tenure() }))
}

pub fn banned() -> Fact {
    Fact::Tenure(Ok(Tenure {
        standing: Standing::Restricted(Restriction::ban(None), BOT.into()),
        is_in_group: false,
        ..tenure()
    }))
}

pub fn unknown() -> Fact {
    Fact::Tenure(Err(ChatError::Unavailable("No answer.".into())))
}

pub fn message(text: &str) -> Message {
    Message { text: text.into(), ..Message::empty(Group::unknown(GROUP), MessageId(9), party(), NOW) }
}

pub fn photo(id: i64) -> Attachment {
    Attachment {
        largest: File { id, is_photo: true, ..File::default() },
        ..Attachment::unnamed(ShownAs::Itself, NOW)
    }
}

pub fn join() -> Join {
    Join {
        group: GROUP,
        who: party(),
        added_by: None,
        is_approved: false,
        at: NOW,
        notice: "update 1".into(),
    }
}

pub fn challenge() -> Challenge {
    Challenge {
        id: 1,
        bot: BOT,
        group: GROUP,
        who: party(),
        is_request: false,
        state: ChallengeState::Waiting,
        activity: 1,
        prompt: None,
        joined_at: NOW,
        deadline: None,
        muted_until: None,
        was_muted_until: None,
        is_muted: false,
        has_entered: false,
    }
}

pub fn vote() -> Vote {
    Vote {
        id: 1,
        bot: BOT,
        group: GROUP,
        message: MessageId(9),
        topic: None,
        suspect: party(),
        is_established: false,
        opener: None,
        quorum: 2,
        opened_at: NOW,
        deadline: NOW + Duration::from_secs(300),
        is_open: true,
        prompt: 1,
        activity: 1,
    }
}
