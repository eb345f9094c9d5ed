//! The bots and their groups, and the choice of which bot acts where.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use ethos_domain::{
    Bot, BotId, Connection, GroupId, Rights, RunLevel, SenderId, Timestamp,
    settings::{self, GroupSettings, Values},
};
use ethos_store::GroupState;

use super::Cache;

#[derive(Default)]
pub struct Directory {
    pub bots: HashMap<BotId, Bot>,
    pub groups: HashMap<GroupId, Arc<GroupState>>,
    pub defaults: Values,
    pub blacklist: HashSet<SenderId>,
}

impl Cache {
    pub fn bots(&self) -> Vec<Bot> {
        self.directory.read().bots.values().cloned().collect()
    }

    /// Every known group, with the settings that hold there.
    pub fn groups(&self) -> Vec<(Arc<GroupState>, GroupSettings)> {
        let directory = self.directory.read();
        let current = directory.groups.values().filter(|state| state.migrated_to.is_none());
        current.map(|state| (Arc::clone(state), state.settings(&directory.defaults))).collect()
    }

    pub(crate) fn bot(&self, id: BotId) -> Option<Bot> {
        self.directory.read().bots.get(&id).cloned()
    }

    pub(crate) fn group(&self, id: GroupId) -> Option<Arc<GroupState>> {
        self.directory.read().groups.get(&id).cloned()
    }

    pub(crate) fn rights(&self, bot: BotId, group: GroupId) -> Rights {
        let membership = |state: Arc<GroupState>| state.bots.iter().find(|m| m.bot == bot).map(|m| m.rights);
        self.group(group).and_then(membership).unwrap_or_default()
    }

    /// When Ethos banned this person from the group, if it keeps that ban itself.
    pub(crate) fn banned_since(&self, group: GroupId, person: SenderId) -> Option<Timestamp> {
        self.group(group)?.standing_bans.get(&person).copied()
    }

    pub fn count_blacklisted(&self) -> usize {
        self.directory.read().blacklist.len()
    }

    pub fn is_blacklisted(&self, who: SenderId) -> bool {
        self.directory.read().blacklist.contains(&who)
    }

    pub fn settings(&self, id: GroupId) -> GroupSettings {
        self.settings_or_defaults(Some(id))
    }

    pub(crate) fn settings_or_defaults(&self, id: Option<GroupId>) -> GroupSettings {
        let directory = self.directory.read();
        match id.and_then(|id| directory.groups.get(&id)) {
            Some(state) => state.settings(&directory.defaults),
            None => {
                let inherited = GroupSettings::resolve(&Values::new(), &directory.defaults, false);
                GroupSettings {
                    trusted: inherited.trusted && !id.is_some_and(GroupId::is_client),
                    ..inherited
                }
            }
        }
    }

    /// Whether any of these reactions opens a vote there. An app may or may not mark one as an emoji.
    pub(crate) fn is_a_flag(&self, id: GroupId, emojis: &[String]) -> bool {
        let flags =
            self.group(id).map(|state| settings::flag_emojis(&state.values, &self.directory.read().defaults));
        let bare = |emoji: &String| emoji.replace('\u{fe0f}', "");
        flags.iter().flatten().any(|flag| emojis.iter().any(|emoji| bare(emoji) == bare(flag)))
    }

    /// Whether `bot` is the one to act in a group, among our bots there at `level` or above. The
    /// choice rests on stored facts alone, so every bot makes the same one.
    pub(crate) fn is_chosen(&self, bot: BotId, group: GroupId, level: RunLevel) -> bool {
        let directory = self.directory.read();
        let members = directory.groups.get(&group).map_or(&[][..], |state| &state.bots);
        let rank = |id: BotId| {
            let bot = directory.bots.get(&id).filter(|bot| bot.runs_here() && bot.run_level >= level)?;
            let rights = members.iter().find(|member| member.bot == id).map(|member| member.rights)?;
            let works = bot.connection == Connection::Online;
            Some((works, rights.presence, rights.delete, rights.ban, bot.run_level, std::cmp::Reverse(id)))
        };
        let may_act = directory.bots.get(&bot).is_some_and(|bot| bot.runs_here() && bot.run_level >= level);
        let mut others = members.iter().filter(|other| other.bot != bot && other.rights.is_present());
        may_act && others.all(|other| rank(other.bot) <= rank(bot))
    }
}
