//! The frame around every page behind the login: navigation, and who is logged in.

use ethos_domain::{Operator, thousands};
use leptos::{html, prelude::*};
use leptos_meta::Title;
use leptos_router::{
    components::{A, Outlet},
    hooks::use_location,
};
use serde::{Deserialize, Serialize};

use crate::{
    Problem, access,
    components::{Brand, every_while_hidden, refresh_every},
    pages::{account::LogOut, cleanups::Cleanups, review::Decided},
};

/// Each page's path, its name, and the strokes of its icon on a grid of 20.
const LINKS: [(&str, &str, &str); 17] = [
    ("/", "Dashboard", "M3 3h6v8H3zM11 3h6v4h-6zM11 9h6v8h-6zM3 13h6v4H3z"),
    ("/review", "Review", "M3 11l2-7h10l2 7v5H3zM3 11h4l1 2h4l1-2h4"),
    ("/pictures", "Pictures", "M3 4h14v12H3zM3 14l4-5 4 4 2-2 4 4M13 7.5h.01"),
    ("/attention", "Needs attention", "M4 16l1-4 8-8 3 3-8 8zM11 6l3 3"),
    ("/add", "Add a picture", "M3 3h14v14H3zM10 7v6M7 10h6"),
    ("/check", "Check a picture", "M4 9a5 5 0 1 0 10 0a5 5 0 1 0-10 0M13 13l4 4"),
    ("/exchange", "Import and export", "M7 3v12M4 12l3 3 3-3M13 17V5M10 8l3-3 3 3"),
    ("/subscriptions", "Subscriptions", "M4 4a12 12 0 0 1 12 12M4 9a7 7 0 0 1 7 7M4.5 15.5h.01"),
    ("/activity", "Activity", "M2 10h4l2-6 4 12 2-6h4"),
    ("/people", "People", "M5 17V3M5 4h11l-3 3.5 3 3.5H5"),
    ("/score", "Trust score", "M3 15a7 7 0 1 1 14 0zM10 15l3-5"),
    ("/classifier", "Classifier", "M2 8l8-4 8 4-8 4zM5.5 10v4c2 2 7 2 9 0v-4"),
    ("/groups", "Groups", "M3 4h14v10H9l-4 3v-3H3z"),
    ("/bots", "Bots", "M4 7h12v9H4zM10 3v4M7.5 11v1M12.5 11v1"),
    ("/operators", "Operators", "M7 6a3 3 0 1 0 6 0a3 3 0 1 0-6 0M4 17c0-7 12-7 12 0"),
    ("/clients", "API clients", "M7 6l-4 4 4 4M13 6l4 4-4 4"),
    ("/settings", "Settings", "M3 6h14M3 14h14M7 3.5v5M13 11.5v5"),
];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Frame {
    operator: Operator,
    pending: u64,
    is_demo: bool,
}

#[server(endpoint = "frame")]
async fn load_frame() -> Result<Frame, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let pending = backend.store.count_waiting_for_review().await?;
    Ok(Frame { operator, pending, is_demo: backend.demo.is_some() })
}

#[component]
pub fn ConsoleLayout() -> impl IntoView {
    let (path, decided) = (use_location().pathname, Trigger::new());
    provide_context(Decided(decided));
    let frame = Resource::new(move || path.get(), |_| load_frame());
    refresh_every(3000, frame);
    every_while_hidden(15_000, move || frame.refetch());
    Effect::watch(move || decided.track(), move |(), _, _| frame.refetch(), false);

    // On a phone the menu is a popover, which opens without the wasm. Following a link closes it.
    let popover = NodeRef::<html::Div>::new();
    let close = move |_: &_, _: Option<&_>, _| drop(popover.get_untracked().map(|menu| menu.hide_popover()));
    Effect::watch(move || path.get(), close, false);

    let log_out = ServerAction::<LogOut>::new();
    let menu = move || {
        frame.get().map(|frame| match frame {
            Ok(frame) => view! { <Menu frame log_out /> }.into_any(),
            Err(Problem::LoggedOut) => {
                view! { <a class="button" href="/login" target="_blank">"Log in again"</a> }.into_any()
            }
            Err(problem) => view! { <p class="hint">{problem.to_string()}</p> }.into_any(),
        })
    };
    let waiting = move || frame.get()?.ok().and_then(|frame| count(frame.pending));
    let in_title = RwSignal::new(0);
    Effect::new(move || in_title.set(frame.get().and_then(Result::ok).map_or(0, |frame| frame.pending)));
    let title = move |page: String| match in_title.try_get() {
        Some(pending @ 1..) => format!("({}) {page} · Ethos", thousands(pending)),
        _ => format!("{page} · Ethos"),
    };
    view! {
        <Title formatter=title />
        <div class="console">
            <a class="skip button" href="#page" target="_self">"Skip to the page"</a>
            <header class="sidebar">
                <Brand />
                <button class="opens-menu" popovertarget="menu">"Menu"<Transition>{waiting}</Transition></button>
                <div id="menu" popover="auto" node_ref=popover><Transition>{menu}</Transition></div>
            </header>
            <main id="page" tabindex="-1"><Outlet /><Cleanups /></main>
        </div>
    }
}

fn count(pending: u64) -> Option<impl IntoView> {
    (pending > 0).then(|| view! { <span class="count">{thousands(pending)}</span> })
}

#[component]
fn Menu(frame: Frame, log_out: ServerAction<LogOut>) -> impl IntoView {
    let Frame { operator, pending, is_demo } = frame;
    let allowed = LINKS.into_iter().filter(|(path, ..)| access::required_role(path) <= Some(operator.role));
    let link = |(path, text, icon): (&'static str, &'static str, &'static str)| {
        view! {
            <A href=path exact={path == "/"}>
                <svg viewBox="0 0 20 20" aria-hidden="true"><path d=icon /></svg>
                {text}
                {count(if path == "/review" { pending } else { 0 })}
            </A>
        }
    };
    view! {
        <nav aria-label="Console">
            {allowed.map(link).collect_view()}
            {is_demo.then(|| view! { <a href="/demo" target="_blank">"Demo chat ↗"</a> })}
        </nav>
        <div class="account">
            <a href="/account" title="Your account"><bdi>{operator.name}</bdi><small>{operator.role.as_str()}</small></a>
            <ActionForm action=log_out><button class="quiet">"Log out"</button></ActionForm>
        </div>
    }
}
