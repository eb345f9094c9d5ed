//! The demo's messages: the group's, and the private ones of whoever is being played.

use leptos::prelude::*;

use super::{ChatView, Composer, Deed, Line, Person};

#[component]
pub fn Lines(chat: ChatView, composer: Composer) -> impl IntoView {
    let ChatView { titles, place, id, has_bot, people, lines, .. } = chat;
    let for_their_eyes = move || {
        let Person { name, private, told, .. } =
            people.iter().find(|person| person.id == composer.from.get())?.clone();
        let private = (!private.is_empty()).then(|| {
            view! {
                <h3>"The bot and "{name.clone()}", in private"</h3>
                <section class="lines private" tabindex="0" aria-label="Private chat">
                    <ol>{private.into_iter().map(|line| bubble(line, composer, None)).collect_view()}</ol>
                </section>
            }
        });
        Some(
            view! { {private}{told.map(|text| view! { <p class="notice" role="status">"Shown only to "{name}": "{text}</p> })} },
        )
    };
    view! {
        <div class="heading">
            <h2>{titles.get(place).cloned()}" "<code>{id}</code></h2>
            <div class="buttons">
                {(!has_bot).then(|| view! { <button on:click=move |_| composer.play(Deed::AddBot)>"Add the bot"</button> })}
                <button on:click=move |_| composer.play(Deed::Start)>"Press Start in private"</button>
            </div>
        </div>
        <div class="lines" tabindex="0" role="log" aria-label="Messages">
            <ol>{lines.into_iter().map(|line| bubble(line, composer, Some(place))).collect_view()}</ol>
        </div>
        {for_their_eyes}
    }
}

/// `group` is `None` in a private chat.
fn bubble(line: Line, composer: Composer, group: Option<usize>) -> AnyView {
    if line.is_deleted {
        return view! { <li class="deleted">"A message from "{line.sender}" was deleted."</li> }.into_any();
    }
    if line.is_notice {
        return view! { <li class="arrival">{line.text}</li> }.into_any();
    }
    let (message, target, is_private) = (line.id, line.clone(), group.is_none());
    let act = move |deed| composer.play(deed);
    let button = move |(button, text): (usize, String)| {
        view! { <button on:click=move |_| act(Deed::Press { message, button, is_private })>{text}</button> }
    };
    let reactions = (!line.is_bot && !is_private).then(|| {
        view! {
            <button class="quiet" on:click=move |_| composer.reply_to.set(Some(target.clone()))>"Reply"</button>
            <button class="quiet" aria-label="React with a thumb down" on:click=move |_| act(Deed::ThumbDown { message })>"👎"</button>
        }
    });
    let chat = group.map_or_else(
        || format!("person={}", composer.from.get_untracked()),
        |place| format!("group={place}"),
    );
    let picture = line.has_picture.then(|| view! {
        <img src=format!("/demo/posts/{message}?{chat}") class:covered=line.is_spoiler alt="A posted picture" />
    });
    view! {
        <li class="bubble" class:bot=line.is_bot>
            <p class="facts">
                <b>{line.sender}</b>
                {line.reply_to.map(|sender| view! { <span>"replying to "{sender}</span> })}
                {reactions}
            </p>
            {picture}
            <p class="prose">{line.text}</p>
            <div class="keyboard">{line.buttons.into_iter().enumerate().map(button).collect_view()}</div>
        </li>
    }
    .into_any()
}
