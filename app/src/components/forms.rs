//! Form controls. They are plain HTML that hydration leaves alone, so nothing typed is ever reset.

use ethos_domain::{Action, Details, Label, Picture, PictureId};
use leptos::{context::Provider, html, prelude::*};
use leptos_router::hooks::use_query_map;

use crate::Problem;

/// When a form is sent before the wasm has loaded and is refused, the server sends the browser back
/// with what was typed in the query, each name behind this prefix.
pub const TYPED_PREFIX: &str = "typed.";

/// The record that the form around this point is for.
#[derive(Clone, Copy)]
struct FormOf(PictureId);

pub fn typed(name: &str) -> Option<String> {
    let query = use_query_map().read_untracked();
    let get = |name: &str| query.get(&format!("{TYPED_PREFIX}{name}"));
    get(name).filter(|_| use_context::<FormOf>().is_none_or(|FormOf(id)| get("id") == Some(id.to_string())))
}

#[component]
pub fn Field(
    label: &'static str,
    name: &'static str,
    #[prop(default = "text")] kind: &'static str,
    #[prop(optional, into)] value: String,
    #[prop(optional)] hint: Option<&'static str>,
    #[prop(default = "off")] autocomplete: &'static str,
    #[prop(optional)] optional: bool,
    #[prop(optional)] input: NodeRef<html::Input>,
) -> impl IntoView {
    let (id, hint_id) = (format!("field-{name}"), hint.map(|_| format!("hint-{name}")));
    view! {
        <div class="field">
            <label for=id.clone()>{label}</label>
            <input
                id=id
                type=kind
                name=name
                value=typed(name).unwrap_or(value)
                autocomplete=autocomplete
                required=!optional
                aria-describedby=hint_id.clone()
                node_ref=input
            />
            {hint.map(|hint| view! { <p class="hint" id=hint_id>{hint}</p> })}
        </div>
    }
}

/// Radio buttons: each option is a value, its name and what it means.
#[component]
pub fn Choices(
    legend: &'static str,
    name: &'static str,
    options: Vec<(&'static str, &'static str, &'static str)>,
    chosen: &'static str,
) -> impl IntoView {
    let chosen = typed(name).unwrap_or_else(|| chosen.into());
    let option = |(value, text, meaning): (&'static str, &'static str, &'static str)| {
        view! {
            <label class="choice">
                <input type="radio" name=name value=value checked={value == chosen} />
                <span><b>{text}</b><small>{meaning}</small></span>
            </label>
        }
    };
    view! {
        <fieldset>
            <legend>{legend}</legend>
            <div class="choices">{options.into_iter().map(option).collect_view()}</div>
        </fieldset>
    }
}

pub fn run_levels() -> Vec<(&'static str, &'static str, &'static str)> {
    vec![
        ("1", "Run level 1", "Obeys admins' commands, and does nothing unasked"),
        ("2", "Run level 2", "Also checks every picture, and removes the listed ones"),
    ]
}

/// The fields for changing a picture, and those that say which version of it they started from.
#[component]
pub fn RecordFields(picture: Picture) -> impl IntoView {
    view! {
        <input type="hidden" name="id" value=picture.id.0 />
        <input type="hidden" name="revision" value=picture.revision />
        <Provider value=FormOf(picture.id)><DetailsFields details=picture.details /></Provider>
    }
}

/// A picture's description, labels and action.
#[component]
pub fn DetailsFields(details: Details) -> impl IntoView {
    let retyped = typed("description");
    let was_sent = retyped.is_some();
    let stored = Some(details.description).filter(|text| text != Details::NO_DESCRIPTION).unwrap_or_default();
    let label = |(index, label): (usize, &Label)| {
        let name = format!("labels[{index}]");
        let checked = if was_sent { typed(&name).is_some() } else { details.labels.contains(*label) };
        view! {
            <label class="chip" data-key=key_of(*label)><input type="checkbox" name=name value=label.as_str() checked=checked />{label.as_str()}</label>
        }
    };
    let actions = vec![
        (Action::Ban.as_str(), "Ban", "Delete the post and ban its sender"),
        (Action::Kick.as_str(), "Kick", "Delete it and remove them; they may rejoin"),
        (Action::Nothing.as_str(), "Nothing", "Only count it"),
        (Action::Delete.as_str(), "Delete", "Delete the post, and leave its sender alone"),
    ];
    view! {
        <div class="field">
            <label for="field-description">"Description"</label>
            <textarea
                id="field-description"
                name="description"
                rows="2"
                placeholder=Details::NO_DESCRIPTION
                inner_html=as_textarea_content(&retyped.unwrap_or(stored))
            ></textarea>
        </div>
        <fieldset>
            <legend>"Labels"</legend>
            <div class="chips">{Label::ALL.iter().enumerate().map(label).collect_view()}</div>
        </fieldset>
        <Choices legend="Action" name="action" options=actions chosen=details.action.as_str() />
    }
}

/// The key that toggles a label under Review.
fn key_of(label: Label) -> &'static str {
    match label {
        Label::Impersonator => "i",
        Label::Spam => "s",
        Label::Scam => "c",
        Label::Crypto => "y",
        Label::Terrorism => "t",
        Label::Drugs => "d",
        Label::Weapons => "w",
        Label::Porn => "p",
        Label::Counterfeit => "n",
        Label::Clones => "o",
        Label::FakeId => "f",
        Label::Passports => "q",
        Label::BankAcct => "b",
        Label::Pii => "z",
    }
}

/// Asks again before something that is hard to take back: the real button is inside.
#[component]
pub fn Confirm(summary: &'static str, children: Children) -> impl IntoView {
    view! { <details class="confirm"><summary class="button">{summary}</summary><div>{children()}</div></details> }
}

#[component]
pub fn PunishBox() -> impl IntoView {
    view! {
        <label class="tick">
            <input type="checkbox" name="punish" value="true" />
            "Also ban or kick whoever posted those earlier copies"
        </label>
    }
}

/// Leptos writes a textarea's children unescaped on the server, so `</textarea>` in them would end it.
fn as_textarea_content(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// The outcome of a form: its error, or `done` if there is something to say on success.
#[component]
pub fn Feedback<T>(
    #[prop(into)] of: Signal<Option<Result<T, Problem>>>,
    #[prop(optional)] done: Option<&'static str>,
) -> impl IntoView
where
    T: Clone + Send + Sync + 'static,
{
    move || match of.get()? {
        Ok(_) => Some(view! { <p class="notice good" role="status">{done?}</p> }.into_any()),
        Err(problem) => {
            Some(view! { <p class="notice bad" role="alert">{problem.to_string()}</p> }.into_any())
        }
    }
}

/// The outcome of a form whose server function answers with a sentence.
#[component]
pub fn Said(#[prop(into)] of: Signal<Option<Result<String, Problem>>>) -> impl IntoView {
    view! {
        <Feedback of />
        {move || of.get().and_then(Result::ok).map(|text| view! { <p class="notice good" role="status">{text}</p> })}
    }
}

/// A reference for a form that is to be emptied each time that it succeeds.
pub fn clear_when_done<T: Send + Sync + 'static>(
    outcome: impl Into<Signal<Option<Result<T, Problem>>>>,
) -> NodeRef<html::Form> {
    let (form, outcome) = (NodeRef::<html::Form>::new(), outcome.into());
    Effect::new(move || {
        if let (Some(Ok(_)), Some(form)) = (&*outcome.read(), form.get_untracked()) {
            form.reset();
        }
    });
    form
}

/// What a plain form was refused comes back in the URL. `path` is its server function's.
pub fn refused_upload(path: &str) -> Option<Problem> {
    let refused = use_context::<leptos::server::ServerActionError>().filter(|error| error.path() == path)?;
    Some(leptos::server_fn::error::ServerFnUrlError::<Problem>::decode_err(refused.err()))
}
