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
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Line {
    pub key: String,
    pub help: String,
    /// Empty for a setting that is typed.
    pub choices: Vec<String>,
    pub own: Option<String>,
    pub inherited: String,
    /// The run level that it needs, if no active bot there has it.
    pub idle_until: Option<RunLevel>,
    /// What else keeps it from working, or from working fully.
    pub caveat: Option<String>,
}

/// With no group, the defaults.
#[server(endpoint = "settings")]
pub async fn load_sheet(group: Option<GroupId>) -> Result<Sheet, Problem> {
    use ethos_domain::{
        Role,
        settings::{ALL, GroupSettings, Kind, Setting, Values},
    };

    let (backend, operator) = crate::backend::require(Role::Viewer)?;
    let (defaults, mut bots) = (backend.store.default_settings().await?, backend.store.bots().await?);
    let mut is_basic = false;
    let (own, defaults, assigned) = match group {
        None => (defaults, Values::new(), None),
        Some(group) => {
            let state = super::find(&backend.store, group).await?;
            is_basic = state.group.id.is_basic();
            bots.retain(|bot| state.bots.iter().any(|member| member.bot == bot.id && member.is_current()));
            (state.values.clone(), defaults, Some(state.is_assigned()))
        }
    };
    let level = bots.iter().filter(|bot| bot.runs_here()).map(|bot| bot.run_level).max();
    let is_discreet = GroupSettings::resolve(&own, &defaults, false).discreet;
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
        inherited: setting.inherited(&defaults, assigned).into(),
        idle_until: Some(setting.level).filter(|needed| level < Some(*needed)),
        caveat: caveat(setting.key).map(Into::into),
    };
    Ok(Sheet {
        lines: ALL.iter().map(line).collect(),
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
        use ethos_domain::settings::Assignment;

        let Self { preset, values, shown, confirmed } = self;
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
