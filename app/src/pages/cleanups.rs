//! What an approval would delete, and the bar on every page from which it can be stopped or confirmed.

use ethos_domain::{CleanupState, PictureId, Reach};
use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{
    Problem,
    components::{Feedback, plural, refresh_every},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Open {
    picture: PictureId,
    state: CleanupState,
    punish: bool,
    seconds_left: u64,
    reach: Reach,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum CleanupChoice {
    Confirm,
    Skip,
    TakeBack,
}

fn copies(reach: Reach) -> String {
    format!("{} in {}", plural(reach.posts, "post"), plural(reach.groups, "group"))
}

fn reworkings(reach: Reach) -> String {
    format!("{} in {}", plural(reach.reworkings, "reworking"), plural(reach.reworking_groups, "group"))
}

#[server(endpoint = "reach")]
async fn load_reach(picture: PictureId) -> Result<Option<Reach>, Problem> {
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    Ok(backend.store.reach(&[picture]).await?.remove(&picture))
}

/// A few of those that would delete something, the ones that need an operator first.
/// A viewer, who can do nothing, gets none.
#[server(endpoint = "cleanups")]
async fn open_cleanups() -> Result<Vec<Open>, Problem> {
    const SHOWN: usize = 3;
    const COUNTED: usize = 500;

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let mut open = backend.store.open_cleanups().await?;
    open.retain(|cleanup| operator.role.may_edit() && cleanup.state != CleanupState::Running);
    open.sort_by_key(|cleanup| (cleanup.state != CleanupState::Held, std::cmp::Reverse(cleanup.starts_at)));
    open.truncate(COUNTED);
    let reach =
        backend.store.cleanup_reach(&open.iter().map(|cleanup| cleanup.picture).collect::<Vec<_>>()).await?;
    let show = |ethos_domain::Cleanup { picture, state, punish, starts_at, .. }| {
        let seconds_left = starts_at.since(ethos_domain::Timestamp::now()).as_secs();
        let reach = reach.get(&picture).copied().filter(|reach| reach.affected(punish) > 0)?;
        Some(Open { picture, state, punish, seconds_left, reach })
    };
    Ok(open.into_iter().filter_map(show).take(SHOWN).collect())
}

#[server(endpoint = "rule_on_cleanup")]
async fn rule_on_cleanup(picture: PictureId, ruling: CleanupChoice) -> Result<(), Problem> {
    use ethos_moderation::manage::pictures as manage;
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let ruling = match ruling {
        CleanupChoice::Confirm => manage::Ruling::Confirm,
        CleanupChoice::Skip => manage::Ruling::Skip,
        CleanupChoice::TakeBack => manage::Ruling::TakeBack,
    };
    manage::rule_on_cleanup(&backend.store, &operator.name, picture, ruling).await?;
    let is_pending = |picture: ethos_domain::Picture| picture.status == ethos_domain::Status::Pending;
    if ruling == manage::Ruling::TakeBack && backend.store.picture(picture).await?.is_some_and(is_pending) {
        leptos_axum::redirect(&format!("/review/{picture}"));
    }
    Ok(())
}

/// `None` is a count that has not been made yet.
pub fn forecast(reach: Option<Reach>) -> String {
    let Some(reach) = reach else {
        return "Approving it also removes its copies of the last 48 hours.".into();
    };
    let of_copies = match reach.posts {
        0 => "Approving it would remove no earlier post.".into(),
        _ => format!("Approving it would remove {}, from the last 48 hours.", copies(reach)),
    };
    match reach.reworkings {
        0 => of_copies,
        _ => format!("{of_copies} With reworkings, it would also remove {}.", reworkings(reach)),
    }
}

#[component]
pub fn ReachOf(picture: PictureId) -> impl IntoView {
    let reach = Resource::new(|| (), move |()| load_reach(picture));
    refresh_every(1000, reach);
    let text = move || reach.get()?.ok().map(forecast);
    view! { <Transition>{move || text().map(|text| view! { <p class="notice">{text}</p> })}</Transition> }
}

#[component]
pub fn Cleanups() -> impl IntoView {
    let rule = ServerAction::<RuleOnCleanup>::new();
    let open = Resource::new(move || rule.version().get(), |_| open_cleanups());
    refresh_every(1000, open);
    let bars = move || open.get().and_then(Result::ok).unwrap_or_default();
    view! {
        <div class="toasts">
            <Transition>{move || bars().into_iter().map(|open| bar(open, rule)).collect_view()}</Transition>
            <Feedback of=rule.value() />
        </div>
    }
}

fn bar(
    Open { picture, state, punish, seconds_left, reach }: Open,
    rule: ServerAction<RuleOnCleanup>,
) -> impl IntoView {
    let what = match (reach.posts, reach.reworkings) {
        (_, 0) => copies(reach),
        (0, _) if reach.gone == 0 || !punish => reworkings(reach),
        _ => format!("{} and {}", copies(reach), reworkings(reach)),
    };
    let whose = if reach.reworkings > 0 {
        "the senders (of reworkings only where variants is act)"
    } else {
        "the senders"
    };
    let senders = match reach.gone {
        _ if !punish => String::new(),
        0 => format!(", and punish {whose}"),
        gone => format!(", and punish {whose}, those of {} already deleted too", plural(gone, "post")),
    };
    let is_held = state == CleanupState::Held;
    let text = if is_held {
        format!(
            " would delete {what}{senders}. That cannot be undone, and so many may mean an innocent picture."
        )
    } else {
        format!(" is live. In {seconds_left} s Ethos will delete {what}{senders}.")
    };
    view! {
        <div class="notice waiting cleanup">
            <ActionForm action=rule>
                <input type="hidden" name="picture" value=picture.0 />
                <p><a href=format!("/pictures/{picture}")>"Picture "{picture.0}</a>{text}</p>
                <button name="ruling" value="TakeBack">"Take the approval back"</button>
                <button name="ruling" value="Skip">"Leave the posts"</button>
                {is_held.then(|| view! { <button name="ruling" value="Confirm" class="danger">"Delete them"</button> })}
            </ActionForm>
        </div>
    }
}
