//! Finding people, and the flags that wait for an operator.

use leptos::prelude::*;
use leptos_router::hooks::use_query_map;

use super::{
    api::{Roll, Row, RuleOnFlag, list_people},
    flags::FlagRow,
    handles, name, standing,
};
use crate::components::{
    Empty, FilterForm, Heading, Loaded, Pick, Said, Search, When, use_search, with_param,
};

const SHOWN: [(&str, &str); 4] = [
    ("waiting", "With flags to accept"),
    ("blacklisted", "Blacklisted"),
    ("flagged", "Flagged"),
    ("unreached", "With undelivered messages"),
];

/// It does not refresh by itself: a row must not slide away under an Accept.
#[component]
pub fn PeoplePage() -> impl IntoView {
    let (search, rule) = (use_search(), ServerAction::<RuleOnFlag>::new());
    let roll = Resource::new(move || (search.get(), rule.version().get()), |(query, _)| list_people(query));
    view! {
        <Heading title="People" />
        <FilterForm>
            <Search label="Search" name="q" hint="Name, id or address" />
            <Pick label="Show" name="show" any="Everyone seen" options=SHOWN.map(|(value, name)| (value.into(), name.into())).into() />
        </FilterForm>
        <div class="pinned"><Said of=rule.value() /></div>
        <Loaded resource=roll let:roll><Found roll rule /></Loaded>
    }
}

#[component]
fn Found(roll: Roll, rule: ServerAction<RuleOnFlag>) -> impl IntoView {
    let Roll { rows, has_more, stranger, is_filtered, may_edit } = roll;
    let nothing = rows.is_empty().then(|| match stranger {
        Some(id) => view! { <Empty>"No bot has seen that id. "<a href=format!("/people/{id}")>"Open its page"</a>" to blacklist it by hand."</Empty> }.into_any(),
        None if is_filtered => view! { <Empty>"Nobody matches these filters."</Empty> }.into_any(),
        None => view! { <Empty>"Nobody yet. People appear when an admin flags them, or when a bot at run level 2 sees them join or post."</Empty> }.into_any(),
    });
    let page: u64 =
        use_query_map().read_untracked().get_str("page").and_then(|page| page.parse().ok()).unwrap_or(1);
    let search = use_search().get_untracked();
    let link = |number: u64, text: &'static str| view! { <a class="button" href=with_param(&search, "page", &number.to_string())>{text}</a> };
    view! {
        {nothing}
        <ul class="card rows">{rows.into_iter().map(|each| row(each, may_edit.then_some(rule))).collect_view()}</ul>
        <nav class="pager" aria-label="Pages">{(page > 1).then(|| link(page - 1, "Previous"))}{has_more.then(|| link(page.saturating_add(1), "Next"))}</nav>
    }
}

fn row(Row { person, tally, waiting }: Row, rule: Option<ServerAction<RuleOnFlag>>) -> impl IntoView {
    let id = person.who.id;
    let flag = |flag| view! { <FlagRow person=id flag as_of=tally.as_of rule /> };
    view! {
        <li>
            <div class="summary">
                <p class="facts">
                    <a class="person" href=format!("/people/{id}")><bdi>{name(&person)}</bdi></a>
                    {handles(&person)}
                    {standing(&person, tally)}
                </p>
            </div>
            {person.last_seen_at.map(|at| view! { <span class="hint">"Last seen "<When at /></span> })}
            <ul class="entries nested">{waiting.into_iter().map(flag).collect_view()}</ul>
        </li>
    }
}
