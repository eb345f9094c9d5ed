//! What goes with a decision, whichever protection or command has made it: an exhibit by which it can be judged,
//! and after a newcomer's ban their earlier posts.

use ethos_domain::{ActivityKind, Cause, Finding, MessageId, Task};

use crate::{
    Case, Decision, Effect, Occasion, Situation,
    chat::Message,
    facts::{Asking, Comparison},
    log_only::touches_nobody,
    senders::{Rank, rank},
};

/// The same effects, each followed by what goes with it.
pub fn add(at: &Situation<'_>, effects: Vec<Effect>) -> Asking<Vec<Effect>> {
    if touches_nobody(at.settings) { Ok(effects) } else { add_for(at, at.case, effects) }
}

fn add_for(at: &Situation<'_>, case: &Case, effects: Vec<Effect>) -> Asking<Vec<Effect>> {
    let mut all = Vec::new();
    for effect in effects {
        let more = match &effect {
            Effect::Decide(decision) => {
                let is_listed = decision.cause == Cause::Picture && is_shown_by_the_list(at, case)?;
                let exhibit =
                    decision.delete.first().map(|post| exhibit(at, *post, is_listed)).transpose()?;
                exhibit.flatten().into_iter().chain(purge(at, case, decision)?).collect()
            }
            Effect::OpenVote { message, .. } => Vec::from_iter(exhibit(at, *message, false)?),
            Effect::Log(ActivityKind::Flag, _) => match at.occasion {
                Occasion::Post(post) => Vec::from_iter(exhibit(at, post.id, false)?),
                _ => Vec::new(),
            },
            _ => Vec::new(),
        };
        all.push(match effect {
            Effect::Concerning(case, effects) => {
                let effects = add_for(at, &case, effects)?;
                Effect::Concerning(case, effects)
            }
            Effect::Touch { effects, instead } => {
                Effect::Touch { effects: add_for(at, case, effects)?, instead }
            }
            other => other,
        });
        all.extend((!more.is_empty()).then(|| Effect::touch(more)));
    }
    Ok(all)
}

/// With `is_listed` the list has its picture already, so a raid costs no download.
pub fn exhibit(at: &Situation<'_>, id: MessageId, is_listed: bool) -> Asking<Option<Effect>> {
    if !*at.facts.keeps_exhibits()? {
        return Ok(None);
    }
    let post: &Message = match at.occasion {
        Occasion::Post(post) | Occasion::PostAgain(post) if post.id == id => post,
        _ => match at.facts.message(id)? {
            Ok(Some(post)) => post,
            _ => return Ok(None),
        },
    };
    let thumbnail = if is_listed || post.pictures.is_empty() {
        None
    } else {
        at.facts.thumbnail(post.clone().into())?.clone()
    };
    let text = post.words().into_owned();
    Ok((!text.is_empty() || thumbnail.is_some()).then_some(Effect::KeepExhibit { text, thumbnail }))
}

/// Whether the post is a plain copy of a record that has its picture, and not only a hash.
fn is_shown_by_the_list(at: &Situation<'_>, case: &Case) -> Asking<bool> {
    // A comparison that has not been made is not asked for.
    let (finding, picture) = match (at.occasion, at.facts.picture(0), case.picture) {
        (Occasion::EarlierCopy { copy, .. }, _, Some(named)) => (copy.finding, named),
        (_, Ok(&Comparison::Listed { picture, finding, .. }), Some(named)) if picture == named => {
            (finding, named)
        }
        _ => return Ok(false),
    };
    Ok(matches!(finding, Finding::SameBytes | Finding::SameContent) && *at.facts.has_pixels(picture)?)
}

/// Only a bot that watches has the ids of earlier posts.
fn purge(at: &Situation<'_>, case: &Case, decision: &Decision) -> Asking<Option<Effect>> {
    let who = case.subject.id;
    let is_due = at.duty.watches_people
        && decision.sanction.is_some_and(|sanction| sanction.is_ban())
        && (decision.cause == Cause::Spam || (at.settings.purge && rank(at, who)? == Rank::Newcomer));
    Ok(is_due.then_some(Effect::Do(Task::Purge { who })))
}

#[cfg(test)]
mod tests {
    use ethos_domain::{Action, PictureId, Reworkings, ShownAs};

    use super::*;
    use crate::{
        Sanction,
        chat::Attachment,
        facts::{Fact, Thumbnail},
        testing::{self, DAY, NOW, Scene},
    };

    #[test]
    fn only_a_newcomers_ban_or_an_admins_word_takes_the_earlier_posts() {
        let table = [
            ("purge=true", Cause::Picture, Sanction::Ban, 9, "ban, purge"),
            ("purge=true", Cause::Picture, Sanction::Ban, 2 * DAY, "ban"),
            ("purge=true", Cause::Picture, Sanction::Kick, 9, "kick"),
            ("purge=true", Cause::Reactions, Sanction::Silence(NOW), 9, "mute"),
            ("purge=true log_only=true", Cause::Picture, Sanction::Ban, 9, "log only"),
            ("", Cause::Picture, Sanction::Ban, 9, "ban"),
            ("", Cause::Spam, Sanction::Ban, 2 * DAY, "ban, purge"),
        ];
        for (settings, cause, sanction, member_for, expected) in table {
            let scene = Scene::new(settings).knowing([testing::member_for(member_for)]);
            let decided = Effect::Decide(Decision::leave(cause, "").and(sanction));
            let effects = scene.ask(Occasion::Named, |at| add(at, vec![decided.clone()]));
            assert_eq!(scene.words_for(effects), expected, "{settings} {cause} {member_for}");
        }
    }

    #[test]
    fn a_thumbnail_is_fetched_only_for_what_the_list_does_not_show() {
        let post =
            Message { pictures: vec![Attachment::unnamed(ShownAs::Itself, NOW)], ..testing::message("Buy") };
        let table = [
            (true, true, Finding::SameContent, "delete, exhibit"),
            (true, false, Finding::SameBytes, "delete, exhibit with thumbnail"),
            (true, true, Finding::TextAdded, "delete, exhibit with thumbnail"),
            (false, true, Finding::TextAdded, "delete"),
        ];
        for (is_kept, has_pixels, finding, expected) in table {
            let (picture, action, reworkings) = (PictureId(1), Action::Ban, Reworkings::Review);
            let scene = Scene::new("").knowing([
                Fact::KeepsExhibits(is_kept),
                Fact::HasPixels(has_pixels),
                Fact::Thumbnail(Some(Thumbnail { jpeg: [0].into(), like: None })),
                Fact::Picture(Comparison::Listed { picture, action, reworkings, finding }),
            ]);
            let effects = scene.ask(Occasion::Post(&post), |at| {
                at.facts.picture(0)?;
                let deletion = vec![Effect::Decide(Decision::delete(post.id, Cause::Picture, ""))];
                add(at, vec![Effect::concerning(at.case.with_picture(Some(picture)), deletion)])
            });
            assert_eq!(scene.words_for(effects), expected, "{finding}");
        }
    }
}
