//! What holds in one group, once inheritance is worked out.

use std::time::Duration;

use super::{TrustAction, Values, Variants, find, language};
use crate::GroupId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GroupSettings {
    pub language: &'static str,
    pub delete_reported: bool,
    pub discreet: bool,
    pub log_only: bool,
    pub log_channel: Option<GroupId>,
    pub trusted: bool,
    pub min_members: u32,
    pub owner_must_add: bool,
    pub assigned_only: bool,
    pub short_commands: bool,
    pub member_reports: bool,
    pub variants: Variants,
    pub videos: bool,
    pub purge: bool,
    pub reaction_limit: u32,
    pub verbose: bool,
    pub captcha: bool,
    pub captcha_timeout: Duration,
    pub captcha_ban: Duration,
    pub known_spammers: bool,
    pub llm: bool,
    pub established_after: Duration,
    pub voting: bool,
    pub vote_timeout: Duration,
    pub vote_min: u32,
    pub vote_max: u32,
    pub vote_percent: u32,
    pub vote_ban: Duration,
    pub notice_timeout: Duration,
    pub blacklist: bool,
    pub trust_score: bool,
    pub trust_action: TrustAction,
    pub checked_messages: u32,
    pub learn: bool,
    pub read_pictures: bool,
    pub propose: bool,
}

impl GroupSettings {
    pub fn resolve(own: &Values, defaults: &Values, assigned: bool) -> Self {
        let value = |key| value(own, defaults, assigned, key);
        let switch = |key| value(key) == "true";
        let duration = |key| humantime::parse_duration(value(key)).unwrap_or_default();
        let number = |key| value(key).parse().unwrap_or_default();
        Self {
            language: language(value("language")).unwrap_or("en"),
            delete_reported: switch("delete_reported"),
            discreet: switch("discreet"),
            log_only: switch("log_only"),
            log_channel: value("log_channel").parse().ok(),
            trusted: switch("trusted"),
            min_members: number("min_members"),
            owner_must_add: switch("owner_must_add"),
            assigned_only: switch("assigned_only"),
            short_commands: switch("short_commands"),
            member_reports: switch("member_reports"),
            videos: switch("videos"),
            purge: switch("purge"),
            variants: value("variants").parse().unwrap_or_default(),
            reaction_limit: number("reaction_limit"),
            verbose: switch("verbose"),
            captcha: switch("captcha"),
            captcha_timeout: duration("captcha_timeout").max(Duration::from_secs(1)),
            captcha_ban: duration("captcha_ban"),
            known_spammers: switch("known_spammers"),
            llm: switch("llm"),
            established_after: duration("established_after"),
            voting: switch("voting"),
            vote_timeout: duration("vote_timeout"),
            vote_min: number("vote_min"),
            vote_max: number("vote_max"),
            vote_percent: number("vote_percent"),
            vote_ban: duration("vote_ban"),
            notice_timeout: duration("notice_timeout"),
            blacklist: switch("blacklist"),
            trust_score: switch("trust_score"),
            trust_action: value("trust_action").parse().unwrap_or_default(),
            checked_messages: number("checked_messages"),
            learn: switch("learn"),
            read_pictures: switch("read_pictures"),
            propose: switch("propose"),
        }
    }

    /// One bit for each protection that tells newcomers from established members.
    pub fn guards(&self) -> u8 {
        u8::from(self.known_spammers)
            | (u8::from(self.llm) << 1)
            | (u8::from(self.voting) << 2)
            | (u8::from(self.trust_score) << 3)
    }

    /// Anyone can start a group, and every group shares the classifier.
    pub fn teaches(&self) -> bool {
        self.learn && self.trusted
    }

    /// A vote is a message in the group.
    pub fn holds_votes(&self) -> bool {
        self.voting && !self.discreet
    }

    /// A discreet bot challenges only those who ask to join, in private.
    pub fn challenges_joiners(&self) -> bool {
        self.captcha && !self.discreet
    }
}

/// Apart from the rest, which is copied about freely.
pub fn flag_emojis(own: &Values, defaults: &Values) -> Vec<String> {
    value(own, defaults, false, "flag_emojis").split(',').map(Into::into).collect()
}

/// `home_countries` and `country_weights`, as they are stored.
pub fn countries<'a>(own: &'a Values, defaults: &'a Values) -> [&'a str; 2] {
    ["home_countries", "country_weights"].map(|key| value(own, defaults, false, key))
}

pub fn trust_threshold(own: &Values, defaults: &Values) -> u32 {
    value(own, defaults, false, "trust_threshold").parse().unwrap_or_default()
}

/// Whether a setting is on that needs the *Invite users* right.
pub fn needs_invite_right(own: &Values, defaults: &Values) -> bool {
    value(own, defaults, false, "captcha") == "true"
}

fn value<'a>(own: &'a Values, defaults: &'a Values, assigned: bool, key: &str) -> &'a str {
    let inherited = || Some(find(key)?.inherited(defaults, Some(assigned)));
    own.get(key).map(String::as_str).or_else(inherited).unwrap_or_default()
}
