//! Offers an upgraded install what it starts without.

use leptos::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Problem, components::Feedback};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Offer {
    ShortCommands,
    Videos,
}

impl Offer {
    #[cfg(feature = "ssr")]
    pub const ALL: [Self; 2] = [Self::ShortCommands, Self::Videos];

    pub fn setting(self) -> &'static str {
        match self {
            Self::ShortCommands => "short_commands",
            Self::Videos => "videos",
        }
    }
}

#[server(endpoint = "decide_offer")]
pub async fn decide_offer(offer: Offer, is_on: bool) -> Result<(), Problem> {
    let (backend, master) = crate::backend::require(ethos_domain::Role::Master)?;
    let choice = format!("{}={is_on}", offer.setting()).parse()?;
    Ok(ethos_moderation::manage::groups::set(&backend.store, &master.name, None, &[choice]).await?)
}

#[component]
pub fn OfferCard(offer: Offer, decide: ServerAction<DecideOffer>, may_decide: bool) -> impl IntoView {
    let (question, turn_on, explanation) = match offer {
        Offer::ShortCommands => ("Let admins use the short commands?", "Turn on short commands", view! {
            "A group's admins can now send "<code>"/spam"</code>", "<code>"/ban"</code>", "<code>"/settings"</code>
            " and more. Other bots answer these too, so yours obey them only with their own name after them, as in "
            <code>"/ban@your_bot"</code>". A group's admins can also choose for themselves."
        }.into_any()),
        Offer::Videos => ("Check videos too?", "Turn on video checks", view! {
            "The bots check only a video's thumbnail, and its sender chooses that. They can now download each video of "
            "up to 20 MB and look through all of it. That takes more bandwidth and processor time, and it needs ffmpeg."
        }.into_any()),
    };
    let choice = match may_decide {
        true => view! {
            <ActionForm action=decide attr:class="inline">
                <input type="hidden" name="offer" value=offer.setting() />
                <button class="primary" name="is_on" value="true">{turn_on}</button>
                <button name="is_on" value="false">"Leave them off"</button>
            </ActionForm>
        }
        .into_any(),
        false => view! { <p class="hint">"The master can turn them on for every group."</p> }.into_any(),
    };
    view! {
        <section class="card">
            <h2>{question}</h2>
            <p>{explanation}</p>
            <Feedback of=decide.value() />
            {choice}
        </section>
    }
}
