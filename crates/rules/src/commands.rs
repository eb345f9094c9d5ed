//! What an admin's command about a person comes to. The person is the case's subject.

use std::time::Duration;

use ethos_domain::{
    ActivityKind, AdminRight, Cause, Imposed, LessonSource, Party, Powers, Restriction, Task,
    commands::Command, people::Enforcement,
};

use crate::{
    Decision, Effect, Occasion, Sanction, Situation, aftermath,
    challenge::Input,
    chat::{Message, Standing},
    facts::Asking,
    log_only::touches_nobody,
    protections::{
        catching::{end_challenge, tell_challenge},
        learning::lesson,
    },
    restrictions::{LONGEST, SHORTEST, end_in, gives_way},
    senders::{MAY_BE_TRICKED, Sender, poster, sender},
};

/// What an admin has asked for.
pub struct Wish {
    pub command: Command,
    pub admin: Party,
    /// `None` is for good.
    pub time: Option<Duration>,
    /// Their own reason.
    pub remark: Option<String>,
}

/// What is done about it.
#[derive(Debug)]
pub struct Granted {
    /// The last entry that they write is the one that matters.
    pub effects: Vec<Effect>,
    /// The key of the answer, and the time that it names.
    pub answer: &'static str,
    pub time: Option<Duration>,
}

/// Why nothing is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Objection {
    AdminLacks(AdminRight),
    BotLacks(AdminRight),
    /// With the key of the answer.
    Because(&'static str),
}

type Response = Asking<Result<Granted, Objection>>;

const PROTECTED: Objection = Objection::Because("order-protected");
const UNSURE: Objection = Objection::Because("try-again");

/// The bot lends nobody a right.
pub fn check_rights(needed: &[AdminRight], powers: Powers) -> Result<(), Objection> {
    let lacks = |right: &&AdminRight| match right {
        AdminRight::Delete => !powers.delete,
        AdminRight::Ban => !powers.ban,
        AdminRight::Info => !powers.info,
        AdminRight::Admin | AdminRight::Invite | AdminRight::Post => false,
    };
    needed.iter().find(lacks).map_or(Ok(()), |right| Err(Objection::AdminLacks(*right)))
}

/// For `/spam` the occasion is the post.
pub fn grant(at: &Situation<'_>, wish: &Wish) -> Response {
    let touches_telegram = !matches!(wish.command, Command::Allow | Command::Disallow);
    let lacking = wish.command.needs().iter().find(|right| touches_telegram && !at.duty.rights.has(**right));
    if let Some(right) = lacking {
        return Ok(Err(Objection::BotLacks(*right)));
    }
    let target = match at.occasion {
        _ if *at.facts.is_our_bot(at.who())? => return Ok(Err(PROTECTED)),
        Occasion::Post(post) => poster(at, post)?,
        _ => sender(at, at.who())?,
    };
    match (wish.command, &target, at.occasion) {
        // Someone who was exempted may have become an admin since.
        (Command::Disallow, ..) => disallow(at, wish),
        (_, Sender::Admin | Sender::LinkedChannel, _) => Ok(Err(PROTECTED)),
        (_, Sender::Unknown(_), _) => Ok(Err(UNSURE)),
        (Command::Spam, _, Occasion::Post(post)) => spam(at, wish, post, &target),
        (Command::Ban | Command::Mute, ..) => restrict(at, wish),
        (Command::Unban, ..) => unban(at, wish),
        (Command::Unmute, ..) => unmute(at, wish),
        (Command::Allow, ..) => allow(at, wish),
        _ => Ok(Err(UNSURE)),
    }
}

fn spam(at: &Situation<'_>, wish: &Wish, post: &Message, target: &Sender) -> Response {
    if let Some(album) = post.album {
        at.facts.recall_album(post.id, album)?;
    }
    let decision = Decision::delete(post.id, Cause::Spam, wish.reason("Their post was marked as spam"));
    let decision = Decision { album: post.album, ..decision.and(Sanction::Ban) };
    let response = match target {
        Sender::Summoner => {
            punish(at, wish, decision.sparing_sender(MAY_BE_TRICKED), "spam-sender-spared", None)
        }
        _ => punish(at, wish, decision, "spam-done", None),
    };
    Ok(response?.map(|mut granted| {
        granted.effects.extend(lesson(at, post, true, LessonSource::Spam));
        granted
    }))
}

fn restrict(at: &Situation<'_>, wish: &Wish) -> Response {
    // Telegram knows no mute of a channel.
    let (who, is_ban) = (at.who(), wish.command == Command::Ban || !at.who().is_person());
    let time = wish.time.map(|time| time.clamp(SHORTEST, LONGEST));
    let until = time.map(|time| end_in(time, at.now));
    let (sanction, answer) = match (is_ban, time) {
        (true, None) => (Sanction::Ban, "order-banned"),
        (true, Some(time)) if at.case.group.is_basic() => (Sanction::Suspend(time), "order-removed"),
        (false, _) if at.case.group.is_basic() => {
            return Ok(Err(Objection::Because("order-needs-supergroup")));
        }
        _ => {
            let restriction = if is_ban {
                Restriction::ban(until)
            } else {
                Restriction { until, ..Restriction::ENDLESS_MUTE }
            };
            let found = restriction_now(at)?;
            if found.is_some_and(|(found, is_ours)| !gives_way(found, is_ours, restriction)) {
                return Ok(Err(Objection::Because("order-stronger-stays")));
            }
            let restore = found.filter(|(_, is_ours)| !is_ours).map(|(found, _)| found);
            let answer = if is_ban {
                "order-banned-for"
            } else if time.is_some() {
                "order-muted-for"
            } else {
                "order-muted"
            };
            (Sanction::Impose(Imposed { who, restriction, restore }), answer)
        }
    };
    let until = until.map(|until| format!(" until {until}")).unwrap_or_default();
    let reason = wish.reason(&format!("Was {}{until}", if is_ban { "banned" } else { "muted" }));
    punish(at, wish, Decision::leave(Cause::Admin, reason).and(sanction), answer, time)
}

fn punish(
    at: &Situation<'_>,
    wish: &Wish,
    decision: Decision,
    answer: &'static str,
    time: Option<Duration>,
) -> Response {
    let before = match decision.sanction.is_some_and(Sanction::is_ban) {
        true => [end_challenge(at)?, vec![Effect::SetExempt(false)]].concat(),
        false => Vec::new(),
    };
    let remark = wish.remark.clone().map(Effect::KeepRemark);
    let effects = [Effect::touch(before), Effect::Decide(decision)].into_iter().chain(remark).collect();
    let answer = if touches_nobody(at.settings) { "order-only-logged" } else { answer };
    Ok(Ok(Granted { effects: aftermath::add(at, effects)?, answer, time }))
}

fn unban(at: &Situation<'_>, wish: &Wish) -> Response {
    let (who, found) = (at.who(), restriction_now(at)?.filter(|(found, _)| found.is_ban()));
    // Telegram keeps no ban in a basic group, and may not say how a channel stands.
    let is_unseen = at.case.group.is_basic() || !who.is_person();
    let lifting = match found {
        Some((_, true)) if *at.facts.has_ban()? => vec![Effect::UndoBan],
        Some((restriction, _)) => vec![Effect::Do(Task::Lift { who, restriction }), Effect::NoteUnbanned],
        None if is_unseen && *at.facts.has_ban()? => vec![Effect::UndoBan],
        None => return Ok(Err(Objection::Because("order-not-banned"))),
    };
    // The checks of newcomers and the blacklist would otherwise ban them again.
    let overruled =
        at.is_blacklisted.then_some([Effect::NoteWhereabouts, Effect::Enforce(Enforcement::Unbanned, None)]);
    let logged = Effect::log(ActivityKind::Undo, wish.reason("Was unbanned"));
    let effects = [logged, Effect::PassNewcomer]
        .into_iter()
        .chain(lifting)
        .chain([Effect::UndoSpam])
        .chain(overruled.into_iter().flatten());
    done(effects.collect(), "order-unbanned")
}

fn unmute(at: &Situation<'_>, wish: &Wish) -> Response {
    let Some((restriction, _)) = restriction_now(at)?.filter(|(found, _)| !found.is_ban()) else {
        return Ok(Err(Objection::Because("order-not-muted")));
    };
    let logged = Effect::log(ActivityKind::Undo, wish.reason("Was unmuted"));
    done(
        [let_in(at)?, vec![logged, Effect::Do(Task::Lift { who: at.who(), restriction })]].concat(),
        "order-unmuted",
    )
}

fn allow(at: &Situation<'_>, wish: &Wish) -> Response {
    let logged = Effect::log(ActivityKind::Exemption, wish.reason("Was exempted from every protection"));
    done([let_in(at)?, vec![logged, Effect::SetExempt(true)]].concat(), "order-allowed")
}

fn disallow(at: &Situation<'_>, wish: &Wish) -> Response {
    if !*at.facts.is_exempt(at.who())? {
        return Ok(Err(Objection::Because("order-not-allowed")));
    }
    let logged = Effect::log(ActivityKind::Exemption, wish.reason("Their exemption was ended"));
    done(vec![logged, Effect::SetExempt(false)], "order-disallowed")
}

fn done(effects: Vec<Effect>, answer: &'static str) -> Response {
    Ok(Ok(Granted { effects, answer, time: None }))
}

/// Ends a challenge that they have not met yet.
fn let_in(at: &Situation<'_>) -> Asking<Vec<Effect>> {
    let latest = at.facts.latest_challenge(at.who())?.as_deref();
    Ok(latest
        .map(|latest| tell_challenge(at, latest, Input::LetOff("an admin let them in")))
        .unwrap_or_default())
}

/// With whether one of our bots placed it.
fn restriction_now(at: &Situation<'_>) -> Asking<Option<(Restriction, bool)>> {
    match at.facts.tenure(at.who())?.as_ref().map(|tenure| tenure.standing) {
        Ok(Standing::Restricted(found, by)) => Ok(Some((found, *at.facts.is_our_bot(by)?))),
        _ => Ok(None),
    }
}

impl Wish {
    /// For the log, whose entry names the admin as its author.
    fn reason(&self, what: &str) -> String {
        let why = self.remark.as_ref().map_or(".".into(), |remark| format!(": {remark}"));
        format!("{what} by {}{why}", self.admin)
    }
}

#[cfg(test)]
mod tests {
    use ethos_domain::SenderId;

    use super::*;
    use crate::{
        chat::Tenure,
        facts::Fact,
        testing::{self, NOW, Scene},
    };

    const HOUR: Duration = Duration::from_secs(3600);

    fn under(restriction: Restriction) -> Fact {
        Fact::Tenure(Ok(Tenure {
            standing: Standing::Restricted(restriction, SenderId(9)),
            ..testing::tenure()
        }))
    }

    #[test]
    fn each_command_comes_to_its_deed_or_to_an_objection() {
        use Command::{Allow, Ban, Disallow, Mute, Unban, Unmute};
        let (ban, mute) = (Restriction::ban(None), Restriction::ENDLESS_MUTE);
        let (short_ban, short_mute) =
            (Restriction::ban(Some(NOW + HOUR / 2)), Restriction::mute(NOW + HOUR / 2));
        let table = [
            ("", Ban, None, None, "order-banned: ban"),
            ("", Ban, Some(HOUR), None, "order-banned-for: ban"),
            ("", Ban, Some(HOUR), Some(under(short_ban)), "order-banned-for: ban"),
            ("", Ban, Some(HOUR), Some(under(ban)), "order-stronger-stays"),
            ("", Ban, Some(HOUR), Some(under(mute)), "order-stronger-stays"),
            ("purge=true", Ban, None, None, "order-banned: ban, purge"),
            ("log_only=true", Ban, None, None, "order-only-logged: log only"),
            ("", Ban, None, Some(testing::admin()), "order-protected"),
            ("", Ban, None, Some(Fact::IsOurBot(true)), "order-protected"),
            ("", Mute, None, None, "order-muted: mute"),
            ("", Mute, Some(HOUR), Some(under(short_mute)), "order-muted-for: mute"),
            ("", Mute, Some(HOUR), Some(under(mute)), "order-stronger-stays"),
            ("", Mute, None, Some(under(short_ban)), "order-stronger-stays"),
            ("", Unban, None, Some(under(ban)), "order-unbanned: undo, pass, unban"),
            ("", Unban, None, Some(under(mute)), "order-not-banned"),
            ("", Unmute, None, Some(under(mute)), "order-unmuted: undo, unmute"),
            ("", Unmute, None, Some(under(ban)), "order-not-muted"),
            ("", Allow, None, None, "order-allowed: exemption, exempt"),
            ("", Allow, None, Some(testing::admin()), "order-protected"),
            ("", Disallow, None, Some(Fact::IsExempt(true)), "order-disallowed: exemption"),
            ("", Disallow, None, None, "order-not-allowed"),
        ];
        for (settings, command, time, fact, expected) in table {
            let scene = Scene::new(settings).knowing(fact.clone().into_iter().chain([Fact::IsOurBot(false)]));
            let wish = Wish { command, admin: testing::party(), time, remark: None };
            let outcome = match scene.ask(Occasion::Named, |at| grant(at, &wish)) {
                Ok(granted) => format!("{}: {}", granted.answer, scene.words_for(granted.effects)),
                Err(Objection::Because(key)) => key.into(),
                Err(other) => format!("{other:?}"),
            };
            assert_eq!(outcome, expected, "{command:?} {time:?} {fact:?}");
        }
    }

    #[test]
    fn an_admin_needs_each_right_themselves() {
        let without_delete = Powers { delete: false, ..Powers::ALL };
        assert_eq!(
            check_rights(Command::Spam.needs(), without_delete),
            Err(Objection::AdminLacks(AdminRight::Delete))
        );
        assert_eq!(check_rights(Command::Ban.needs(), without_delete), Ok(()));
        assert_eq!(
            check_rights(Command::Allow.needs(), Powers::NONE),
            Err(Objection::AdminLacks(AdminRight::Ban))
        );
        assert_eq!(
            check_rights(Command::Settings.needs(), Powers::NONE),
            Err(Objection::AdminLacks(AdminRight::Info))
        );
    }
}
