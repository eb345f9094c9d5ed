//! Finds whom a command names: by a reply, a username, an id, or a name picked from Telegram's list.

use ethos_domain::{
    Party,
    commands::{Invocation, Target},
};

use crate::{
    chat::{Message, Origin, patiently},
    context::Context,
};

/// The key of the answer that says why not.
pub type Refusal = &'static str;

/// With the words after that.
pub fn named<'a>(command: &Message, invocation: Invocation<'a>) -> Option<(Target<'a>, &'a str)> {
    let picked =
        |who: &Party| Some((Target::Id(who.id), invocation.arguments.trim_start().strip_prefix(&who.name)?));
    command.mentions.iter().find_map(picked).or(invocation.target(command.reply_to.is_some()))
}

/// Someone who is named by their id has no name yet.
pub async fn find(context: &Context, command: &Message, target: Target<'_>) -> Result<Party, Refusal> {
    let (found, missing) = match target {
        Target::Id(id) => return Ok(Party { id, name: String::new() }),
        Target::Phone => return Err("flag-no-such-number"),
        Target::Username(name) => (patiently(|| context.chat.resolve(name)).await, "flag-no-such-name"),
        Target::Replied => (
            patiently(|| context.chat.target_of(command)).await.map(|post| post.map(|post| post.sender)),
            "message-gone",
        ),
    };
    found.map_err(|_| "try-again")?.ok_or(missing)
}

/// A reply may answer the member who complained, and a name may be whom an impostor imitates. So a command that
/// points at two people is refused. `rest` is its reason, which may begin with a name too.
pub async fn check_reason_agrees(
    context: &Context,
    command: &Message,
    who: &Party,
    rest: &str,
) -> Result<(), Refusal> {
    if let Some(target) = Target::at_start_of(rest) {
        match find(context, command, target).await {
            Ok(named) if named.id != who.id => return Err("order-two-people"),
            Err(unsure @ "try-again") => return Err(unsure),
            _ => {}
        }
    }
    Ok(())
}

/// Likewise for someone who is named in a reply. A channel's comments all reply to its post, and the bot's own
/// answers are nobody's.
pub async fn check_reply_agrees(context: &Context, command: &Message, who: &Party) -> Result<(), Refusal> {
    let replied = patiently(|| context.chat.target_of(command)).await.map_err(|_| "try-again")?;
    let is_anothers = |post: Message| {
        post.sender.id != who.id
            && post.origin != Origin::LinkedChannel
            && !context.directory().is_our_bot(post.sender.id)
    };
    if replied.is_some_and(is_anothers) { Err("order-two-people") } else { Ok(()) }
}
