//! Review's buttons, for an operator who has linked their account. Each is the very decision that the console makes.

use ethos_domain::{PictureId, Reworkings, SenderId, Status, buttons::ReviewStep};
use ethos_rules::commands::Objection;
use ethos_store::{Result, Store};

use super::{Change, EXPIRED, Reaction};
use crate::{
    context::Context,
    manage::{
        self, Error,
        pictures::{self, Edit, Ruling},
    },
    operator_news::review_cards::ReviewCards,
};

/// With no `decision` they ask for the next picture.
pub(super) async fn press(
    context: &Context,
    who: SenderId,
    decision: Option<(PictureId, i64, ReviewStep)>,
) -> Result<Reaction> {
    let (store, refused) = (&context.store, |objection| Ok(Reaction::Refused(objection, None)));
    let Some(chat) =
        store.operator_chats().await?.into_iter().find(|chat| chat.account.id == who && chat.may_review())
    else {
        return refused(Objection::Because("operator-not-allowed"));
    };
    let cards = ReviewCards::new(store, &context.cache, &chat);
    let Some((id, revision, step)) = decision else {
        return Ok(Reaction::Done(String::new(), Some(Change::Follow(cards.next().await?))));
    };
    match (decide(store, &chat.operator.name, id, revision, step).await, store.picture(id).await?) {
        (Ok(()), Some(picture)) => Ok(Reaction::Done(
            cards.language.say("button-done"),
            Some(Change::Replace(cards.after(step, &picture).await?)),
        )),
        (Err(Error::Overtaken(_)), Some(picture)) if picture.status == Status::Pending => {
            let again = cards.of(&picture, None).await?;
            Ok(Reaction::Done(cards.language.say("review-overtaken"), Some(Change::Replace(again))))
        }
        (Err(Error::Overtaken(_)), _) => refused(Objection::Because("review-overtaken")),
        (Err(Error::Store(error)), _) => Err(error),
        _ => refused(EXPIRED),
    }
}

async fn decide(
    store: &Store,
    actor: &str,
    id: PictureId,
    revision: i64,
    step: ReviewStep,
) -> manage::Result<()> {
    let (status, reworkings) = match step {
        ReviewStep::Approve => (Status::Live, pictures::reworkings_on_approval(store, id).await?),
        ReviewStep::ApproveWithReworkings => (Status::Live, Some(Reworkings::Remove)),
        ReviewStep::Reject => (Status::Rejected, None),
        ReviewStep::TakeBack => return pictures::rule_on_cleanup(store, actor, id, Ruling::TakeBack).await,
        ReviewStep::LeavePosts => return pictures::rule_on_cleanup(store, actor, id, Ruling::Skip).await,
        ReviewStep::DeletePosts => return pictures::rule_on_cleanup(store, actor, id, Ruling::Confirm).await,
    };
    let edit = Edit { status: Some(status), reworkings, revision: Some(revision), ..Edit::default() };
    pictures::edit(store, actor, id, edit).await.map(drop)
}
