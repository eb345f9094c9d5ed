//! The classifier: how far along it is, who has taught it what, and teaching it more.

mod api;
mod teaching;

use api::{RemoveLessons, Schooling, load_lessons};
use ethos_domain::{Group, Lesson, LessonSource, Training};
use leptos::prelude::*;
use teaching::Teaching;

use crate::components::{
    Badge, Confirm, Empty, FilterForm, GroupName, GroupPick, Heading, Loaded, Pager, Pick, Said, Tone, When,
    every, plural, thousands, use_search, words,
};

type Removal = Option<ServerAction<RemoveLessons>>;

#[component]
pub fn ClassifierPage() -> impl IntoView {
    let (search, remove) = (use_search(), ServerAction::<RemoveLessons>::new());
    let schooling =
        Resource::new(move || (search.get(), remove.version().get()), |(query, _)| load_lessons(query));
    let is = move |what: fn(&Schooling) -> bool| {
        schooling.with(|loaded| loaded.as_ref().is_some_and(|loaded| loaded.as_ref().is_ok_and(what)))
    };
    let is_learning = StoredValue::new(false);
    Effect::new(move || is_learning.set_value(is(|schooling| schooling.is_learning)));
    every(2000, move || {
        if is_learning.get_value() {
            schooling.refetch();
        }
    });
    let kinds = ["spam", "innocent"].map(|kind| (kind.into(), kind.into()));
    view! {
        <Heading title="Classifier" />
        <div class="columns">
            <Loaded resource=schooling let:schooling><Progress schooling remove /></Loaded>
            <Transition><Show when=move || is(|schooling| schooling.may_edit)><Teaching on_done=move || schooling.refetch() /></Show></Transition>
        </div>
        <h2>"Lessons"</h2>
        <FilterForm>
            <Pick label="Kind" name="kind" any="Both" options=kinds.into() />
            <Pick label="Given by" name="source" any="Anything" options=words(LessonSource::ALL) />
            <GroupPick />
        </FilterForm>
        <div class="pinned"><Said of=remove.value() /></div>
        <Loaded resource=schooling let:schooling><Lessons schooling remove /></Loaded>
    }
}

#[component]
fn Progress(schooling: Schooling, remove: ServerAction<RemoveLessons>) -> impl IntoView {
    let Schooling { teachers, needed, training, is_learning, may_edit, .. } = schooling;
    let (spam, innocent) =
        teachers.iter().fold((0, 0), |sum, (_, spam, innocent)| (sum.0 + spam, sum.1 + innocent));
    let bar = |kind: &'static str, has: u64, needs: u64| {
        view! { <label class="field">{format!("{kind}: {} of {needs}", thousands(has))}<progress max=needs value=has.min(needs)></progress></label> }
    };
    let state = match training {
        Some(training @ Training { at, .. }) => view! {
            <p><Badge tone=Tone::Good text="in use" />{format!(" It has learnt {} and {}, at ", plural(training.spam, "spam message"), plural(training.innocent, "innocent one"))}<When at />"."</p>
            <p>{training.summary()}" In a group whose own talk it has not learnt, it flags more."</p>
            {is_learning.then(|| view! { <p class="hint">"Its lessons have changed since. It learns a verdict in a moment, and talk within an hour."</p> })}
        }
        .into_any(),
        None => view! {
            <p><Badge tone=Tone::Waiting text="not in use yet" />" It changes no trust score until it has learnt enough of both kinds."</p>
            {bar("Spam", spam, needed.0)}
            {bar("Innocent messages", innocent, needed.1)}
        }
        .into_any(),
    };
    view! {
        <section class="card">
            <h2>"How far along it is"</h2>
            {state}
            <p class="hint">"A trusted group with the setting "<code>"learn"</code>" teaches it through /spam, votes, undone removals, and a sample of its members' talk."</p>
            <ul class="rows scrolls" aria-label="Who has taught it">{teachers.into_iter().map(|each| teacher(each, may_edit.then_some(remove))).collect_view()}</ul>
        </section>
    }
}

fn teacher((group, spam, innocent): (Option<Group>, u64, u64), removal: Removal) -> impl IntoView {
    let (name, value) =
        group.as_ref().map_or(("files", "true".into()), |group| ("group", group.id.to_string()));
    let form = removal.map(|remove| view! {
        <Confirm summary="Remove">
            <ActionForm action=remove><button class="danger" name=name value=value>{format!("Remove {} for good", plural(spam + innocent, "lesson"))}</button></ActionForm>
        </Confirm>
    });
    view! {
        <li>
            <div class="summary">
                {group.map_or_else(|| "Operators' files".into_any(), |group| view! { <GroupName group /> }.into_any())}
                <span class="hint">{format!("{} spam, {} innocent", thousands(spam), thousands(innocent))}</span>
            </div>
            {form}
        </li>
    }
}

#[component]
fn Lessons(schooling: Schooling, remove: ServerAction<RemoveLessons>) -> impl IntoView {
    let Schooling { lessons, pages, may_edit, .. } = schooling;
    if lessons.is_empty() {
        return view! { <Empty>"There is no such lesson."</Empty><Pager pages /> }.into_any();
    }
    let rows = lessons.into_iter().map(|each| lesson(each, may_edit.then_some(remove))).collect_view();
    view! { <ul class="card rows" aria-label="Lessons">{rows}</ul><Pager pages /> }.into_any()
}

fn lesson(
    Lesson { id, is_spam, source, group, given_by, text, at }: Lesson,
    removal: Removal,
) -> impl IntoView {
    let (tone, kind) = if is_spam { (Tone::Bad, "spam") } else { (Tone::Good, "innocent") };
    let origin = match source {
        LessonSource::File => format!("From a file of {given_by}"),
        LessonSource::Spam => format!("From a /spam by {given_by}"),
        LessonSource::Vote => "From a vote".into(),
        LessonSource::NotSpam => format!("From a Not spam by {given_by}"),
        LessonSource::Undo => format!("From an undo by {given_by}"),
        LessonSource::Talk => "From a member's talk".into(),
    };
    let words = text.map_or_else(
        || view! { <span class="hint">"Its words are not kept."</span> }.into_any(),
        |text| view! { <bdi class="prose">{text}</bdi> }.into_any(),
    );
    let form = removal.map(|remove| view! { <ActionForm action=remove><button class="quiet" name="id" value=id>"Remove"</button></ActionForm> });
    view! {
        <li>
            <div class="summary">
                {words}
                <p class="facts"><Badge tone text=kind /><bdi>{origin}</bdi>{group.map(|group| view! { <GroupName group /> })}<When at /></p>
            </div>
            {form}
        </li>
    }
}
