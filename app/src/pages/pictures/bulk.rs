//! Changing many pictures at once: those that are ticked, or all that match the filters.

use std::collections::BTreeMap;

use ethos_domain::{Action, Label, PictureId, Reworkings, Status};
use leptos::{html, prelude::*};
use wasm_bindgen::JsCast;

use super::listing::Listing;
use crate::{
    Problem,
    components::{Options, plural, thousands, words},
};

/// `matching` is the query of the listing that was on the screen, and `revision` its revision.
#[server(endpoint = "change_pictures")]
pub async fn change_pictures(
    #[server(default)] pictures: BTreeMap<String, PictureId>,
    matching: Option<String>,
    revision: i64,
    status: Option<Status>,
    #[server(default)] fields: BTreeMap<String, String>,
) -> Result<String, Problem> {
    use ethos_moderation::manage::bulk::{Change, change_matching, change_these};

    let (backend, operator) = crate::backend::require(ethos_domain::Role::Operator)?;
    let field = |name: &str| fields.get(name).filter(|value| !value.trim().is_empty());
    let change = Change {
        revision,
        status,
        description: field("description").cloned(),
        add_label: field("add").map(|label| label.parse()).transpose()?,
        remove_label: field("remove").map(|label| label.parse()).transpose()?,
        action: field("action").map(|action| action.parse()).transpose()?,
        reworkings: field("reworkings").map(|word| word.parse()).transpose()?,
    };
    let changed = match matching {
        _ if change == Change { revision, ..Change::default() } => {
            return Err(Problem::Invalid("Choose something to change first.".into()));
        }
        Some(query) => {
            let filter = crate::backend::query::Query::new(&query).pictures()?;

            change_matching(&backend.store, &operator.name, &filter, &change).await?
        }
        None if pictures.is_empty() => {
            return Err(Problem::Invalid("Select at least one picture first.".into()));
        }
        None => {
            change_these(&backend.store, &operator.name, &pictures.into_values().collect::<Vec<_>>(), &change)
                .await?
        }
    };
    let done = format!("Changed {}.", plural(changed.pictures, "picture"));
    match changed.overtaken {
        0 => Ok(done),
        others => Ok(format!(
            "{done} Left {} that had been added or changed after you loaded the page.",
            plural(others, "picture")
        )),
    }
}

pub fn select_box(place: usize, id: PictureId) -> AnyView {
    let label = format!("Select picture {id}");
    view! { <label class="select-box"><input type="checkbox" name=format!("pictures[at{place}]") value=id.0 aria-label=label /></label> }
        .into_any()
}

/// Wraps the pictures. Its bar shows while one of them is ticked.
#[component]
pub fn BulkForm(listing: Listing, change: ServerAction<ChangePictures>, children: Children) -> impl IntoView {
    let Listing { query, matching, pages, revision, .. } = listing;
    let form = NodeRef::<html::Form>::new();
    let select_all = move |event| {
        let boxes = form.get().and_then(|form| form.query_selector_all(".select-box input").ok());
        for tick in boxes.iter().flat_map(|boxes| (0..boxes.length()).filter_map(|index| boxes.item(index))) {
            tick.unchecked_into::<web_sys::HtmlInputElement>().set_checked(event_target_checked(&event));
        }
    };
    let everything = (pages > 1).then(|| {
        view! {
            <label class="tick everything">
                <input type="checkbox" name="matching" value=format!("?{query}") />
                {format!("Change all {} that match, on every page. Earlier posts are then not cleaned up.", thousands(matching))}
            </label>
        }
    });
    view! {
        <ActionForm action=change node_ref=form attr:class="bulk">
            <input type="hidden" name="revision" value=revision />
            <div class="facts">
                <label class="tick"><input type="checkbox" on:change=select_all />"Select this page"</label>
                <span>{plural(matching, "picture")}</span>
            </div>
            {children()}
            <fieldset class="bulk-bar card" aria-label="Change the selected pictures" disabled=change.pending()>
                <div class="inline">
                    <input name="fields[description]" placeholder="New description" aria-label="New description" autocomplete="off" />
                    {choice("add", "Add a label", words(Label::ALL))}
                    {choice("remove", "Remove a label", words(Label::ALL))}
                    {choice("action", "Set the action", words(Action::ALL))}
                    {choice("reworkings", "Set the reworkings", words(Reworkings::ALL))}
                    // Enter presses a form's first button, and must not enable anything.
                    <button>"Save"</button>
                    <button class="primary" name="status" value="live">"Enable"</button>
                    <button class="danger" name="status" value="disabled">"Disable"</button>
                </div>
                <p class="hint when-not">{Reworkings::WHEN_NOT}</p>
                {everything}
                {move || change.pending().get().then(|| view! { <progress aria-label="Changing them" /> })}
            </fieldset>
        </ActionForm>
    }
}

fn choice(name: &'static str, label: &'static str, options: Options) -> impl IntoView {
    view! {
        <select name=format!("fields[{name}]") aria-label=label>
            <option value="">{label}</option>
            {options.into_iter().map(|(value, name)| view! { <option value=value>{name}</option> }).collect_view()}
        </select>
    }
}
