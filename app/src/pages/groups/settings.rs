//! The settings form, for one group or for the defaults.

use ethos_domain::{GroupId, settings::Preset};
use leptos::prelude::*;

use super::sheet::{Line, Lock, SaveDefaults, SaveSettings, Sheet, load_sheet};
use crate::{
    Problem,
    components::{Badge, Heading, Said, Tone, anew, successes, typed},
};

#[component]
pub fn DefaultsPage() -> impl IntoView {
    view! {
        <a class="back" href="/groups">"← Groups"</a>
        <Heading title="Default settings" />
        <p class="hint">"Every group inherits these, unless it has a value of its own. Only the master can change them."</p>
        <Settings group=None />
    }
}

#[component]
pub fn Settings(group: Option<GroupId>) -> impl IntoView {
    let (save, save_defaults) = (ServerAction::<SaveSettings>::new(), ServerAction::<SaveDefaults>::new());
    let (saved, saved_defaults) = (successes(save), successes(save_defaults));
    let sheet = Resource::new(move || saved() + saved_defaults(), move |_| load_sheet(group));
    let form = move |sheet: Sheet| {
        match group {
        Some(group) => view! {
            <ActionForm action=save><input type="hidden" name="group" value=group.0 />{fields(sheet, "inherited", save.value().into())}</ActionForm>
        }
        .into_any(),
        None => view! { <ActionForm action=save_defaults>{fields(sheet, "built in", save_defaults.value().into())}</ActionForm> }.into_any(),
    }
    };
    let card = move |sheet| view! { <section class="card settings"><h2>"Settings"</h2>{anew(sheet, form)}</section> };
    view! { <Transition>{move || sheet.get()?.ok().map(card)}</Transition> }
}

/// `source` says where a value comes from that is not set here.
fn fields(
    sheet: Sheet,
    source: &'static str,
    outcome: Signal<Option<Result<String, Problem>>>,
) -> impl IntoView {
    let Sheet { lines, preset, may_edit, locked } = sheet;
    let offer = move |(offered, name, meaning): (Preset, &'static str, &'static str)| {
        view! {
            <button class="preset" name="form[preset]" value=offered.as_str() aria-pressed={(preset == Some(offered)).to_string()}>
                <b>{name}</b><small>{meaning}</small>
            </button>
        }
    };
    let presets = [
        (
            Preset::PicturesOnly,
            "Pictures only",
            "Removes listed pictures and blacklisted people, and checks nothing else. This is the default.",
        ),
        (
            Preset::FullProtection,
            "Full protection",
            "Also turns on captcha, known_spammers, llm, voting and trust_score. Two of them send ids or texts to third parties.",
        ),
    ];
    view! {
        <fieldset disabled=!may_edit>
            // Enter presses a form's first button, and must not choose a preset.
            <button hidden></button>
            <div class="choices" role="group" aria-label="Presets">{presets.map(offer)}</div>
            <ul class="rows">{lines.into_iter().map(|line| setting(line, source)).collect_view()}</ul>
            <input type="hidden" name="form[shown][locked]" value=locked />
            <label class="tick if-act">
                <input type="checkbox" name="form[confirmed]" value="true" />
                "I understand that acting on variants, or banning by the trust score, will punish some innocent people"
            </label>
            <Said of=outcome />
            {may_edit.then(|| view! { <button class="primary">"Save settings"</button> })}
        </fieldset>
    }
}

fn setting(
    Line { key, help, choices, own, is_by_admin, lock, inherited, idle_until, caveat }: Line,
    source: &'static str,
) -> impl IntoView {
    let (id, name, stored) =
        (format!("setting-{key}"), format!("form[values][{key}]"), own.clone().unwrap_or_default());
    let (value, unset) = (typed(&name).unwrap_or(stored.clone()), format!("{inherited} ({source})"));
    let control = if choices.is_empty() {
        view! { <input id=id.clone() name=name value=value placeholder=unset autocomplete="off" /> }
            .into_any()
    } else {
        let option = |choice: String| view! { <option value=choice.clone() selected={choice == value}>{choice.clone()}</option> };
        let options = choices.into_iter().map(option).collect_view();
        view! { <select id=id.clone() name=name><option value="">{unset}</option>{options}</select> }
            .into_any()
    };
    let set_here = if is_by_admin { "set by an admin" } else { "set here" };
    // The help is written for docs/ too, with code between backticks.
    let part = |(index, text): (usize, &str)| match index % 2 {
        0 => text.to_owned().into_any(),
        _ => view! { <code>{text.to_owned()}</code> }.into_any(),
    };
    view! {
        <li>
            <div class="summary">
                <div class="facts">
                    <label for=id>{key.clone()}</label>
                    <Badge tone={if own.is_some() { Tone::Good } else { Tone::Plain }} text={if own.is_some() { set_here } else { source }} />
                    {idle_until.map(|level| view! { <Badge tone=Tone::Waiting text=format!("idle: needs a bot at run level {level}") /> })}
                </div>
                <p class="hint">{help.split('`').enumerate().map(part).collect_view()}</p>
                {caveat.map(|caveat| view! { <p class="notice">{caveat}</p> })}
                {lock.map(|lock| lock_box(&key, lock))}
            </div>
            {control}
            <input type="hidden" name=format!("form[shown][{key}]") value=stored />
        </li>
    }
}

fn lock_box(key: &str, Lock { is_set_here, is_inherited }: Lock) -> impl IntoView + use<> {
    let name = format!("form[locks][{key}]");
    view! {
        <label class="tick">
            <input type="checkbox" name=name.clone() value="true" checked={is_set_here || typed(&name).is_some()} />
            "Lock it, so that a group's admins cannot change it"
            {is_inherited.then_some(". The defaults lock it already")}
        </label>
    }
}
