//! The master's page of the lists that this installation follows.

mod api;

use api::{AddSubscription, ChangeSubscription, OrderSubscription, load_subscriptions};
use ethos_domain::{
    Action, FeedId, Label, Reworkings,
    feed::{Feed, FeedCounts, FeedState, Terms},
    plural, thousands,
};
use leptos::prelude::*;
use leptos_router::location::Url;

use crate::{
    Problem,
    components::{
        Badge, Choices, Confirm, Empty, Feedback, Field, Heading, Loaded, Said, Tone, When, anew,
        clear_when_done, refresh_every, successes,
    },
};

#[derive(Clone, Copy)]
struct Actions {
    change: ServerAction<ChangeSubscription>,
    order: ServerAction<OrderSubscription>,
    /// Loaded apart from the forms, which must not be built anew while somebody types in them.
    latest: Resource<Result<Vec<(Feed, FeedCounts)>, Problem>>,
}

#[component]
pub fn SubscriptionsPage() -> impl IntoView {
    let (add, change, order) =
        (ServerAction::<AddSubscription>::new(), ServerAction::new(), ServerAction::new());
    let counts = (successes(add), successes(change), successes(order));
    let changes = Memo::new(move |_| counts.0() + counts.1() + counts.2());
    let [feeds, latest] = [(); 2].map(|()| Resource::new(move || changes.get(), |_| load_subscriptions()));
    refresh_every(2000, latest);
    let actions = Actions { change, order, latest };
    view! {
        <Heading title="Subscriptions" />
        <div class="narrow">
            <Feedback of=change.value() done="Saved." />
            <Said of=order.value() />
        </div>
        <Loaded resource=feeds let:feeds>
            {feeds.is_empty().then(|| view! {
                <div class="narrow"><Empty>"This Ethos follows no other list yet. A subscription brings another's pictures here, and keeps them up to date."</Empty></div>
            })}
            {anew(feeds, move |all| all.into_iter().map(|(feed, _)| subscription(feed, actions)).collect_view())}
        </Loaded>
        <section class="card narrow">
            <h2>"Follow a list"</h2>
            <ActionForm action=add node_ref=clear_when_done(add.value())>
                <Field label="Name" name="name" hint="It shows on the pictures that come from there." />
                <Field label="Address" name="url" kind="url" hint="The address of the publisher's console, such as https://ethos.example.org." />
                <Field label="Secret" name="secret" kind="password" hint="The publisher's master makes one under API clients, with the right mirror." />
                {terms_fields(&Terms::default())}
                <Feedback of=add.value() done="Subscribed." />
                <button class="primary">"Subscribe"</button>
            </ActionForm>
        </section>
    }
}

fn terms_fields(terms: &Terms) -> impl IntoView + use<> {
    let arrivals = vec![
        ("false", "Pending", "Each waits under Review"),
        ("true", "Live", "Each is removed from your groups at once"),
    ];
    let actions = vec![
        (Action::Nothing.as_str(), "Nothing", "Only count them"),
        (Action::Delete.as_str(), "Delete", "Delete posts, and leave their senders alone"),
        (Action::Kick.as_str(), "Kick", "Also remove senders, who may rejoin"),
        (Action::Ban.as_str(), "Ban", "Whatever the publisher has chosen"),
    ];
    let reworkings = vec![
        (Reworkings::Review.as_str(), "Review", "They are only queued"),
        (Reworkings::Remove.as_str(), "Remove", "They are deleted, where the publisher says so"),
    ];
    let label = |(index, label): (usize, &Label)| {
        let (name, checked) = (format!("terms[labels][{index}]"), terms.labels.contains(*label));
        view! { <label class="chip"><input type="checkbox" name=name value=label.as_str() checked=checked />{label.as_str()}</label> }
    };
    view! {
        <Choices legend="Its pictures arrive" name="terms[is_live]" options=arrivals chosen={if terms.is_live { "true" } else { "false" }} />
        <fieldset>
            <legend>"Take only these labels"</legend>
            <div class="chips">{Label::ALL.iter().enumerate().map(label).collect_view()}</div>
            <p class="hint">"With none ticked, every picture is taken."</p>
        </fieldset>
        <Choices legend="The most that they may do" name="terms[action]" options=actions chosen=terms.most_action.as_str() />
        <Choices legend="Changed versions of them" name="terms[reworkings]" options=reworkings chosen=terms.most_reworkings.as_str() />
    }
}

fn subscription(Feed { id, name, url, terms, .. }: Feed, actions: Actions) -> impl IntoView {
    let (fields, stored) = (terms_fields(&terms), StoredValue::new(name.clone()));
    let named = move || view! { <input type="hidden" name="name" value=stored.get_value() /> };
    view! {
        <section class="card narrow remedies" aria-label=name.clone()>
            <h2><bdi>{name.clone()}</bdi></h2>
            <p class="hint"><code>{url}</code></p>
            <p>{terms.summary()}</p>
            <Transition>{move || condition(id, actions)}</Transition>
            <Confirm summary="Change">
                <ActionForm action=actions.change>
                    {named()}
                    {fields}
                    <label class="field"><b>"New secret, if there is one"</b><input type="password" name="secret" autocomplete="off" /></label>
                    <p class="hint">"This holds for the pictures that have arrived too, except those that an operator here has changed."</p>
                    <button class="primary">"Save"</button>
                </ActionForm>
            </Confirm>
            <Confirm summary="Undo all">
                <ActionForm action=actions.order>
                    {named()}
                    <p>"This stops the subscription, disables its pictures, and lifts the bans that they caused. Pictures that \
                    you have approved stay. A deleted post cannot come back."</p>
                    <button class="danger" name="order" value="UndoAll">"Undo all that it did"</button>
                </ActionForm>
            </Confirm>
            <Confirm summary="Remove">
                <ActionForm action=actions.order>
                    {named()}
                    <p>"Do you want to keep its pictures? If you do, they stay as they are now, and the publisher can no longer correct them."</p>
                    <div class="buttons">
                        <button name="order" value="RemoveAndKeep">"Remove, and keep them"</button>
                        <button class="danger" name="order" value="RemoveAndDisable">"Remove, and disable them"</button>
                    </div>
                </ActionForm>
            </Confirm>
        </section>
    }
}

fn condition(id: FeedId, Actions { order, latest, .. }: Actions) -> Option<impl IntoView> {
    let (feed, counts) = latest.get()?.ok()?.into_iter().find(|(feed, _)| feed.id == id)?;
    let (text, is_failing) = (feed.condition(counts), feed.failing_since.is_some());
    let (tone, pause) = match feed.state {
        FeedState::Held => (
            Tone::Bad,
            Some(
                "Its pictures removed the posts of 10 established members within an hour. Those pictures wait under Review, and \
                  new ones arrive pending. If you resume it, the new ones go live.",
            ),
        ),
        FeedState::Stopped => {
            (Tone::Plain, Some("Its pictures are disabled. If you resume it, they come back."))
        }
        FeedState::Following if is_failing => (Tone::Bad, None),
        FeedState::Following => (if text == "up to date" { Tone::Good } else { Tone::Waiting }, None),
    };
    let also = |count: u64, what: &str| {
        (count > 0).then(|| view! { <span>{format!("{} {what}", thousands(count))}</span> })
    };
    let (pictures, name) = (Url::escape(&feed.name), feed.name);
    Some(view! {
        <p class="facts">
            <Badge tone text />
            <a href=format!("/pictures?feed={pictures}")>{plural(counts.here, "picture")}</a>
            {also(counts.waiting, "on the way")}
            {also(counts.failed, "left for later")}
            {feed.heard_at.map(|at| view! { <span>"Last answered "<When at /></span> })}
        </p>
        {feed.last_error.map(|(at, error)| view! {
            <p class={if is_failing { "notice bad" } else { "hint" }}>"Last error, "<When at />": "<bdi>{error}</bdi></p>
        })}
        {pause.map(|why| view! {
            <ActionForm action=order attr:class="notice waiting">
                <input type="hidden" name="name" value=name />
                <p>{why}</p>
                <button name="order" value="Resume">"Resume"</button>
            </ActionForm>
        })}
    })
}
