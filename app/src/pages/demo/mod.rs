//! The demo's group chat: write as an admin, a member or a spammer, and watch the bot at work.

mod api;

pub use api::{ChatView, DemoChat, Line, NewPost, Person, Whereabouts};
use api::{Readmit, SendPost, view_chat};
use leptos::{ev, prelude::*};

use crate::components::{Badge, Brand, Feedback, Heading, Loaded, Tone, refresh_every};

/// What is being written.
#[derive(Clone, Copy)]
struct Composer {
    from: RwSignal<Option<i64>>,
    text: RwSignal<String>,
    picture: RwSignal<Option<usize>>,
    as_file: RwSignal<bool>,
    reply_to: RwSignal<Option<Line>>,
}

#[component]
pub fn DemoPage() -> impl IntoView {
    let (send, readmit) = (ServerAction::<SendPost>::new(), ServerAction::<Readmit>::new());
    let live = Resource::new(move || (send.version().get(), readmit.version().get()), |_| view_chat());
    refresh_every(400, live);
    let first = Resource::new(|| (), |()| view_chat());
    let composer = Composer {
        from: RwSignal::new(None),
        text: RwSignal::default(),
        picture: RwSignal::new(None),
        as_file: RwSignal::new(false),
        reply_to: RwSignal::new(None),
    };
    view! {
        <main class="demo">
            <Loaded resource=first let:chat>
                <aside>
                    <Brand />
                    <Heading title="Demo chat" />
                    <Story />
                    <Loaded resource=live let:chat><People people=chat.people composer readmit /></Loaded>
                </aside>
                <section class="card chat" aria-label="Group chat">
                    <h2>{chat.title}" "<code>{chat.id}</code></h2>
                    <Loaded resource=live let:chat>
                        <div class="lines" tabindex="0" role="log" aria-label="Messages">
                            <ol>{chat.lines.into_iter().map(|line| bubble(line, composer)).collect_view()}</ol>
                        </div>
                    </Loaded>
                    <Compose gallery=chat.gallery first_person=chat.people.first().map(|person| person.id) composer send />
                </section>
            </Loaded>
        </main>
    }
}

#[component]
fn Story() -> impl IntoView {
    view! {
        <ol class="story">
            <li>"As the spammer, post an advert."</li>
            <li>"As the admin, press Reply on it and send "<code>"/md5add -l scam -a ban"</code>"."</li>
            <li>"Approve it under "<a href="/review" target="_blank">"Review"</a>" in the console."</li>
            <li>"As the spammer, post it again: as it was, mirrored, or with another name."</li>
        </ol>
    }
}

#[component]
fn People(people: Vec<Person>, composer: Composer, readmit: ServerAction<Readmit>) -> impl IntoView {
    let first = people.first().map(|person| person.id);
    let person = |Person { id, name, presence }| {
        let out = match presence {
            Whereabouts::Present => None,
            Whereabouts::Removed => Some("removed"),
            Whereabouts::Banned => Some("banned"),
        };
        let is_chosen = move || composer.from.get().or(first) == Some(id);
        let let_back_in = move |_| drop(readmit.dispatch(Readmit { person: id }));
        view! {
            <div class="choice">
                <label>
                    <input type="radio" name="from" prop:checked=is_chosen on:change=move |_| composer.from.set(Some(id)) />
                    <b>{name}</b>
                </label>
                {out.map(|text| view! { <Badge tone=Tone::Bad text /><button class="quiet" on:click=let_back_in>"Let back in"</button> })}
            </div>
        }
    };
    view! {
        <fieldset class="people"><legend>"Write as"</legend>{people.into_iter().map(person).collect_view()}</fieldset>
    }
}

fn bubble(line: Line, composer: Composer) -> AnyView {
    if line.is_deleted {
        return view! { <li class="deleted">"A message from "{line.sender}" was deleted."</li> }.into_any();
    }
    let target = line.clone();
    view! {
        <li class="bubble" class:bot=line.is_bot>
            <p class="facts">
                <b>{line.sender}</b>
                {line.reply_to.map(|sender| view! { <span>"replying to "{sender}</span> })}
                <button class="quiet" on:click=move |_| composer.reply_to.set(Some(target.clone()))>"Reply"</button>
            </p>
            {line.has_picture.then(|| view! { <img src=format!("/demo/posts/{}", line.id) alt="A posted picture" /> })}
            <p class="prose">{line.text}</p>
        </li>
    }
    .into_any()
}

#[component]
fn Compose(
    gallery: Vec<String>,
    first_person: Option<i64>,
    composer: Composer,
    send: ServerAction<SendPost>,
) -> impl IntoView {
    let Composer { from, text, picture, as_file, reply_to } = composer;
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let post = NewPost {
            from: from.get().or(first_person).unwrap_or_default(),
            text: text.get(),
            picture: picture.get(),
            as_file: as_file.get(),
            reply_to: reply_to.get().map(|line| line.id),
        };
        send.dispatch(SendPost { post });
    };
    Effect::new(move || {
        if let Some(Ok(())) = send.value().get() {
            text.set(String::new());
            picture.set(None);
            reply_to.set(None);
        }
    });
    let offer = |(index, shows): (usize, String)| {
        let is_chosen = move || picture.get() == Some(index);
        view! {
            <button type="button" aria-pressed=move || is_chosen().to_string() on:click=move |_| picture.set((!is_chosen()).then_some(index))>
                <img src=format!("/demo/gallery/{index}") title=shows.clone() alt=shows.clone() />
            </button>
        }
    };
    view! {
        <form on:submit=submit>
            <div class="offers">
                {gallery.into_iter().enumerate().map(offer).collect_view()}
                <label><input type="checkbox" bind:checked=as_file />"Send as a file"</label>
            </div>
            {move || reply_to.get().map(|line| view! {
                <p class="facts">
                    "Replying to "{line.sender}
                    <button type="button" class="quiet" on:click=move |_| reply_to.set(None)>"Cancel"</button>
                </p>
            })}
            <Feedback of=send.value() />
            <div class="send">
                <input aria-label="Message" placeholder="Write a message, or pick a picture above" autocomplete="off" bind:value=text />
                <button class="primary">"Send"</button>
            </div>
        </form>
    }
}
