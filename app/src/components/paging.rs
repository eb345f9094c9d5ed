//! Long lists, a page at a time. The page's number lives in the URL.

use ethos_domain::thousands;
use leptos::prelude::*;
use leptos_router::hooks::use_query_map;

use super::{use_search, with_param};

#[component]
pub fn Pager(pages: u64) -> impl IntoView {
    let (query, search) = (use_query_map(), use_search());
    let link = move |number: u64, text: &'static str| {
        view! { <a class="button" href=with_param(&search.get(), "page", &number.to_string())>{text}</a> }
    };
    move || {
        let page: u64 = query.read().get_str("page").and_then(|page| page.parse().ok()).unwrap_or(1).max(1);
        (pages > 1 || page > 1).then(|| {
            view! {
                <nav class="pager" aria-label="Pages">
                    {(page > 1).then(|| link((page - 1).min(pages.max(1)), "Previous"))}
                    <span>{format!("Page {} of {}", thousands(page), thousands(pages.max(1)))}</span>
                    {(page < pages).then(|| link(page + 1, "Next"))}
                </nav>
            }
        })
    }
}
