//! The keys of Review, and the sheet that lists them.

use leptos::{ev, html, prelude::*};

use super::{choice::Choice, desk::Desk};
use crate::components::find;

const SHEET: [(&str, &str); 17] = [
    ("j or →", "Next picture"),
    ("k or ←", "Previous picture"),
    ("a", "Approve, and go on"),
    ("m", "Approve with reworkings, and go on"),
    ("r", "Reject, and go on"),
    ("u", "Undo the last decision"),
    ("1, 2, 3, 4", "Action: ban, kick, nothing or delete"),
    ("s, c, y…", "Toggle the label that shows that letter"),
    ("l", "Go to the labels, for Tab and Space"),
    ("e", "Edit the description; Esc leaves it"),
    ("v", "Show or blur a blurred picture"),
    ("x", "Select this picture"),
    ("Shift X", "Select it and those like it"),
    ("Shift A, Shift R", "Approve or reject the selected"),
    ("Shift M", "Approve the selected with reworkings"),
    ("Esc", "Clear the selection and the messages"),
    ("?", "Show or hide these keys"),
];

/// Listens on the whole page for as long as it is shown.
#[component]
pub fn Keys(desk: Desk) -> impl IntoView {
    let sheet = NodeRef::<html::Dialog>::new();
    let toggle =
        move || sheet.get().map(|sheet| if sheet.open() { sheet.close() } else { drop(sheet.show_modal()) });
    Effect::new(move || {
        let listener = window_event_listener(ev::keydown, move |event| {
            let Some(key) = key_of(&event) else { return };
            let is_open = sheet.get_untracked().is_some_and(|sheet| sheet.open());
            let was_ours = untrack(|| {
                if key == "?" {
                    toggle()
                } else if is_open {
                    None
                } else {
                    obey(desk, &key, &event)
                }
            });
            if was_ours.is_some() {
                event.prevent_default();
            }
        });
        on_cleanup(move || listener.remove());
    });
    view! {
        <button on:click=move |_| { toggle(); }>"Keys"<kbd aria-hidden="true">"?"</kbd></button>
        <dialog class="card" node_ref=sheet aria-label="Keys">
            <h2>"Keys"</h2>
            <dl>{SHEET.map(|(keys, effect)| view! { <dt><kbd>{keys}</kbd></dt><dd>{effect}</dd> })}</dl>
            <button on:click=move |_| { toggle(); }>"Close"</button>
        </dialog>
    }
}

/// A letter is upper-case only with Shift. `None` for a key that belongs to the browser or to a field.
fn key_of(event: &ev::KeyboardEvent) -> Option<String> {
    let target: web_sys::HtmlElement = event_target(event);
    let (key, code) = (event.key(), event.code());
    if target.matches("textarea").unwrap_or(false) {
        if key == "Escape" {
            target.blur().ok()?;
        }
        return None;
    }
    let moves_a_radio = key.starts_with("Arrow") && target.matches("[type=radio]").unwrap_or(false);
    if event.ctrl_key() || event.meta_key() || event.alt_key() || moves_a_radio {
        return None;
    }
    // In a layout without Latin letters, a key counts by its place.
    let key = code.strip_prefix("Key").filter(|_| !key.is_ascii()).unwrap_or(&key);
    Some(match key.len() {
        1 if event.shift_key() => key.to_ascii_uppercase(),
        1 => key.to_ascii_lowercase(),
        _ => key.into(),
    })
}

/// `None` if the key means nothing here.
fn obey(desk: Desk, key: &str, event: &ev::KeyboardEvent) -> Option<()> {
    let page = document().document_element()?;
    let press = |selector: &str| find(&page, selector).map(|control| control.click());
    let focus = |selector: &str| find(&page, selector)?.focus().ok();
    match key {
        "j" | "ArrowRight" => desk.step(true),
        "k" | "ArrowLeft" => desk.step(false),
        // A key that is held down must not decide a run of pictures unseen.
        _ if event.repeat() => return None,
        "v" => {
            press(".stage .campaign .reveal input");
            press(".stage > :not([hidden], .campaign) .reveal input")?
        }
        _ if !desk.may_edit => return None,
        "a" => desk.decide_current(Choice::Approve),
        "r" => desk.decide_current(Choice::Reject),
        "A" => desk.decide_selected(Choice::Approve),
        "R" => desk.decide_selected(Choice::Reject),
        "m" => desk.decide_current(Choice::ApproveWithReworkings),
        "M" => desk.decide_selected(Choice::ApproveWithReworkings),
        "u" => desk.undo(),
        "x" => desk.toggle(desk.current_id()?),
        "X" => desk.select_family(desk.current.get()?.shown.picture.family),
        "e" => focus(".desk textarea")?,
        "l" => focus(".desk .chip input")?,
        "1" | "2" | "3" | "4" => press(&format!(".desk .choice:nth-child({key}) input"))?,
        "Escape" => {
            desk.selected.write().clear();
            desk.refusals.write().clear();
        }
        _ if key.bytes().all(|byte| byte.is_ascii_lowercase()) => {
            press(&format!(".desk [data-key={key}] input"))?
        }
        _ => return None,
    }
    Some(())
}
