//! The server's side of the settings form, which it makes from the one definition of settings.

use std::collections::BTreeMap;

use ethos_domain::{GroupId, RunLevel, settings::Preset};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Problem;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub lines: Vec<Line>,
    pub preset: Option<Preset>,
    pub may_edit: bool,
    /// The stored value behind the lines' locks.
    pub locked: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub key: String,
    pub help: String,
    /// Empty for a setting that is typed.
    pub choices: Vec<String>,
    pub own: Option<String>,
    /// Its own value was chosen by one of the group's admins.
    pub is_by_admin: bool,
    /// `None` if it is the operators' alone.
    pub lock: Option<Lock>,
    pub inherited: String,
    /// The run level that it needs, if no active bot there has it.
    pub idle_until: Option<RunLevel>,
    /// What else keeps it from working, or from working fully.
    pub caveat: Option<String>,
}

/// Whether a group's admins may change a setting that is open to them.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lock {
    pub is_set_here: bool,
    pub is_inherited: bool,
}

/// With no group, the defaults.
#[server(endpoint = "settings")]
pub async fn load_sheet(group: Option<GroupId>) -> Result<Sheet, Problem> {
    use ethos_domain::{
        Role,
        settings::{ALL, GroupSettings, Kind, LOCKED, Setting, Values, locked_keys},
    };

    let (backend, operator) = crate::backend::require(Role::Viewer)?;
    let (defaults, mut bots) = (backend.store.default_settings().await?, backend.store.bots().await?);
    let (mut is_basic, mut set_by_admins) = (false, std::collections::BTreeSet::new());
    let (own, defaults, assigned) = match group {
        None => (defaults, Values::new(), None),
        Some(group) => {
            let state = super::find(&backend.store, group).await?;
            (is_basic, set_by_admins) = (state.group.id.is_basic(), state.set_by_admins.clone());
            bots.retain(|bot| state.bots.iter().any(|member| member.bot == bot.id && member.is_current()));
            (state.values.clone(), defaults, Some(state.is_assigned()))
        }
    };
    let level = bots.iter().filter(|bot| bot.runs_here()).map(|bot| bot.run_level).max();
    let is_discreet = GroupSettings::resolve(&own, &defaults, false).discreet;
    let lacks_tesseract = ethos_moderation::manage::reading::tesseract().await.is_err();
    let caveat = |key| match key {
        "captcha" if is_discreet => Some(
            "While the bot is discreet, the challenge works only for join requests, which get it in private.",
        ),
        "voting" if is_discreet => {
            Some("While the bot is discreet it opens no vote. What would have gone to one is only logged.")
        }
        "captcha" if is_basic => Some(
            "This needs a supergroup: a basic group cannot mute. Until it becomes one, only people who ask to join are challenged.",
        ),
        "known_spammers" if backend.services.lists.is_empty() => {
            Some("CAS and lols.bot are both turned off, so nobody is looked up.")
        }
        "llm" if backend.services.model.describe().is_none() => {
            Some("No model is set up: see Settings. With this on and no model, no newcomer ever passes.")
        }
        "learn"
            if assigned
                .is_some_and(|assigned| !GroupSettings::resolve(&own, &defaults, assigned).trusted) =>
        {
            Some("This group is not trusted, so it teaches nothing.")
        }
        "read_pictures" if lacks_tesseract => {
            Some("The server has no working tesseract, so only QR codes are read.")
        }
        _ => None,
    };
    let line = |setting: &Setting| Line {
        key: setting.key.into(),
        help: setting.help.into(),
        choices: match setting.kind {
            Kind::Switch => vec!["true".into(), "false".into()],
            Kind::OneOf(choices) => choices.iter().map(|choice| (*choice).into()).collect(),
            _ => Vec::new(),
        },
        own: own.get(setting.key).cloned(),
        is_by_admin: set_by_admins.contains(setting.key),
        lock: setting.section.map(|_| {
            let [is_set_here, is_inherited] =
                [&own, &defaults].map(|values| locked_keys(values).any(|key| key == setting.key));
            Lock { is_set_here, is_inherited }
        }),
        inherited: setting.inherited(&defaults, assigned).into(),
        idle_until: Some(setting.level).filter(|needed| level < Some(*needed)),
        caveat: caveat(setting.key).map(Into::into),
    };
    Ok(Sheet {
        lines: ALL.iter().filter(|setting| setting.key != LOCKED).map(line).collect(),
        locked: own.get(LOCKED).cloned().unwrap_or_default(),
        preset: Preset::of(&own, &defaults),
        may_edit: operator.role >= if group.is_some() { Role::Operator } else { Role::Master },
    })
}

/// What the form sends. An empty value inherits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filled {
    preset: Option<Preset>,
    #[serde(default)]
    values: BTreeMap<String, String>,
    /// Only the values that differ from these are stored, so that another operator's change to some
    /// other setting stays.
    #[serde(default)]
    shown: BTreeMap<String, String>,
    /// Has the keys whose locks are ticked.
    #[serde(default)]
    locks: BTreeMap<String, bool>,
    #[serde(default)]
    confirmed: bool,
}

#[server(endpoint = "save_settings")]
pub async fn save_settings(group: GroupId, form: Filled) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let group = super::find(&backend.store, group).await?.group.id;
    form.save(&backend.store, &operator.name, Some(group)).await
}

/// They reach every group at once, so they are the master's.
#[server(endpoint = "save_defaults")]
pub async fn save_defaults(form: Filled) -> Result<String, Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    form.save(&backend.store, &master.name, None).await
}

#[cfg(feature = "ssr")]
impl Filled {
    async fn save(
        self,
        store: &ethos_store::Store,
        actor: &str,
        group: Option<GroupId>,
    ) -> Result<String, Problem> {
        use ethos_domain::settings::{Assignment, LOCKED, locked_keys};

        let Self { preset, mut values, shown, locks, confirmed } = self;
        let ticked: std::collections::BTreeSet<_> = locks.keys().map(String::as_str).collect();
        if ticked != locked_keys(&shown).collect() {
            values.insert(LOCKED.into(), Vec::from_iter(ticked).join(","));
        }
        let changed =
            values.iter().filter(|(key, value)| shown.get(*key).map_or("", String::as_str) != value.trim());
        let assign = |(key, value): (&String, &String)| {
            format!("{key}={}", if value.trim().is_empty() { "inherit" } else { value }).parse()
        };
        let mut assignments: Vec<Assignment> = changed.map(assign).collect::<Result<_, _>>()?;
        assignments.extend(preset.into_iter().flat_map(Preset::assignments));
        if let Some(warning) = assignments.iter().find_map(Assignment::warning).filter(|_| !confirmed) {
            return Err(Problem::Invalid(format!("{warning} Tick the box to confirm that.")));
        }
        ethos_moderation::manage::groups::set(store, actor, group, &assignments).await?;
        Ok(if assignments.is_empty() { "Nothing was changed." } else { "Saved." }.into())
    }
}
