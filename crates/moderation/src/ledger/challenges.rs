//! Writes down what the challenge's state machine makes of an input, and composes the challenge's message.

use ethos_domain::{
    JobKey, MessageId, Question, Task, Timestamp,
    gate::{Challenge, ChallengeState, PromptState},
};
use ethos_rules::{
    Case, Effect, Order,
    challenge::{Input, Puzzle, Terms, step},
};
use ethos_store::Result;

use super::{Ledger, prompts};
use crate::texts;

/// Returns the challenge as it is afterwards.
pub async fn tell(ledger: &mut Ledger<'_, '_>, challenge: &Challenge, input: Input) -> Result<Challenge> {
    let (after, effects) = step(challenge, input, &terms(ledger));
    ledger.write(&Case::of_challenge(challenge, Timestamp::now()), effects).await.map(|()| after)
}

/// The time of everyone who shares the message runs from now. One that is no longer wanted goes at once.
pub async fn note_shown(ledger: &mut Ledger<'_, '_>, prompt: i64, message: Option<MessageId>) -> Result<()> {
    let Some(prompt) = ledger.tx.prompt(prompt).await? else { return Ok(()) };
    ledger.tx.update_prompt(prompt.id, PromptState::Shown, message.or(prompt.message)).await?;
    if prompt.state == PromptState::Closed {
        return prompts::close(ledger.tx, prompt.id).await;
    }
    for challenge in ledger.tx.waiting_on(prompt.id).await? {
        tell(ledger, &challenge, Input::Shown).await?;
    }
    Ok(())
}

/// One message for all of these, who have joined one group.
pub async fn ask(ledger: &mut Ledger<'_, '_>, challenges: &[Challenge]) -> Result<()> {
    let Some(first) = challenges.first() else { return Ok(()) };
    let effects = compose(ledger, first, challenges).await?;
    ledger.write(&Case::of_challenge(first, Timestamp::now()), effects).await
}

/// Whoever asks to join is asked at once. Joiners wait for their group's next message.
pub(super) async fn begin(
    ledger: &mut Ledger<'_, '_>,
    case: &Case,
    is_request: bool,
    was_muted_until: Option<Timestamp>,
) -> Result<Vec<Effect>> {
    let challenge = Challenge {
        id: 0,
        bot: ledger.bot,
        group: case.group,
        who: case.subject.clone(),
        is_request,
        state: ChallengeState::Waiting,
        activity: ledger.last_entry(),
        prompt: None,
        joined_at: case.at,
        deadline: None,
        muted_until: None,
        was_muted_until,
        is_muted: false,
        has_entered: false,
    };
    let challenge = ledger.tx.insert_challenge(challenge).await?;
    match is_request {
        true => compose(ledger, &challenge, std::slice::from_ref(&challenge)).await,
        false => Ok(step(&challenge, Input::Begun, &terms(ledger)).1),
    }
}

async fn compose(ledger: &mut Ledger<'_, '_>, first: &Challenge, all: &[Challenge]) -> Result<Vec<Effect>> {
    let (group, private_to, puzzle) =
        (first.group, first.is_request.then_some(first.who.id), Puzzle::new(&mut rand::rng()));
    let prompt = ledger.tx.insert_prompt(ledger.bot, group, private_to, puzzle.answer).await?;
    let title = if first.is_request { Some(ledger.title(group).await?) } else { None };
    let text = ledger.language().challenge(title.as_deref(), puzzle.thing(), ledger.settings.captcha_timeout);
    let mut question =
        Question { prompt, text, buttons: puzzle.buttons(prompt), private_to, ..Question::default() };
    if private_to.is_none() {
        let (names, mentions) =
            texts::roll_call(&all.iter().map(|challenge| &challenge.who).collect::<Vec<_>>());
        let (text, topic) = (format!("{names}\n{}", question.text), ledger.tx.open_topic(group).await?);
        question = Question { text, mentions, topic, ..question };
    }
    let order = Order {
        key: JobKey::Ask(prompt),
        bot: first.bot,
        entry: Some(first.activity),
        task: Task::Ask(question),
    };
    let asked = all.iter().flat_map(|challenge| step(challenge, Input::Asked(prompt), &terms(ledger)).1);
    Ok([Effect::Enqueue(order)].into_iter().chain(asked).collect())
}

fn terms(ledger: &Ledger<'_, '_>) -> Terms {
    Terms::new(&ledger.settings, None, Timestamp::now())
}
