//! One flag, with what an operator can do about it.

use ethos_domain::{
    SenderId, Timestamp,
    people::{Flag, FlagState, Source},
};
use leptos::prelude::*;

use super::api::RuleOnFlag;
use crate::components::{Badge, GroupName, Tone, When};

#[component]
pub fn FlagRow(
    person: SenderId,
    flag: Flag,
    as_of: Timestamp,
    rule: Option<ServerAction<RuleOnFlag>>,
) -> impl IntoView {
    let (tone, state) = match flag.state {
        FlagState::Discounted | FlagState::Withdrawn => (Tone::Plain, flag.state.as_str()),
        _ if flag.has_expired(as_of) => (Tone::Plain, "expired"),
        _ if flag.is_waiting() => (Tone::Waiting, "waiting"),
        _ => (Tone::Bad, "counts"),
    };
    let note = match flag.state {
        FlagState::Held if flag.group().is_some() => Some("An earlier flag from this group was discounted"),
        FlagState::Open if !flag.is_trusted && flag.group().is_some() => Some("The group is not trusted"),
        FlagState::Accepted => Some("An operator accepted it"),
        _ => None,
    };
    let (id, is_waiting, may_trust) =
        (flag.id, flag.is_waiting(), flag.is_waiting() && !flag.is_trusted && flag.group().is_some());
    let form = rule.filter(|_| flag.stands() && !flag.has_expired(as_of)).map(|rule| {
        view! {
            <ActionForm action=rule attr:class="buttons">
                <input type="hidden" name="person" value=person.0 />
                <input type="hidden" name="flag" value=id />
                {is_waiting.then(|| view! { <button name="ruling" value="Accept">"Accept"</button> })}
                {may_trust.then(|| view! { <button name="ruling" value="TrustGroup">"Trust the group"</button> })}
                <button name="ruling" value="Discount">"Discount"</button>
            </ActionForm>
        }
    });
    let group = flag.group().cloned();
    let by = match flag.source {
        Source::Admin { by, .. } if by.id.is_person() => by.to_string(),
        Source::Admin { .. } => "an anonymous admin".into(),
        Source::Score { .. } => "the trust score".into(),
        Source::Client(client) => format!("the API client {}", client.name()),
    };
    view! {
        <li>
            <Badge tone text=state />
            <div class="summary">
                <p><bdi>{flag.reason}</bdi></p>
                <p class="facts">
                    <When at=flag.at />
                    <span>"by "<bdi>{by}</bdi></span>
                    {group.map(|group| view! { <GroupName group /> })}
                    {note.map(|note| view! { <b>{note}</b> })}
                </p>
            </div>
            {form}
        </li>
    }
}
