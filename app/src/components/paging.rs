//! Long lists, a page at a time. The page's number lives in the URL.

use leptos::prelude::*;
use leptos_router::hooks::use_query_map;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Paged<T> {
    pub items: Vec<T>,
    pub has_more: bool,
}

#[cfg(feature = "ssr")]
impl<T> Paged<T> {
    const SIZE: usize = 48;

    /// Asks for one more than is shown, to learn whether another page follows.
    pub async fn load<F>(number: u32, query: impl FnOnce(ethos_store::Page) -> F) -> ethos_store::Result<Self>
    where
        F: Future<Output = ethos_store::Result<Vec<T>>>,
    {
        let size = Self::SIZE as u64;
        let mut items =
            query(ethos_store::Page { skip: u64::from(number.saturating_sub(1)) * size, take: size + 1 })
                .await?;
        let has_more = items.len() > Self::SIZE;
        items.truncate(Self::SIZE);
        Ok(Self { items, has_more })
    }
}

/// The first page is number 1.
pub fn use_page() -> Memo<u32> {
    let query = use_query_map();
    Memo::new(move |_| query.read().get_str("page").and_then(|page| page.parse().ok()).unwrap_or(1).max(1))
}

#[component]
pub fn Pager(has_more: bool) -> impl IntoView {
    let (page, query) = (use_page(), use_query_map());
    let link = move |number: u32, text: &'static str| {
        let mut query = query.get();
        query.replace("page", number.to_string());
        view! { <a class="button" href=query.to_query_string()>{text}</a> }
    };
    move || {
        let page = page.get();
        (has_more || page > 1).then(|| {
            view! {
                <nav class="pager" aria-label="Pages">
                    {(page > 1).then(|| link(page - 1, "Previous"))}
                    <span>"Page "{page}</span>
                    {has_more.then(|| link(page.saturating_add(1), "Next"))}
                </nav>
            }
        })
    }
}
