//! One person: their flags, groups, sightings and bans, and the messages that wait for them.

use ethos_domain::{
    Group, PictureId, SenderId, Timestamp,
    people::{Person, Tally, Undelivered},
};
use leptos::prelude::*;

use super::{
    BanProgress, Place,
    api::{Blacklist, Dossier, Pardon, RuleOnFlag, load_person},
    discoveries::Discoveries,
    flags::FlagRow,
    handles, name, standing,
};
use crate::{
    components::{
        Badge, Confirm, Field, GroupName, Heading, Loaded, Said, Tone, When, for_each_id, refresh_every,
    },
    pages::activity::ActivityList,
};

#[component]
pub fn PersonPage() -> impl IntoView {
    for_each_id(|id| {
        let (list, pardon, rule) = (
            ServerAction::<Blacklist>::new(),
            ServerAction::<Pardon>::new(),
            ServerAction::<RuleOnFlag>::new(),
        );
        let changes = move || list.version().get() + pardon.version().get() + rule.version().get();
        let dossier = Resource::new(changes, move |_| load_person(SenderId(id)));
        refresh_every(2000, dossier);
        // Only the latest outcome is shown.
        let said = RwSignal::new(None);
        let outcomes = [list.value(), pardon.value(), rule.value()];
        for outcome in outcomes {
            said.update_untracked(|said| *said = said.take().or(outcome.get_untracked()));
            Effect::watch(move || outcome.get(), move |outcome, _, _| said.set(outcome.clone()), false);
        }
        view! {
            <a class="back" href="/people">"← People"</a>
            <Heading title="Person" />
            <div class="pinned"><Said of=said /></div>
            <Loaded resource=dossier let:dossier><Record dossier list pardon rule /></Loaded>
        }
    })
}

#[component]
fn Record(
    dossier: Dossier,
    list: ServerAction<Blacklist>,
    pardon: ServerAction<Pardon>,
    rule: ServerAction<RuleOnFlag>,
) -> impl IntoView {
    let Dossier {
        person,
        tally,
        flags,
        places,
        sightings,
        bans,
        recent,
        undelivered,
        associations,
        events,
        may_edit,
    } = dossier;
    let (id, is_listed) = (person.who.id, person.listing.is_some());
    let flag =
        move |flag| view! { <FlagRow person=id flag as_of=tally.as_of rule=may_edit.then_some(rule) /> };
    let nothing = |is_empty: bool, text: &'static str| is_empty.then(|| view! { <p class="hint">{text}</p> });
    view! {
        <section class="card">
            {summary(person, tally)}
            {(may_edit && is_listed).then(|| view! {
                <Confirm summary="Pardon">
                    <ActionForm action=pardon attr:class="inline">
                        <p>"This discounts all their flags, and lifts the bans that the blacklist placed."</p>
                        <button class="primary" name="id" value=id.0>"Pardon them"</button>
                    </ActionForm>
                </Confirm>
            })}
            {(may_edit && !is_listed).then(|| view! {
                <Confirm summary="Blacklist">
                    <ActionForm action=list>
                        <input type="hidden" name="id" value=id.0 />
                        <Field label="Reason" name="reason" hint="They are banned in every group that has blacklist on. Each group's owner is sent this reason." />
                        <button class="danger">"Blacklist them"</button>
                    </ActionForm>
                </Confirm>
            })}
        </section>
        <section class="card">
            <h2>"Flags"</h2>
            {nothing(flags.is_empty(), "Nobody has flagged them.")}
            <ul class="entries">{flags.into_iter().map(flag).collect_view()}</ul>
        </section>
        <div class="columns">
            <section class="card">
                <h2>"Groups"</h2>
                {nothing(places.is_empty(), "They have not been seen in any group.")}
                <ul class="rows">{places.into_iter().map(place).collect_view()}</ul>
                {nothing(is_listed, "Elsewhere they are banned when they join, ask to join or post.")}
            </section>
            <section class="card">
                <h2>"Sightings"</h2>
                {nothing(sightings.is_empty(), "They have posted no listed picture.")}
                <ul class="rows">{sightings.into_iter().map(sighting).collect_view()}</ul>
            </section>
        </div>
        <Discoveries associations events />
        {(!undelivered.is_empty()).then(|| view! {
            <section class="card">
                <h2>"Undelivered messages"</h2>
                <p class="hint">"A bot cannot write first. These are sent when they press Start in its chat."</p>
                <ul class="rows">{undelivered.into_iter().map(kept_message).collect_view()}</ul>
            </section>
        })}
        {(!bans.is_empty()).then(|| view! { <ActivityList title="Bans" entries=bans filter=format!("person={id}&kind=removal") /> })}
        <ActivityList title="Recent activity" entries=recent filter=format!("person={id}") />
    }
}

fn summary(person: Person, tally: Tally) -> impl IntoView {
    let seen =
        |(text, at): (&'static str, Option<Timestamp>)| at.map(|at| view! { <span>{text}<When at /></span> });
    let listed = person.listing.clone().map(|listing| {
        let why = listing.by_hand.map_or(", by their flags.".into(), |reason| format!(", by hand: {reason}"));
        view! { <p>"On the blacklist since "<When at=listing.since /><bdi>{why}</bdi></p> }
    });
    view! {
        <h2><bdi>{name(&person)}</bdi></h2>
        <div class="facts">
            {handles(&person)}
            {standing(&person, tally)}
            {[("First seen ", person.first_seen_at), ("Last seen ", person.last_seen_at)].map(seen)}
        </div>
        {listed}
    }
}

fn place(Place { group, seen_at, outcome }: Place) -> impl IntoView {
    let (badge, why) = outcome
        .map(|outcome| match outcome {
            BanProgress::Banned => ((Tone::Good, "banned"), String::new()),
            BanProgress::Waiting(why) => ((Tone::Waiting, "waiting"), why),
            BanProgress::NotEnforced(why) => ((Tone::Bad, "not enforced"), why),
        })
        .unzip();
    view! {
        <li>
            <div class="summary"><GroupName group /><p>{why}</p><p class="hint">"Seen "<When at=seen_at /></p></div>
            {badge.map(|(tone, text)| view! { <Badge tone text /> })}
        </li>
    }
}

fn sighting((picture, group, at): (PictureId, Group, Timestamp)) -> impl IntoView {
    view! { <li class="facts"><a href=format!("/pictures/{picture}")>"Picture "{picture.0}</a><GroupName group /><When at /></li> }
}

fn kept_message(Undelivered { text, at, .. }: Undelivered) -> impl IntoView {
    view! { <li><div class="summary"><p class="prose">{text}</p><p class="hint"><When at /></p></div></li> }
}
