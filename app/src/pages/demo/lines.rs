//! The demo's messages: the group's, and the private ones of whoever is being played.

use leptos::prelude::*;

use super::{Composer, Deed, Line, Person, api::Act};

#[component]
pub fn Lines(lines: Vec<Line>, people: Vec<Person>, composer: Composer) -> impl IntoView {
    let for_their_eyes = move || {
        let Person { name, private, told, .. } =
            people.iter().find(|person| person.id == composer.from.get())?.clone();
        let private = (!private.is_empty()).then(|| {
            view! {
                <section class="lines private" aria-label="Private chat">
                    <ol>{private.into_iter().map(|line| bubble(line, composer, true)).collect_view()}</ol>
                    <h3>"In private, to "{name.clone()}</h3>
                </section>
            }
        });
        Some(
            view! { {private}{told.map(|text| view! { <p class="notice" role="status">"Shown only to "{name}": "{text}</p> })} },
        )
    };
    view! {
        <div class="lines" tabindex="0" role="log" aria-label="Messages">
            <ol>{lines.into_iter().map(|line| bubble(line, composer, false)).collect_view()}</ol>
        </div>
        {for_their_eyes}
    }
}

fn bubble(line: Line, composer: Composer, is_private: bool) -> AnyView {
    if line.is_deleted {
        return view! { <li class="deleted">"A message from "{line.sender}" was deleted."</li> }.into_any();
    }
    if line.is_notice {
        return view! { <li class="arrival">{line.text}</li> }.into_any();
    }
    let (message, target) = (line.id, line.clone());
    let act = move |deed| drop(composer.act.dispatch(Act { person: composer.from.get(), deed }));
    let button = move |(button, text): (usize, String)| {
        view! { <button on:click=move |_| act(Deed::Press { message, button, is_private })>{text}</button> }
    };
    let reactions = (!line.is_bot).then(|| {
        view! {
            <button class="quiet" on:click=move |_| composer.reply_to.set(Some(target.clone()))>"Reply"</button>
            <button class="quiet" aria-label="React with a thumb down" on:click=move |_| act(Deed::ThumbDown { message })>"👎"</button>
        }
});
    view! {
        <li class="bubble" class:bot=line.is_bot>
            <p class="facts">
                <b>{line.sender}</b>
                {line.reply_to.map(|sender| view! { <span>"replying to "{sender}</span> })}
                {reactions}
            </p>
            {line.has_picture.then(|| view! { <img src=format!("/demo/posts/{}", line.id) alt="A posted picture" /> })}
            <p class="prose">{line.text}</p>
            <div class="keyboard">{line.buttons.into_iter().enumerate().map(button).collect_view()}</div>
        </li>
    }
.into_any()
}
