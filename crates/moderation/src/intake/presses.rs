//! Takes a press of a button to its challenge, its vote, or the buttons for admins and operators.

use ethos_domain::{GroupId, Party, Timestamp, buttons::ButtonData, gate::Prompt, shortened};
use ethos_rules::{Case, EventKey, Occasion};
use ethos_store::Result;

use crate::{
    buttons::Buttons,
    chat::{Choice, Press},
    context::Context,
    engine::Engine,
    turns::Place,
};

/// Telegram shows at most 200 characters.
const LONGEST_ANSWER: usize = 195;

/// Every press is answered, or the presser's app would keep spinning.
pub async fn take(
    context: &Context,
    engine: &Engine,
    buttons: &Buttons,
    press: &Press,
    place: Option<Place>,
) -> Result<()> {
    if let Some(place) = &place {
        place.wait().await;
    }
    let text = match ButtonData::read(&press.data) {
        Some(data) => shortened(&Box::pin(buttons.take(press, data)).await?, LONGEST_ANSWER),
        None => judge(context, engine, press).await?.unwrap_or_default(),
    };
    drop(place);
    if let Err(error) = context.chat.answer_press(press.id, &text).await {
        tracing::info!(bot = %context.bot, "Could not answer a press. {error}");
    }
    Ok(())
}

async fn judge(context: &Context, engine: &Engine, press: &Press) -> Result<Option<String>> {
    let Some(Choice { prompt, place: button }) = Choice::read(&press.data) else { return Ok(None) };
    let is_where_it_was_posted = |prompt: &Prompt| {
        let chat = prompt.private_to.map_or(prompt.group, GroupId::private);
        prompt.bot == context.bot
            && chat == press.chat
            && prompt.message.is_none_or(|message| message == press.message)
    };
    let Some(prompt) = context.store.prompt(prompt).await?.filter(is_where_it_was_posted) else {
        return Ok(None);
    };
    let vote = context.store.vote_asked_by(prompt.id).await?;
    let occasion = match &vote {
        Some(vote) => Occasion::Ballot { vote, is_spam: button == 0 },
        None => Occasion::Answer { prompt, message: press.message, button },
    };
    let presser = Party { id: press.who, name: String::new() };
    let case =
        Case::new(prompt.group, presser, Timestamp::now(), EventKey::Post(prompt.group, press.message));
    let answer = engine.inquire(occasion, &case).run().await?.answer;
    if vote.is_some() {
        engine.presses().ballots.notify_one();
    }
    Ok(answer.map(|key| context.language(prompt.group).say(key)))
}
