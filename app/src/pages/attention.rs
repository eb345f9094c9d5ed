//! The records that lack a description or a label, mended one after another. The first is open, and
//! the URL says where the list begins.

use ethos_domain::{Picture, PictureId};
use leptos::{ev, html, prelude::*};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsCast;

use crate::{
    Problem,
    components::{
        Empty, Feedback, Heading, LabelChips, Loaded, RecordFields, Shown, StatusBadge, Thumbnail, anew,
        find, plural, use_search, with_param,
    },
    pages::pictures::{EditPicture, Original, status_tabs},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Backlog {
    query: String,
    pictures: Vec<Shown>,
    total: u64,
    may_edit: bool,
}

#[server(endpoint = "attention")]
async fn load_backlog(#[server(default)] query: String) -> Result<Backlog, Problem> {
    let (backend, operator) = crate::backend::require(ethos_domain::Role::Viewer)?;
    let asked = crate::backend::query::Query::new(&query);
    let all = asked.incomplete_pictures()?;
    let rest = ethos_store::PictureFilter { before: asked.get("before")?, ..all.clone() };
    let store = &backend.store;
    let (pictures, total) = tokio::try_join!(
        store.pictures(&rest, Default::default(), asked.page()),
        store.count_matching(&all)
    )?;
    Ok(Backlog {
        query,
        pictures: Shown::all(&backend, pictures).await?,
        total,
        may_edit: operator.role.may_edit(),
    })
}

#[component]
pub fn AttentionPage() -> impl IntoView {
    let search = use_search();
    let backlog = Resource::new(move || search.get(), load_backlog);
    let report = move || format!("/attention/report.csv{}", with_param(&search.get(), "", ""));
    view! {
        <Heading title="Needs attention"><a class="button" href=report download>"Download as a report"</a></Heading>
        {status_tabs(|status| status.map_or("all but rejected", |status| status.as_str()).into())}
        <Loaded resource=backlog let:backlog>{anew(backlog, list)}</Loaded>
    }
}

fn list(Backlog { query, pictures, total, may_edit }: Backlog) -> AnyView {
    let after = |id: PictureId| format!("/attention{}", with_param(&query, "before", &id.to_string()));
    let start = query
        .contains("before=")
        .then(|| view! { " "<a href=with_param(&query, "before", "")>"Go back to the start"</a> });
    let Some(last) = pictures.last().map(|shown| shown.picture.id) else {
        let text = match total {
            0 => "Every record here has a description and a label.".into(),
            _ => format!("That was the last, with {} left further up.", plural(total, "record")),
        };
        return view! { <Empty>{text}{start.filter(|_| total > 0)}</Empty> }.into_any();
    };
    let item = |(place, shown): (usize, Shown)| {
        let Picture { id, status, details, .. } = shown.picture.clone();
        let title = shown.title();
        if place == 0 && may_edit {
            return view! { <Editor shown next=after(id) /> }.into_any();
        }
        let path = if may_edit { after(PictureId(id.0 + 1)) } else { format!("/pictures/{id}") };
        view! {
            <li>
                <Thumbnail shown />
                <span class="summary">
                    <a class="clipped" href=path><bdi>{title}</bdi></a>
                    <span class="facts"><span>"Picture "{id.0}</span><StatusBadge status /><LabelChips labels=details.labels /></span>
                </span>
            </li>
        }
        .into_any()
    };
    let has_more = total > pictures.len() as u64;
    view! {
        <p class="hint">{format!("{} without a description or a label.", plural(total, "record"))}{start}</p>
        <ul class="card rows backlog">{pictures.into_iter().enumerate().map(item).collect_view()}</ul>
        <div class="pager">{has_more.then(|| view! { <a class="button" href=after(last)>"Older"</a> })}</div>
    }
    .into_any()
}

#[component]
fn Editor(shown: Shown, next: String) -> impl IntoView {
    let (edit, form) = (ServerAction::<EditPicture>::new(), NodeRef::<html::Form>::new());
    let picture = shown.picture.clone();
    let Picture { id, status, .. } = picture;
    let lacks_description = picture.details.lacks_description();
    // On a phone the keyboard would come up over the picture.
    let has_keyboard =
        || window().match_media("(pointer: fine)").ok().flatten().is_some_and(|query| query.matches());
    Effect::new(move || {
        if let Some(field) = form.get().filter(|_| has_keyboard()).and_then(|form| find(&form, "textarea")) {
            // By then the form is on the page.
            request_animation_frame(move || {
                let _ = field.focus();
                if lacks_description {
                    field.unchecked_into::<web_sys::HtmlTextAreaElement>().select();
                }
            });
        }
    });
    let save_by_key = move |event: ev::KeyboardEvent| {
        if event.key() == "Enter" && (event.ctrl_key() || event.meta_key()) {
            form.get().map(|form| form.request_submit());
        }
    };
    view! {
        <li class="columns" on:keydown=save_by_key>
            <div>
                <h2><a href=format!("/pictures/{id}")>"Picture "{id.0}</a>" "<StatusBadge status /></h2>
                <Original shown original=None />
            </div>
            <ActionForm action=edit node_ref=form>
                <input type="hidden" name="then" value=next.clone() />
                <RecordFields picture />
                <Feedback of=edit.value() />
                <div class="buttons">
                    <button class="primary">"Save and go on"<kbd aria-hidden="true">"Ctrl ↵"</kbd></button>
                    <a class="button" href=next>"Skip"</a>
                </div>
            </ActionForm>
        </li>
    }
}
