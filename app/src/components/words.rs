//! What has been read in a picture.

use ethos_domain::Reading;
use leptos::prelude::*;

/// A code is shown as text and never as a link, since a spammer chose where it leads.
#[component]
pub fn Words(reading: Reading) -> impl IntoView {
    let Reading { text, codes } = reading;
    let code = |code: String| view! { <dt>"QR code"</dt><dd class="prose"><code>{code}</code></dd> };
    view! {
        <dl>
            {(!text.is_empty()).then(|| view! { <dt>"Words"</dt><dd class="prose words" tabindex="0"><bdi>{text}</bdi></dd> })}
            {codes.into_iter().map(code).collect_view()}
        </dl>
    }
}
