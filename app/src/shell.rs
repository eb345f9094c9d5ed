//! The HTML around the app, and the policy that says what a page may load and run.

use axum::http::header::CONTENT_SECURITY_POLICY;
use leptos::{nonce::use_nonce, prelude::*};
use leptos_axum::ResponseOptions;
use leptos_meta::MetaTags;

use crate::App;

/// Nothing from another host, no inline style, and no script at all. A page adds its own scripts to this.
pub const CONTENT_POLICY: &str = "default-src 'none'; style-src 'self'; img-src 'self' blob:; media-src 'self' blob:; \
    form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub fn shell(options: LeptosOptions) -> impl IntoView {
    allow_own_scripts();
    view! {
        <!DOCTYPE html>
        <html lang="en">
            <head>
                <meta charset="utf-8" />
                <meta name="viewport" content="width=device-width, initial-scale=1" />
                <link rel="icon" href="/favicon.svg" />
                <link rel="stylesheet" href=options.css_path() />
                <AutoReload options=options.clone() />
                <HydrationScripts options />
                <MetaTags />
            </head>
            <body>
                <App />
            </body>
        </html>
    }
}

fn allow_own_scripts() -> Option<()> {
    // Under `make watch` the page listens on another port for word of a rebuild.
    let reloading = if std::env::var_os("LEPTOS_WATCH").is_some() { " ws:" } else { "" };
    let policy = format!(
        "{CONTENT_POLICY}; script-src 'self' 'nonce-{}' 'wasm-unsafe-eval'; connect-src 'self'{reloading}",
        use_nonce()?
    );
    use_context::<ResponseOptions>()?.insert_header(CONTENT_SECURITY_POLICY, policy.try_into().ok()?);
    Some(())
}
