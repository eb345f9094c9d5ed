//! The trust score: try it on a message, and add phrases to its lists.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Badge, Feedback, GroupSelect, Heading, Loaded, Said, Tone, clear_when_done, successes},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scored {
    value: u32,
    is_flagged: bool,
    /// Each signal's name, what it did to the score, and what was found.
    reasons: Vec<(String, i64, String)>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lists {
    /// Each list's key and its signal's name.
    names: Vec<(String, String)>,
    /// Each added phrase's id, its signal's name and its text.
    added: Vec<(i64, String, String)>,
    may_edit: bool,
}

#[server(endpoint = "try_score")]
async fn try_score(
    #[server(default)] text: String,
    #[server(default)] group: String,
) -> Result<Scored, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let group: Option<ethos_domain::GroupId> = (!group.is_empty()).then(|| group.parse()).transpose()?;
    backend.cache.refresh().await?;
    let (score, is_flagged) = backend.cache.score(group, &text.replace('\r', "").as_str().into());
    let reasons = score
        .reasons
        .into_iter()
        .map(|reason| (reason.signal.name().into(), reason.change(), reason.evidence));
    Ok(Scored { value: score.value, is_flagged, reasons: reasons.collect() })
}

#[server(endpoint = "phrases")]
async fn load_lists() -> Result<Lists, Problem> {
    use ethos_score::LISTS;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let signal = |key: &str| {
        LISTS.iter().find(|list| list.key == key).map_or(key, |list| list.signal.name()).to_owned()
    };
    Ok(Lists {
        names: LISTS.iter().map(|list| (list.key.into(), signal(list.key))).collect(),
        added: backend
            .store
            .phrases()
            .await?
            .into_iter()
            .rev()
            .map(|phrase| (phrase.id, signal(&phrase.list), phrase.text))
            .collect(),
        may_edit: operator.role.may_edit(),
    })
}

#[server(endpoint = "add_phrases")]
async fn add_phrases(list: String, #[server(default)] lines: String) -> Result<String, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let added = ethos_moderation::manage::phrases::add(&backend.store, &operator.name, &list, &lines).await?;
    Ok(format!("Added {}.", ethos_domain::plural(added as u64, "phrase")))
}

#[server(endpoint = "remove_phrase")]
async fn remove_phrase(id: i64) -> Result<(), Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    Ok(ethos_moderation::manage::phrases::remove(&backend.store, &operator.name, id).await?)
}

#[component]
pub fn ScorePage() -> impl IntoView {
    let (score, add, remove) = (
        ServerAction::<TryScore>::new(),
        ServerAction::<AddPhrases>::new(),
        ServerAction::<RemovePhrase>::new(),
    );
    let (added, removed) = (successes(add), successes(remove));
    let lists = Resource::new(move || added() + removed(), |_| load_lists());
    view! {
        <Heading title="Trust score" />
        <div class="columns">
            <section class="card">
                <h2>"Try a message"</h2>
                <ActionForm action=score>
                    <div class="field">
                        <label for="field-text">"Message"</label>
                        <textarea id="field-text" name="text" rows="5" required></textarea>
                    </div>
                    <GroupSelect label="Threshold and countries" none="The defaults" />
                    <button class="primary">"Score it"</button>
                </ActionForm>
                <Feedback of=score.value() />
                <div aria-live="polite">{move || score.value().get()?.ok().map(verdict)}</div>
            </section>
            <section class="card">
                <h2>"Your phrases"</h2>
                <p class="hint">"They add to the built-in lists, for every group. One takes up to 30 points off, so it flags a message only with another signal."</p>
                <Loaded resource=lists let:lists><Phrases lists add remove /></Loaded>
            </section>
        </div>
    }
}

fn verdict(Scored { value, is_flagged, reasons }: Scored) -> impl IntoView {
    let (tone, text) = if is_flagged { (Tone::Bad, "flagged") } else { (Tone::Good, "not flagged") };
    let reason = |(signal, points, evidence): (String, i64, String)| {
        view! { <li><div class="summary"><b>{signal}</b><bdi class="hint">{evidence}</bdi></div><b>{if points < 0 { "−" } else { "+" }}{points.abs()}</b></li> }
    };
    view! {
        <p class="score"><b>{value}</b>" of 100 "<Badge tone text /></p>
        {reasons.is_empty().then(|| view! { <p class="hint">"No signal was found."</p> })}
        <ul class="rows">{reasons.into_iter().map(reason).collect_view()}</ul>
    }
}

#[component]
fn Phrases(lists: Lists, add: ServerAction<AddPhrases>, remove: ServerAction<RemovePhrase>) -> impl IntoView {
    let Lists { names, added, may_edit } = lists;
    let option = |(key, name): (String, String)| view! { <option value=key>{name}</option> };
    let form = may_edit.then(|| {
        view! {
            <ActionForm action=add node_ref=clear_when_done(add.value())>
                <div class="field"><label for="field-list">"Signal"</label><select id="field-list" name="list">{names.into_iter().map(option).collect_view()}</select></div>
                <div class="field">
                    <label for="field-lines">"Phrases"</label>
                    <textarea id="field-lines" name="lines" rows="2" required aria-describedby="hint-lines"></textarea>
                    <p class="hint" id="hint-lines">"One a line. "<code>"invest*"</code>" is any word that starts so, "<code>"dm|pm"</code>" is either, and "<code>".."</code>" allows 3 words between."</p>
                </div>
                <button>"Add"</button>
            </ActionForm>
        }
    });
    let phrase = move |(id, signal, text): (i64, String, String)| {
        let form = may_edit.then(|| view! { <ActionForm action=remove><button class="quiet" name="id" value=id>"Remove"</button></ActionForm> });
        view! { <li><div class="summary"><bdi>{text}</bdi><span class="hint">{signal}</span></div>{form}</li> }
    };
    view! {
        {form}
        <Said of=add.value() />
        <Feedback of=remove.value() />
        <ul class="rows">{added.into_iter().map(phrase).collect_view()}</ul>
    }
}
