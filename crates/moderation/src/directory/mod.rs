//! The bots and their groups, and the choice of which bot acts where.

mod changes;

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use ethos_domain::{
    Bot, BotId, Connection, GroupId, GroupKind, Membership, PictureId, Rights, RunLevel, SenderId, Timestamp,
    settings::{self, GroupSettings, Values},
};
use ethos_rules::Duty;
use ethos_store::{GroupState, Hold};
use parking_lot::RwLock;

use self::changes::Changes;
pub use self::changes::{Changed, Seen};

#[derive(Default)]
pub struct Directory(RwLock<Entries>);

#[derive(Default)]
struct Entries {
    bots: HashMap<BotId, Bot>,
    groups: HashMap<GroupId, (Arc<GroupState>, GroupSettings)>,
    defaults: Values,
    blacklist: HashSet<SenderId>,
    /// The few groups that are abandoned, hold pictures or name a log channel, so that nobody need go through all.
    unusual: HashSet<GroupId>,
    changes: Changes,
}

impl Entries {
    fn state(&self, id: GroupId) -> Option<&Arc<GroupState>> {
        self.groups.get(&id).map(|(state, _)| state)
    }

    fn unusual(&self) -> impl Iterator<Item = &(Arc<GroupState>, GroupSettings)> {
        self.unusual.iter().filter_map(|id| self.groups.get(id))
    }
}

impl Directory {
    /// All the bots and the defaults, and those of the groups and the listings that have changed.
    pub fn take_in(
        &self,
        bots: Vec<Bot>,
        defaults: Values,
        groups: impl IntoIterator<Item = (GroupId, GroupState)>,
        listings: Vec<(SenderId, bool)>,
    ) {
        let directory = &mut *self.0.write();
        let duty = |bot: &Bot| (bot.runs_here(), bot.run_level);
        if bots.iter().any(|bot| directory.bots.get(&bot.id).map(duty) != Some(duty(bot))) {
            directory.changes.note_all();
        }
        directory.bots = bots.into_iter().map(|bot| (bot.id, bot)).collect();
        if defaults != directory.defaults {
            directory.changes.note_all();
            directory.groups.values_mut().for_each(|(state, settings)| *settings = state.settings(&defaults));
            directory.defaults = defaults;
        }
        for (id, state) in groups {
            match state.is_abandoned() || !state.holds.is_empty() || state.values.contains_key("log_channel")
            {
                true => directory.unusual.insert(id),
                false => directory.unusual.remove(&id),
            };
            let settings = state.settings(&directory.defaults);
            directory.groups.insert(id, (Arc::new(state), settings));
            directory.changes.note(id);
        }
        for (who, is_listed) in listings {
            if is_listed {
                directory.blacklist.insert(who)
            } else {
                directory.blacklist.remove(&who)
            };
        }
    }

    /// The groups for which anything may have changed since `seen`, which is then moved on. Those that have become
    /// supergroups are among them.
    pub fn changed_groups(&self, seen: &mut Seen) -> Changed {
        let directory = self.0.read();
        match directory.changes.since(seen) {
            Some(ids) => Changed {
                is_everything: false,
                groups: ids.iter().filter_map(|id| directory.groups.get(id)).cloned().collect(),
            },
            None => Changed { is_everything: true, groups: directory.groups.values().cloned().collect() },
        }
    }

    /// Some of the groups that every bot has left.
    pub fn abandoned(&self, most: usize) -> Vec<GroupId> {
        let directory = self.0.read();
        directory
            .unusual()
            .filter(|(state, _)| state.is_abandoned())
            .map(|(state, _)| state.group.id)
            .take(most)
            .collect()
    }

    pub fn forget(&self, gone: &HashSet<GroupId>) {
        let Entries { groups, unusual, .. } = &mut *self.0.write();
        groups.retain(|id, (state, _)| !gone.contains(&state.migrated_to.unwrap_or(*id)));
        unusual.retain(|id| groups.contains_key(id));
    }

    /// Looks at a group's own settings, and at the defaults.
    pub fn with_values<T>(&self, group: Option<GroupId>, look: impl FnOnce(&Values, &Values) -> T) -> T {
        let (directory, none) = (self.0.read(), Values::new());
        look(
            group.and_then(|id| directory.state(id)).map_or(&none, |state| &state.values),
            &directory.defaults,
        )
    }

    /// The supergroup that a basic group has become, or else the group itself.
    pub fn current_id(&self, group: GroupId) -> GroupId {
        self.group(group).and_then(|state| state.migrated_to).unwrap_or(group)
    }

    pub fn is_our_bot(&self, who: SenderId) -> bool {
        self.0.read().bots.contains_key(&BotId(who.0))
    }

    /// From the rules on which groups a bot stays in. A log channel is, unless it was a group's admin who named it.
    pub fn is_exempt(&self, group: GroupId) -> bool {
        let directory = self.0.read();
        let is_it = |channel| {
            directory.state(channel).and_then(|state| state.migrated_to).unwrap_or(channel) == group
        };
        let logs_there = |(state, settings): &(Arc<GroupState>, GroupSettings)| {
            state.migrated_to.is_none()
                && settings.log_channel.is_some_and(is_it)
                && !state.set_by_admins.contains("log_channel")
        };
        directory.state(group).is_some_and(|state| state.is_assigned() || state.is_allowed)
            || GroupSettings::resolve(&Values::new(), &directory.defaults, false)
                .log_channel
                .is_some_and(is_it)
            || directory.unusual().any(logs_there)
    }

    pub fn duty(&self, bot: BotId, group: GroupId) -> Duty {
        let state = self.0.read().bots.get(&bot).map(|bot| (bot.run_level, bot.runs_here()));
        let (run_level, is_active) = state.unwrap_or((RunLevel::Commands, false));
        let checks_pictures = self.is_chosen(bot, group, RunLevel::Watch);
        let has_members = |state: Arc<GroupState>| {
            state.group.kind != Some(GroupKind::Channel) && state.migrated_to.is_none()
        };
        Duty {
            bot,
            run_level,
            is_active,
            rights: self.rights(bot, group),
            obeys: self.is_chosen(bot, group, RunLevel::Commands),
            checks_pictures,
            watches_people: checks_pictures && self.group(group).is_some_and(has_members),
        }
    }

    pub fn bots(&self) -> Vec<Bot> {
        self.0.read().bots.values().cloned().collect()
    }

    /// Every known group, with the settings that hold there.
    pub fn groups(&self) -> Vec<(Arc<GroupState>, GroupSettings)> {
        self.0.read().groups.values().filter(|(state, _)| state.migrated_to.is_none()).cloned().collect()
    }

    pub fn count_groups(&self) -> usize {
        self.0.read().groups.values().filter(|(state, _)| state.migrated_to.is_none()).count()
    }

    pub fn bot(&self, id: BotId) -> Option<Bot> {
        self.0.read().bots.get(&id).cloned()
    }

    pub fn group(&self, id: GroupId) -> Option<Arc<GroupState>> {
        self.0.read().state(id).cloned()
    }

    pub fn rights(&self, bot: BotId, group: GroupId) -> Rights {
        let membership = |state: Arc<GroupState>| state.bots.iter().find(|m| m.bot == bot).map(|m| m.rights);
        self.group(group).and_then(membership).unwrap_or_default()
    }

    /// Whether any of our bots there is at run level 2.
    pub fn is_watched(&self, group: GroupId) -> bool {
        let is_watching = |member: &Membership| {
            member.rights.is_present()
                && self.bot(member.bot).is_some_and(|bot| bot.runs_here() && bot.run_level == RunLevel::Watch)
        };
        self.group(group).is_some_and(|state| state.bots.iter().any(is_watching))
    }

    pub fn membership(&self, bot: BotId, group: GroupId) -> Option<Membership> {
        self.group(group)?.bots.iter().find(|member| member.bot == bot).cloned()
    }

    /// Whether the group's admins have exempted them from every protection.
    pub fn has_exempted(&self, group: GroupId, who: SenderId) -> bool {
        self.0.read().state(group).is_some_and(|state| state.exempt.contains(&who))
    }

    /// The pictures that wait for review, and whose copies this group deletes meanwhile.
    pub fn holds(&self, group: GroupId) -> Vec<Hold> {
        let (directory, now) = (self.0.read(), Timestamp::now());
        let all = directory.state(group).into_iter().flat_map(|state| &state.holds);
        all.filter(|hold| now < hold.until).cloned().collect()
    }

    /// In any group.
    pub fn held_pictures(&self) -> Vec<PictureId> {
        self.0.read().unusual().flat_map(|(state, _)| &state.holds).map(|hold| hold.picture).collect()
    }

    /// When Ethos banned this person from the group, if it keeps that ban itself.
    pub fn banned_since(&self, group: GroupId, person: SenderId) -> Option<Timestamp> {
        self.group(group)?.standing_bans.get(&person).copied()
    }

    pub fn count_blacklisted(&self) -> usize {
        self.0.read().blacklist.len()
    }

    pub fn is_blacklisted(&self, who: SenderId) -> bool {
        self.0.read().blacklist.contains(&who)
    }

    pub fn settings(&self, id: GroupId) -> GroupSettings {
        self.settings_or_defaults(Some(id))
    }

    pub fn settings_or_defaults(&self, id: Option<GroupId>) -> GroupSettings {
        let directory = self.0.read();
        match id.and_then(|id| directory.groups.get(&id)) {
            Some((_, settings)) => *settings,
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
    pub fn is_a_flag(&self, id: GroupId, emojis: &[String]) -> bool {
        let flags = self.group(id).map(|state| settings::flag_emojis(&state.values, &self.0.read().defaults));
        let bare = |emoji: &String| emoji.replace('\u{fe0f}', "");
        flags.iter().flatten().any(|flag| emojis.iter().any(|emoji| bare(emoji) == bare(flag)))
    }

    /// Whether `bot` is the one to act in a group, among our bots there at `level` or above. The
    /// choice rests on stored facts alone, so every bot makes the same one.
    pub fn is_chosen(&self, bot: BotId, group: GroupId, level: RunLevel) -> bool {
        let directory = self.0.read();
        let members = directory.state(group).map_or(&[][..], |state| &state.bots);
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
