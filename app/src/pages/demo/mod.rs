//! The demo's group chats: write, join, vote and flag as any of its people, and watch the bot at work.

mod api;
mod lines;
mod panel;

use api::{Act, SendPost, Switch, view_chat};
use leptos::{ev, prelude::*};

use self::{
    lines::Lines,
    panel::{People, Protections, Story},
};
use crate::components::{Brand, Feedback, Heading, Loaded, refresh_every};
pub use crate::demo_chat::{ChatView, Deed, DemoChat, Line, NewPost, Person, Whereabouts};

/// Who is being played, and what they are writing.
#[derive(Clone, Copy)]
struct Composer {
    group: RwSignal<usize>,
    from: RwSignal<i64>,
    text: RwSignal<String>,
    picture: RwSignal<Option<usize>>,
    as_file: RwSignal<bool>,
    is_private: RwSignal<bool>,
    reply_to: RwSignal<Option<Line>>,
    act: ServerAction<Act>,
}

impl Composer {
    fn play(self, deed: Deed) {
        self.act.dispatch(Act { group: self.group.get(), person: self.from.get(), deed });
    }
}

#[component]
pub fn DemoPage() -> impl IntoView {
    let group = RwSignal::new(0);
    let (send, act, switch) =
        (ServerAction::<SendPost>::new(), ServerAction::<Act>::new(), ServerAction::<Switch>::new());
    let live = Resource::new(
        move || (group.get(), send.version().get() + act.version().get() + switch.version().get()),
        |(group, _)| view_chat(group),
    );
    refresh_every(400, live);
    let first = Resource::new(|| (), |()| view_chat(0));
    let page = move |chat: ChatView| {
        let composer = Composer {
            group,
            from: RwSignal::new(chat.people.first().map_or(0, |person| person.id)),
            text: RwSignal::default(),
            picture: RwSignal::new(None),
            as_file: RwSignal::new(false),
            is_private: RwSignal::new(false),
            reply_to: RwSignal::new(None),
            act,
        };
        view! {
            <aside>
                <Brand />
                <Heading title="Demo chat" />
                <Story />
                <Loaded resource=live let:chat>
                    <People people=chat.people composer />
                    <Protections on=chat.protections group=chat.place switch />
                </Loaded>
            </aside>
            <section class="card chat" aria-label="Group chat">
                <Groups titles=chat.titles composer />
                <Loaded resource=live let:chat><Lines chat composer /></Loaded>
                <Feedback of=act.value() />
                <Compose gallery=chat.gallery composer send />
            </section>
        }
    };
    view! { <main class="demo"><Loaded resource=first let:chat>{page(chat)}</Loaded></main> }
}

#[component]
fn Groups(titles: Vec<String>, composer: Composer) -> impl IntoView {
    let tab = |(place, title): (usize, String)| {
        let open = move |_| {
            composer.group.set(place);
            composer.reply_to.set(None);
            composer.act.clear();
        };
        view! { <button aria-pressed=move || (composer.group.get() == place).to_string() on:click=open>{title}</button> }
    };
    view! { <div class="group-tabs" role="group" aria-label="Groups">{titles.into_iter().enumerate().map(tab).collect_view()}</div> }
}

#[component]
fn Compose(gallery: Vec<String>, composer: Composer, send: ServerAction<SendPost>) -> impl IntoView {
    let Composer { group, from, text, picture, as_file, is_private, reply_to, .. } = composer;
    let submit = move |event: ev::SubmitEvent| {
        event.prevent_default();
        let post = NewPost {
            from: from.get(),
            text: text.get(),
            picture: picture.get(),
            as_file: as_file.get(),
            is_private: is_private.get(),
            reply_to: reply_to.get().map(|line| line.id),
        };
        send.dispatch(SendPost { group: group.get(), post });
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
                <label><input type="checkbox" bind:checked=is_private />"Write to the bot in private"</label>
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
