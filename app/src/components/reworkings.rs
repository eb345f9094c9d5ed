//! The one question about a picture's reworkings, as each form asks it.

use ethos_domain::{Action, Reworkings};
use leptos::prelude::*;

use super::Choices;

/// The name of the button that makes a picture live and has its reworkings removed.
pub const WITH_REWORKINGS: &str = "with_reworkings";

#[component]
pub fn WhenNot() -> impl IntoView {
    view! { <p class="hint">"Reworkings are changed versions of a picture. "{Reworkings::WHEN_NOT}</p> }
}

#[component]
pub fn ReworkingsChoice(chosen: Reworkings) -> impl IntoView {
    let options = vec![
        (Reworkings::Review.as_str(), "Review them", "They stay up until you approve each one"),
        (Reworkings::Remove.as_str(), "Remove them", "They are deleted, and their senders stay"),
    ];
    view! { <Choices legend="Reworkings" name="reworkings" options chosen=chosen.as_str() /><WhenNot /> }
}

/// A record's action, and whether its reworkings go too.
#[component]
pub fn ActionTaken(action: Action, reworkings: Reworkings) -> impl IntoView {
    view! { <span>{action.as_str()}{(reworkings == Reworkings::Remove).then_some(", with reworkings")}</span> }
}
