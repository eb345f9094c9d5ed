//! The main job: a live picture gets its record's action.

use ethos_domain::{Action, MessageId, SenderId};

use super::{Decision, Sanction, Sender};
use crate::Listed;

pub fn decide(listed: &Listed, message: MessageId, sender_id: SenderId, sender: &Sender) -> Decision {
    let seen = format!("Posted picture {} ({} match, action {})", listed.id, listed.verdict, listed.action);
    let sanction = match listed.action {
        Action::Nothing => return Decision::leave(format!("{seen}. Only counted.")),
        Action::Kick if sender_id.is_person() => Sanction::Kick,
        // A channel is no member, so there is nothing to kick it from.
        Action::Kick | Action::Ban => Sanction::Ban,
    };
    match sender.exemption() {
        Some(why) => Decision::leave(format!("{seen}. Counted and left alone, because {why}.")),
        None => Decision { delete: vec![message], sanction: Some(sanction), reason: format!("{seen}.") },
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::{PictureId, Verdict};

    use super::*;

    const PERSON: SenderId = SenderId(5);
    const CHANNEL: SenderId = SenderId(-1_000_000_000_005);

    fn outcome(action: Action, id: SenderId, sender: Sender) -> (bool, Option<Sanction>) {
        let listed = Listed { id: PictureId(1), md5: None, action, verdict: Verdict::Exact };
        let decision = decide(&listed, MessageId(9), id, &sender);
        (decision.delete == [MessageId(9)], decision.sanction)
    }

    #[test]
    fn each_action_does_what_it_says() {
        assert_eq!(outcome(Action::Ban, PERSON, Sender::Other), (true, Some(Sanction::Ban)));
        assert_eq!(outcome(Action::Kick, PERSON, Sender::Other), (true, Some(Sanction::Kick)));
        assert_eq!(outcome(Action::Kick, CHANNEL, Sender::Other), (true, Some(Sanction::Ban)));
        assert_eq!(outcome(Action::Nothing, PERSON, Sender::Other), (false, None));
    }

    #[test]
    fn admins_the_linked_channel_and_anyone_in_doubt_are_left_alone() {
        for sender in [Sender::Admin, Sender::LinkedChannel, Sender::Unknown("no answer".into())] {
            assert_eq!(outcome(Action::Ban, PERSON, sender), (false, None));
        }
    }
}
