//! Showing what a server function returned, or why it did not.

use std::time::Duration;

use leptos::prelude::*;
use leptos_meta::Title;
use leptos_router::hooks::use_params_map;
use serde::{Serialize, de::DeserializeOwned};

use crate::Problem;

/// Keeps showing the old value while a new one loads.
#[component]
pub fn Loaded<T, F, V>(resource: Resource<Result<T, Problem>>, children: F) -> impl IntoView
where
    T: Clone + Send + Sync + 'static,
    F: Fn(T) -> V + Send + 'static,
    V: IntoView + 'static,
{
    view! {
        <Transition fallback=|| view! { <p class="hint">"Loading…"</p> }>
            {move || resource.get().map(|loaded| match loaded {
                Ok(value) => children(value).into_any(),
                Err(problem) => view! { <Failure problem /> }.into_any(),
            })}
        </Transition>
    }
}

#[component]
pub fn Failure(problem: Problem) -> impl IntoView {
    #[cfg(feature = "ssr")]
    if let Some((response, status)) =
        use_context::<leptos_axum::ResponseOptions>().zip(problem.status().try_into().ok())
    {
        response.set_status(status);
    }
    view! {
        <Title text="Not available" />
        <p class="notice bad" role="alert">{problem.to_string()}" "<a href="/">"Go to the dashboard"</a></p>
    }
}

/// Fetches a resource again and again while its page is open and in sight.
pub fn refresh_every<T>(milliseconds: u64, resource: Resource<T>)
where
    T: Serialize + DeserializeOwned + Send + Sync + 'static,
{
    every(milliseconds, move || resource.refetch());
}

pub fn every(milliseconds: u64, work: impl Fn() + Copy + 'static) {
    repeat(milliseconds, false, work);
}

/// For what shows on the tab itself.
pub fn every_while_hidden(milliseconds: u64, work: impl Fn() + Copy + 'static) {
    repeat(milliseconds, true, work);
}

fn repeat(milliseconds: u64, while_hidden: bool, work: impl Fn() + Copy + 'static) {
    Effect::new(move || {
        let if_due = move || {
            if document().hidden() == while_hidden {
                work();
            }
        };
        if let Ok(timer) = set_interval_with_handle(if_due, Duration::from_millis(milliseconds)) {
            on_cleanup(move || timer.clear());
        }
    });
}

/// Leptos patches the elements that are there when their data changes, which would leave what was
/// ticked or typed for one record in the place of another. This replaces them instead.
pub fn anew<T, V>(data: T, view: impl Fn(T) -> V + Clone + Send + 'static) -> AnyView
where
    T: Clone + Send + 'static,
    V: IntoView + 'static,
{
    view! { <For each=move || [data.clone()] key=|_| () children=view /> }.into_any()
}

/// Builds a page anew for each `:id`, so that what was typed for one record never shows in another's form.
pub fn for_each_id<V: IntoView + 'static>(page: impl Fn(i64) -> V + Clone + Send + 'static) -> impl IntoView {
    let params = use_params_map();
    let id = move || [params.read().get_str("id").and_then(|id| id.parse().ok()).unwrap_or(0)];
    view! { <For each=id key=|id| *id children=page /> }
}

/// A source for a resource that holds a form. It changes only when the action succeeds: loading
/// again after a failure could fail too, and take the form away with all that was typed in it.
pub fn successes<S>(action: ServerAction<S>) -> impl Fn() -> usize + Send + Sync
where
    S: leptos::server_fn::ServerFn + Clone + Send + Sync + 'static,
    S::Output: Send + Sync,
    S::Error: Send + Sync,
{
    let count = Memo::new(move |before: Option<&usize>| {
        before.copied().unwrap_or(0) + usize::from(matches!(*action.value().read(), Some(Ok(_))))
    });
    move || count.get()
}
