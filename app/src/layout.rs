//! The frame around every page behind the login: navigation, and who is logged in.

use ethos_domain::Operator;
use leptos::prelude::*;
use leptos_router::{
    components::{A, Outlet},
    hooks::use_location,
};
use serde::{Deserialize, Serialize};

use crate::{
    Problem, access,
    components::{Brand, refresh_every},
    pages::{account::LogOut, cleanups::Cleanups},
};

const LINKS: [(&str, &str); 9] = [
    ("/", "Overview"),
    ("/review", "Review"),
    ("/pictures", "Pictures"),
    ("/add", "Add a picture"),
    ("/check", "Check a picture"),
    ("/bots", "Bots"),
    ("/activity", "Activity"),
    ("/operators", "Operators"),
    ("/settings", "Settings"),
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
    let pending = backend.store.count_pictures(ethos_domain::Status::Pending).await?;
    Ok(Frame { operator, pending, is_demo: backend.demo.is_some() })
}

#[component]
pub fn ConsoleLayout() -> impl IntoView {
    let path = use_location().pathname;
    let frame = Resource::new(move || path.get(), |_| load_frame());
    refresh_every(5000, frame);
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
    view! {
        <div class="console">
            <header class="sidebar">
                <Brand />
                <Transition>{menu}</Transition>
            </header>
            <main>
                <Cleanups />
                <Outlet />
            </main>
        </div>
    }
}

#[component]
fn Menu(frame: Frame, log_out: ServerAction<LogOut>) -> impl IntoView {
    let Frame { operator, pending, is_demo } = frame;
    let allowed = LINKS.into_iter().filter(|(path, _)| access::required_role(path) <= Some(operator.role));
    let link = |(path, text): (&'static str, &'static str)| {
        let count =
            (path == "/review" && pending > 0).then(|| view! { <span class="count">{pending}</span> });
        view! { <A href=path exact={path == "/"}>{text}{count}</A> }
    };
    view! {
        <nav aria-label="Console">
            {allowed.map(link).collect_view()}
            {is_demo.then(|| view! { <a href="/demo" target="_blank">"Demo chat ↗"</a> })}
        </nav>
        <div class="account">
            <p><bdi>{operator.name}</bdi><small>{operator.role.as_str()}</small></p>
            <ActionForm action=log_out><button class="quiet">"Log out"</button></ActionForm>
        </div>
    }
}
