//! Review: one picture on the stage, the queue beside it, and a key for everything. Without the wasm
//! the same page is links and a plain form.

mod api;
mod campaign;
mod choice;
mod desk;
mod keys;
mod queue;

use api::{Queue, STEP, Waiting, review_queue};
use campaign::CurrentCampaign;
use choice::Choice;
pub use desk::Decided;
use desk::Desk;
use ethos_domain::{Picture, PictureId, Reworkings};
use keys::Keys;
use leptos::{ev, prelude::*, server_fn::ServerFn};
use queue::{QueueColumn, Selection};

use crate::{
    components::{
        Empty, Feedback, Heading, LabelChips, Loaded, PunishBox, RecordFields, WITH_REWORKINGS, When,
        WhenNot, every, for_each_id,
    },
    pages::{
        cleanups::forecast,
        pictures::{EditPicture, Original, Reports},
    },
};

#[component]
pub fn ReviewPage() -> impl IntoView {
    for_each_id(|id| {
        let first = (id != 0).then_some(PictureId(id));
        let queue = Resource::new(|| (), move |()| review_queue(STEP, first));
        view! { <Loaded resource=queue let:queue><Review queue first /></Loaded> }
    })
}

#[component]
fn Review(queue: Queue, first: Option<PictureId>) -> impl IntoView {
    let desk = Desk::new(queue, first);
    every(2000, move || desk.refresh());
    if let Some(id) = first.filter(|id| untrack(|| desk.current_id()) != Some(*id)) {
        desk.refusals.write().push(format!("Picture {id} is not waiting for review."));
    }
    let version = |waiting: &Waiting| (waiting.id(), waiting.shown.picture.revision);
    let slot = move |waiting: Waiting| {
        let id = waiting.id();
        view! {
            <div hidden=move || desk.current_id() != Some(id)>
                <Original shown=waiting.shown original=waiting.original />
                <Reports reports=waiting.reports count=waiting.report_count />
            </div>
        }
    };
    let is_empty = Memo::new(move |_| desk.current_id().is_none());
    view! {
        <Heading title="Review"><Latest desk /><Keys desk /></Heading>
        <Refusals desk />
        {move || is_empty.get().then(|| view! {
            <Empty>"Nothing is waiting. A picture appears here when a group's admin replies /md5add to it."</Empty>
        })}
        <div class="desk" hidden=is_empty>
            <div class="stage"><For each=move || desk.in_hand() key=version children=slot /><CurrentCampaign desk /></div>
            <For each=move || desk.current.get() key=version let:waiting><Decision picture=waiting.shown.picture original=waiting.original desk /></For>
            <QueueColumn desk />
        </div>
        <Selection desk />
    }
}

#[component]
fn Latest(desk: Desk) -> impl IntoView {
    view! {
        <p class="latest hint" role="status">{move || desk.latest.get()}</p>
        {desk.may_edit.then(|| view! {
            <button disabled=move || desk.history.read().is_empty() on:click=move |_| desk.undo()>"Undo"<kbd aria-hidden="true">"u"</kbd></button>
        })}
    }
}

#[component]
fn Refusals(desk: Desk) -> impl IntoView {
    // What a plain form was refused comes back in the URL.
    let plain_form = ServerAction::<EditPicture>::new();
    let refusal = |text: String| view! { <p>{text}</p> };
    view! {
        <Feedback of=plain_form.value() />
        {move || Some(desk.refusals.get()).filter(|refusals| !refusals.is_empty()).map(|refusals| view! {
            <div class="notice bad inline" role="alert">
                <div class="summary">{refusals.into_iter().map(refusal).collect_view()}</div>
                <button on:click=move |_| desk.refusals.write().clear()>"Dismiss"</button>
            </div>
        })}
    }
}

#[component]
fn Decision(picture: Picture, original: Option<Picture>, desk: Desk) -> impl IntoView {
    let Picture { id, created_at, created_by, details, .. } = picture.clone();
    let reach = Memo::new(move |_| {
        desk.queue.read().iter().find(|waiting| waiting.id() == id).and_then(|waiting| waiting.reach)
    });
    let has_copies = move || reach.get().is_some_and(|reach| reach.posts + reach.gone > 0);
    let inherits = original.filter(|original| original.reworkings == Reworkings::Remove).map(|original| {
        view! { <p class="hint">{format!("Picture {} has its reworkings removed, and either approval passes that on.", original.id)}</p> }
    });
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        match event.submitter().and_then(|button| button.get_attribute("value")).as_deref() {
            Some("live") => desk.decide_current(Choice::Approve),
            Some("true") => desk.decide_current(Choice::ApproveWithReworkings),
            Some("rejected") => desk.decide_current(Choice::Reject),
            _ => {}
        }
    };
    let form = view! {
        <form method="post" action=EditPicture::PATH node_ref=desk.form on:submit=submit>
            <input type="hidden" name="then" value="/review" />
            // Enter presses a form's first button, and must not approve anything.
            <button hidden disabled></button>
            <RecordFields picture />
            <p class="notice" class:waiting=has_copies>{move || forecast(reach.get())}</p>
            <div hidden=move || !has_copies()><PunishBox /></div>
            <div class="buttons decide">
                <button class="primary" name="status" value="live">"Approve"<kbd aria-hidden="true">"a"</kbd></button>
                <button class="danger" name="status" value="rejected">"Reject"<kbd aria-hidden="true">"r"</kbd></button>
                <button type="button" on:click=move |_| desk.step(true)>"Next"<kbd aria-hidden="true">"j"</kbd></button>
                <button name=WITH_REWORKINGS value="true">"Approve with reworkings"<kbd aria-hidden="true">"m"</kbd></button>
            </div>
            {inherits.map_or_else(|| WhenNot().into_any(), IntoAny::into_any)}
        </form>
    };
    view! {
        <section class="card decision">
            <div>
                <h2><a href=format!("/pictures/{id}")>"Picture "{id.0}</a></h2>
                <p class="hint"><When at=created_at />", from "<bdi>{created_by}</bdi></p>
            </div>
            {if desk.may_edit { form.into_any() } else { view! {
                <p class="prose"><bdi>{details.description}</bdi></p>
                <p class="facts"><LabelChips labels=details.labels />{details.action.as_str()}</p>
            }.into_any() }}
        </section>
    }
}
