//! Filters that live in the URL. Without the wasm they are a plain form that loads the page anew.

use std::fmt::Display;

use leptos::{ev, html, prelude::*};
use leptos_router::{
    NavigateOptions,
    hooks::{use_location, use_navigate, use_query_map},
};
use web_sys::{FormData, UrlSearchParams};

use crate::Problem;

/// Each is a value and its name.
pub type Options = Vec<(String, String)>;

pub fn words(all: &[impl Display]) -> Options {
    all.iter().map(|word| (word.to_string(), word.to_string())).collect()
}

/// The query of the page's address, as it is written there.
pub fn use_search() -> Memo<String> {
    use_location().search
}

/// A link to the same page with one value changed, or taken away if it is empty, from its start.
pub fn with_param(search: &str, name: &str, value: &str) -> String {
    let is_kept = |pair: &&str| {
        let (given, value) = pair.split_once('=').unwrap_or_default();
        let is_a_refusal = given.starts_with("__") || given.starts_with(super::TYPED_PREFIX);
        !value.is_empty() && ![name, "page", "before"].contains(&given) && !is_a_refusal
    };
    let changed = (!value.is_empty()).then(|| format!("{name}={value}"));
    format!("?{}", search.split('&').filter(is_kept).chain(changed.as_deref()).collect::<Vec<_>>().join("&"))
}

/// `keeps` names the values in the URL that links set, and that the form must carry along.
#[component]
pub fn FilterForm(#[prop(optional)] keeps: &'static [&'static str], children: Children) -> impl IntoView {
    let (form, path, navigate) = (NodeRef::<html::Form>::new(), use_location().pathname, use_navigate());
    let apply = StoredValue::new(move || {
        let fields = FormData::new_with_form(&form.get()?).ok()?;
        let search = String::from(UrlSearchParams::new_with_str_sequence_sequence(&fields).ok()?.to_string());
        let address = path.get() + with_param(&search, "", "").trim_end_matches('?');
        navigate(&address, NavigateOptions { scroll: false, ..Default::default() });
        Some(())
    });
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        apply.read_value()();
    };
    let kept = |name: &'static &'static str| view! { <input type="hidden" name=*name value=given(name) /> };
    let search = use_search();
    view! {
        <label class="tick more-filters"><input type="checkbox" />"Show all filters"</label>
        <form class="filters" role="search" node_ref=form on:submit=submit on:change=move |_| { apply.read_value()(); }>
            {keeps.iter().map(kept).collect_view()}
            {children()}
            <div class="buttons">
                <button>"Filter"</button>
                {move || (with_param(&search.get(), "view", "") != "?").then(|| view! { <a class="button quiet" href=path.get()>"Clear"</a> })}
            </div>
        </form>
    }
}

fn given(name: &'static str) -> Memo<String> {
    let query = use_query_map();
    Memo::new(move |_| query.read().get(name).unwrap_or_default())
}

#[component]
pub fn Search(
    label: &'static str,
    name: &'static str,
    #[prop(default = "search")] kind: &'static str,
    #[prop(optional)] hint: &'static str,
) -> impl IntoView {
    let (value, input) = (given(name), NodeRef::<html::Input>::new());
    // Not at first, when something may have been typed before the wasm had loaded.
    Effect::watch(
        move || value.get(),
        move |value, _, _| input.get_untracked().map(|input| input.set_value(value)),
        false,
    );
    view! {
        <label class=format!("filter {kind}")>
            <span>{label}</span>
            <input type=kind name=name placeholder=hint value=value.get_untracked() node_ref=input />
        </label>
    }
}

/// The first choice, named `any`, filters nothing out.
#[component]
pub fn Pick(label: &'static str, name: &'static str, any: &'static str, options: Options) -> impl IntoView {
    let chosen = given(name);
    let all = move || {
        let (mut options, chosen) = (options.clone(), chosen.get());
        options.insert(0, (String::new(), any.into()));
        if !options.iter().any(|(value, _)| *value == chosen) {
            options.push((chosen.clone(), chosen.clone()));
        }
        let option = |(value, text): (String, String)| {
            let is_chosen = value == chosen;
            view! { <option value=value selected=is_chosen prop:selected=is_chosen>{text}</option> }
        };
        options.into_iter().map(option).collect_view()
    };
    let id = format!("filter-{name}");
    view! {
        <div class="filter">
            <label for=id.clone()>{label}</label>
            <select id=id name=name>{all}</select>
        </div>
    }
}

/// Any group beyond these is still filtered by from its own page.
#[server(endpoint = "group_options")]
async fn group_options() -> Result<Options, Problem> {
    const MOST: usize = 1000;
    let (backend, _) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let groups = backend.cache.groups();
    let mut options: Options =
        groups.iter().map(|(state, _)| (state.group.id.to_string(), state.group.name())).collect();
    options.sort_by_cached_key(|(id, name)| (name.to_lowercase(), id.clone()));
    options.truncate(MOST);
    Ok(options)
}

#[component]
pub fn GroupPick() -> impl IntoView {
    let groups = Resource::new(|| (), |()| group_options());
    let pick = |options| view! { <Pick label="Group" name="group" any="Any group" options /> };
    view! { <Suspense>{move || groups.get().map(|options| pick(options.unwrap_or_default()))}</Suspense> }
}

/// A form's field `group`, which is empty for `none`.
#[component]
pub fn GroupSelect(label: &'static str, none: &'static str) -> impl IntoView {
    let groups = Resource::new(|| (), |()| group_options());
    let select = move |options: Options| {
        let options =
            options.into_iter().map(|(id, name)| view! { <option value=id>{name}</option> }).collect_view();
        view! { <select id="field-group" name="group"><option value="">{none}</option>{options}</select> }
    };
    view! {
        <div class="field">
            <label for="field-group">{label}</label>
            <Suspense>{move || groups.get().map(|options| select(options.unwrap_or_default()))}</Suspense>
        </div>
    }
}
