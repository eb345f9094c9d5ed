//! The main job: a live picture gets its record's action, short of any reason to spare the sender.

use ethos_domain::{
    Action, Cause, Finding, MessageId, PictureId, SenderId, ShownAs, Verdict, settings::Variants,
};

use super::{Decision, Sanction, Sender};

pub struct Sighting {
    pub picture: PictureId,
    pub action: Action,
    pub finding: Finding,
    pub shown_as: ShownAs,
    pub message: MessageId,
    pub sender_id: SenderId,
}

#[derive(Clone, Copy)]
pub enum Occasion {
    /// Just now, in a group with this setting.
    Posted(Variants),
    /// Before the picture was approved.
    Earlier { punish: bool },
}

pub fn decide(sighting: &Sighting, sender: &Sender, occasion: Occasion) -> Decision {
    let &Sighting { picture, action, finding, message, sender_id, .. } = sighting;
    let when = if matches!(occasion, Occasion::Earlier { .. }) { " before it was approved" } else { "" };
    let seen = format!("Posted picture {picture}{when} ({}, action {action})", finding.verdict());
    let sanction = match action {
        Action::Nothing => return Decision::leave(Cause::Picture, format!("{seen}. Only counted.")),
        Action::Kick if sender_id.is_person() => Sanction::Kick,
        // A channel is no member, so there is nothing to kick it from.
        Action::Kick | Action::Ban => Sanction::Ban,
    };
    if let Some(why) = sender.exemption() {
        return Decision::leave(Cause::Picture, format!("{seen}. Counted and left alone, because {why}."));
    }
    let decision = match mercy(sighting, occasion) {
        Some(why) => {
            Decision::delete(message, Cause::Picture, format!("{seen}. The sender is spared, because {why}."))
        }
        None => Decision {
            sanction: Some(sanction),
            ..Decision::delete(message, Cause::Picture, format!("{seen}."))
        },
    };
    let decision = if *sender == Sender::Summoner { decision.sparing_summoner() } else { decision };
    Decision { is_announced: matches!(occasion, Occasion::Posted(_)), ..decision }
}

/// Why the post goes but its sender stays, if that is so.
fn mercy(sighting: &Sighting, occasion: Occasion) -> Option<String> {
    match (sighting.shown_as, sighting.finding, occasion) {
        (ShownAs::Thumbnail | ShownAs::Preview | ShownAs::Quote, ..) => {
            Some(format!("it was only a {}", sighting.shown_as))
        }
        (_, Finding::TextAdded | Finding::Embedded, _) => {
            Some("what was added beside it may be a warning".into())
        }
        (_, _, Occasion::Earlier { punish: false }) => Some("the operator did not ask for more".into()),
        (_, finding, Occasion::Posted(variants))
            if finding.verdict() == Verdict::Variant && variants != Variants::Act =>
        {
            Some("it is only a variant".into())
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const BANNED: Sighting = Sighting {
        picture: PictureId(1),
        action: Action::Ban,
        finding: Finding::SameContent,
        shown_as: ShownAs::Itself,
        message: MessageId(9),
        sender_id: SenderId(5),
    };
    const NOW: Occasion = Occasion::Posted(Variants::Review);
    const DELETED: (bool, Option<Sanction>) = (true, None);

    fn outcome(sighting: Sighting, sender: Sender, occasion: Occasion) -> (bool, Option<Sanction>) {
        let decision = decide(&sighting, &sender, occasion);
        (decision.delete == [MessageId(9)], decision.sanction)
    }

    #[test]
    fn each_action_does_what_it_says() {
        let kicked = Sighting { action: Action::Kick, ..BANNED };
        let channel = Sighting { sender_id: SenderId(-1_000_000_000_005), ..kicked };
        assert_eq!(outcome(BANNED, Sender::Other, NOW), (true, Some(Sanction::Ban)));
        assert_eq!(outcome(kicked, Sender::Other, NOW), (true, Some(Sanction::Kick)));
        assert_eq!(outcome(channel, Sender::Other, NOW), (true, Some(Sanction::Ban)));
        assert_eq!(
            outcome(Sighting { action: Action::Nothing, ..BANNED }, Sender::Other, NOW),
            (false, None)
        );
    }

    #[test]
    fn admins_the_linked_channel_and_anyone_in_doubt_are_left_alone() {
        for sender in
            [Sender::Admin, Sender::LinkedChannel, Sender::Unknown(crate::chat::ChatError::FileExpired)]
        {
            assert_eq!(outcome(BANNED, sender, NOW), (false, None));
        }
    }

    #[test]
    fn a_thumbnail_preview_quote_or_added_text_never_punishes() {
        for occasion in [Occasion::Posted(Variants::Act), Occasion::Earlier { punish: true }] {
            for shown_as in [ShownAs::Thumbnail, ShownAs::Preview, ShownAs::Quote] {
                assert_eq!(outcome(Sighting { shown_as, ..BANNED }, Sender::Other, occasion), DELETED);
            }
            for finding in [Finding::TextAdded, Finding::Embedded] {
                assert_eq!(outcome(Sighting { finding, ..BANNED }, Sender::Other, occasion), DELETED);
            }
        }
    }

    #[test]
    fn a_variant_or_an_earlier_copy_punishes_only_when_asked_to() {
        let variant = || Sighting { finding: Finding::Differs, ..BANNED };
        assert_eq!(outcome(variant(), Sender::Other, Occasion::Posted(Variants::Delete)), DELETED);
        assert_eq!(outcome(variant(), Sender::Other, Occasion::Posted(Variants::Act)).1, Some(Sanction::Ban));
        assert_eq!(outcome(BANNED, Sender::Other, Occasion::Earlier { punish: false }), DELETED);
        assert_eq!(outcome(BANNED, Sender::Other, Occasion::Earlier { punish: true }).1, Some(Sanction::Ban));
    }
}
