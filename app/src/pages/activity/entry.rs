//! One entry of the log: who, where, when and why, and how each of its steps went.

use ethos_domain::{Activity, ActivityKind, BanState, Cause, Party, Step, TaskState};
use leptos::prelude::*;

use super::{Remedies, Undo};
use crate::components::{Badge, Confirm, GroupName, Tone, When};

/// The latest entries about one thing, and a link to the rest, where they can be undone.
#[component]
pub fn ActivityList(title: &'static str, entries: Vec<Activity>, filter: String) -> impl IntoView {
    view! {
        <section class="card">
            <div class="heading"><h2>{title}</h2><a href=format!("/activity?{filter}")>"See all, or undo"</a></div>
            {entries.is_empty().then(|| view! { <p class="hint">"Nothing has been logged."</p> })}
            <ul class="entries">{entries.into_iter().map(|entry| view! { <Entry entry remedies=None /> }).collect_view()}</ul>
        </section>
    }
}

#[component]
pub fn Entry(entry: Activity, remedies: Option<Remedies>) -> impl IntoView {
    let tone = match entry.kind {
        ActivityKind::Removal => Tone::Good,
        ActivityKind::Denied | ActivityKind::Unjudged | ActivityKind::Fault => Tone::Bad,
        ActivityKind::Report
        | ActivityKind::LogOnly
        | ActivityKind::Undo
        | ActivityKind::Vote
        | ActivityKind::Flag
        | ActivityKind::NotSpam
        | ActivityKind::Blacklist => Tone::Waiting,
        ActivityKind::Sighting
        | ActivityKind::Change
        | ActivityKind::Challenge
        | ActivityKind::Check
        | ActivityKind::Exemption => Tone::Plain,
    };
    let undo = remedies.filter(|_| entry.can_be_undone()).map(|remedies| undo_form(&entry, remedies.undo));
    let (id, exhibit) = (entry.id, exhibit(&entry));
    let retry = remedies.filter(|_| entry.can_be_retried()).map(|remedies| {
        view! { <ActionForm action=remedies.retry attr:class="inline"><button class="slight" name="id" value=id>"Retry"</button></ActionForm> }
    });
    let subject = |who: Party| {
        let page = if who.id.is_person() { "/people/" } else { "/activity?person=" };
        view! { <a class="person" href=format!("{page}{}", who.id)><bdi>{who.to_string()}</bdi></a>" " }
    };
    let ban = entry.ban.map(|state| match state {
        BanState::Standing => "The ban stands",
        BanState::Lifting => "The ban is being lifted",
        BanState::Lifted => "The ban was lifted",
        BanState::Ended => "The ban has run out",
    });
    view! {
        <li>
            <Badge tone text=entry.kind.as_str() />
            <div class="summary">
                <p>{entry.subject.map(subject)}<bdi>{entry.reason}</bdi></p>
                {exhibit}
                <p class="facts">{entry.steps.into_iter().map(step).collect_view()}{ban.map(|ban| view! { <b>{ban}</b> })}</p>
                <p class="facts">
                    <When at=entry.at />
                    <span>"by "<bdi>{entry.actor}</bdi></span>
                    {entry.group.map(|group| view! { <GroupName group /> })}
                    {entry.picture.map(|id| view! { <a href=format!("/pictures/{id}")>"Picture "{id.0}</a> })}
                </p>
            </div>
            {retry}
            {undo}
        </li>
    }
}

/// The post itself. Nobody has vetted its picture, so that is blurred until it is asked for.
fn exhibit(entry: &Activity) -> Option<impl IntoView + use<>> {
    let kept = entry.exhibit.clone().unwrap_or_default();
    let listed = entry.picture_posted().filter(|_| entry.kind == ActivityKind::Removal);
    let source = match kept.has_thumbnail {
        true => Some(format!("/activity/{}/thumbnail", entry.id)),
        false => listed.map(|id| format!("/pictures/{id}/thumbnail")),
    };
    let picture = source.map(|source| {
        view! {
            <label class="thumbnail spoiler" title="Show the picture">
                <input type="checkbox" class="unseen" aria-label="Show the picture" />
                <img src=source alt="" loading="lazy" />
            </label>
        }
    });
    let words = (!kept.text.is_empty())
        .then(|| view! { <blockquote class="prose" dir="auto">{kept.text}</blockquote> });
    (picture.is_some() || words.is_some()).then(|| view! { <div class="exhibit">{picture}{words}</div> })
}

fn undo_form(entry: &Activity, undo: ServerAction<Undo>) -> impl IntoView + use<> {
    let (id, is_ban) = (entry.id, entry.ban == Some(BanState::Standing));
    let (effect, button) = match entry.kind {
        _ if entry.cause == Some(Cause::Spam) => (
            "This takes back the ban, the flag and the report of its pictures. A deleted post cannot come back.",
            "Take it back",
        ),
        _ if is_ban => (
            "They can then join again, but are not put back. A deleted post cannot come back.",
            "Lift the ban",
        ),
        ActivityKind::Challenge => (
            "They are unmuted without answering. A request to join is left to the admins.",
            "End the challenge",
        ),
        ActivityKind::Exemption => ("They are then checked like everyone else.", "End the exemption"),
        ActivityKind::Vote => ("The vote ends without a verdict.", "End the vote"),
        ActivityKind::Removal if entry.is_open => ("They can then write and react again.", "Lift the mute"),
        _ => (
            "This stops the steps that are waiting or have failed. A deleted post cannot come back.",
            "Call it off",
        ),
    };
    view! {
        <Confirm summary="Undo">
            <ActionForm action=undo attr:class="inline">
                <p>{effect}</p>
                <button class="primary" name="id" value=id>{button}</button>
            </ActionForm>
        </Confirm>
    }
}

fn step(Step { what, state, note, .. }: Step) -> impl IntoView {
    let note = note.map(|note| format!(". {note}")).unwrap_or_default();
    view! { <span class="step" class:failed={state == TaskState::Failed}>{format!("{what}: {state}{note}")}</span> }
}
