//! What the bots would decide about a post that is only described to them. It runs the bots' own list.

use ethos_domain::{
    BotId, Group, GroupId, MessageId, Party, Powers, Rights, RunLevel, SenderId, ShownAs, Timestamp,
    settings::GroupSettings,
};

use crate::{
    case::Case,
    chat::{Attachment, Message, Standing, Tenure},
    effects::{Decision, Effect},
    facts::{Comparison, Enforced, Fact, Facts, Need},
    log_only::hold_back,
    protections::{PROTECTIONS, answer_at_once},
    situation::{Duty, Occasion, Situation},
};

const SUPERGROUP: GroupId = GroupId(-1_000_000_000_001);

pub struct Rehearsal<'a> {
    pub settings: &'a GroupSettings,
    pub is_by_an_admin: bool,
    pub now: Timestamp,
}

pub struct Rehearsed {
    pub decision: Decision,
    /// The group only logs.
    pub is_held_back: bool,
}

impl Rehearsed {
    pub fn deletes(&self) -> bool {
        !self.is_held_back && self.decision.touches_anything()
    }
}

impl Rehearsal<'_> {
    pub fn of_picture(&self, picture: Comparison) -> Option<Rehearsed> {
        self.run(Some(picture), false)
    }

    pub fn of_blacklisted_sender(&self) -> Option<Rehearsed> {
        self.run(None, true)
    }

    /// A protection that needs what only a real group could tell is passed over.
    fn run(&self, picture: Option<Comparison>, is_blacklisted: bool) -> Option<Rehearsed> {
        let (bot, settings, now) = (BotId(0), self.settings, self.now);
        let mut post = Message::empty(
            Group::unknown(SUPERGROUP),
            MessageId(1),
            Party { id: SenderId(1), name: String::new() },
            now,
        );
        post.pictures.extend(picture.is_some().then(|| Attachment::unnamed(ShownAs::Itself, now)));
        let duty = Duty {
            bot,
            run_level: RunLevel::Watch,
            is_active: true,
            rights: Rights::default(),
            obeys: true,
            checks_pictures: true,
            watches_people: true,
        };
        let (occasion, case, facts) = (Occasion::Post(&post), &Case::of_post(bot, &post), &Facts::default());
        let at = Situation { occasion, case, settings, duty, is_blacklisted, is_suspect: false, now, facts };

        let decided = PROTECTIONS.iter().filter_map(|protection| {
            answer_at_once(at, |need| self.find(need, picture.as_ref()), |at| protection.decide(at)).ok()
        });
        let effects: Vec<_> = decided.flatten().collect();
        let decision = first_decision(&effects)?.clone();
        Some(Rehearsed { decision, is_held_back: first_decision(&hold_back(effects, settings)).is_none() })
    }

    fn find(&self, need: &Need, picture: Option<&Comparison>) -> Option<Fact> {
        let standing = if self.is_by_an_admin { Standing::Admin } else { Standing::Member };
        Some(match (need, picture) {
            (Need::Picture(_), Some(picture)) => Fact::Picture(picture.clone()),
            (Need::LiveAction(_), Some(Comparison::Listed { action, .. })) => Fact::LiveAction(Some(*action)),
            (Need::Tenure(_), _) => Fact::Tenure(Ok(Tenure {
                name: String::new(),
                standing,
                is_owner: false,
                is_in_group: true,
                joined_at: None,
                powers: Powers::NONE,
            })),
            (Need::BlacklistedSince, _) => Fact::BlacklistedSince(Some(self.now)),
            (Need::Enforced, _) => Fact::Enforced(Enforced::default()),
            (Need::Challenge(_), _) => Fact::Challenge(None),
            (Need::IsExempt(_), _) => Fact::IsExempt(false),
            (Need::FollowsAFeed(_), _) => Fact::FollowsAFeed(false),
            (Need::HasJustJoined, _) => Fact::HasJustJoined(false),
            (Need::IsFirst(_), _) => Fact::IsFirst(true),
            (Need::Turn(_), _) => Fact::Turn(()),
            _ => return None,
        })
    }
}

fn first_decision(effects: &[Effect]) -> Option<&Decision> {
    effects.iter().find_map(|effect| match effect {
        Effect::Decide(decision) => Some(decision),
        Effect::Concerning(_, effects) | Effect::Touch { effects, .. } => first_decision(effects),
        _ => None,
    })
}
