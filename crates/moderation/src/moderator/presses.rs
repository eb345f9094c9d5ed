//! Takes a press of a button to its challenge or its vote.

use ethos_domain::{GroupId, gate::Prompt};
use ethos_store::Result;

use super::{Moderator, turns::Place};
use crate::chat::{Choice, Press};

impl Moderator {
    /// Every press is answered, or the presser's app would keep spinning.
    pub(super) async fn on_press(&self, press: &Press, place: Option<Place>) -> Result<()> {
        if let Some(place) = &place {
            place.wait().await;
        }
        let choice = Choice::read(&press.data);
        let prompt = match choice {
            Some(choice) => self.store.prompt(choice.prompt).await?,
            None => None,
        };
        let is_where_it_was_posted = |prompt: &Prompt| {
            let chat = prompt.private_to.map_or(prompt.group, GroupId::private);
            prompt.bot == self.bot
                && chat == press.chat
                && prompt.message.is_none_or(|message| message == press.message)
        };
        let mut text = String::new();
        if let Some((prompt, Choice { place: button, .. })) =
            prompt.filter(is_where_it_was_posted).zip(choice)
        {
            let key = match self.store.vote_asked_by(prompt.id).await? {
                Some(vote) => self.on_ballot(vote, press.who, button == 0).await?,
                None => self.on_answer(press, prompt, button).await?,
            };
            text = self.language(prompt.group).say(key);
        }
        drop(place);
        if let Err(error) = self.chat.answer_press(press.id, &text).await {
            tracing::info!(bot = %self.bot, "Could not answer a press. {error}");
        }
        Ok(())
    }
}
