//! The setting `log_only`: decide and record, but touch nobody. No other file looks at it.

use ethos_domain::{Task, settings::GroupSettings};

use crate::effects::{Decision, Effect};

/// The effects as they are to be written in a group with these settings. None of them is then a `Touch`.
pub fn hold_back(effects: Vec<Effect>, settings: &GroupSettings) -> Vec<Effect> {
    let held = |effect| match effect {
        Effect::Concerning(case, effects) => vec![Effect::Concerning(case, hold_back(effects, settings))],
        Effect::Touch { effects, instead } => {
            hold_back(if settings.log_only { instead } else { effects }, settings)
        }
        Effect::Decide(decision) if settings.log_only && decision.touches_anything() => {
            vec![would(&decision)]
        }
        other => vec![other],
    };
    effects.into_iter().flat_map(held).collect()
}

fn would(decision: &Decision) -> Effect {
    let sanction = decision.sanction.map(|sanction| sanction.task(ethos_domain::SenderId(0)).summary());
    let steps: Vec<_> =
        (!decision.delete.is_empty()).then_some("delete").into_iter().chain(sanction).collect();
    Effect::would(&decision.reason, &steps.join(" and "))
}

/// For a job that was decided before the setting was turned on. What lets someone go is still done.
pub fn holds_back_job(task: &Task, settings: &GroupSettings) -> bool {
    let touches = task.can_be_called_off()
        || matches!(task, Task::Mute { .. } | Task::Ask(_) | Task::Admit { is_approved: false, .. });
    settings.log_only && touches
}

/// For what is said of a decision, or gathered for it, before it is held back.
pub fn touches_nobody(settings: &GroupSettings) -> bool {
    settings.log_only
}

/// A challenge or a vote that is under way ends without a verdict.
pub(crate) fn ends_what_has_begun(settings: &GroupSettings) -> bool {
    settings.log_only
}

#[cfg(test)]
mod tests {
    use ethos_domain::{ActivityKind, Cause, MessageId};

    use super::*;
    use crate::{Sanction, testing::settings};

    #[test]
    fn nothing_that_touches_anyone_gets_through_and_the_rest_does() {
        let ban = Effect::Decide(Decision::delete(MessageId(1), Cause::Model, "Spam.").and(Sanction::Ban));
        let counted = Effect::Decide(Decision::leave(Cause::Picture, "Only counted."));
        let effects = vec![ban.clone(), counted.clone(), Effect::touch(vec![Effect::EraseTraces])];
        assert_eq!(hold_back(effects.clone(), &settings("")), [ban, counted.clone(), Effect::EraseTraces]);
        let logged = Effect::log(ActivityKind::LogOnly, "Spam. Would delete and ban.");
        assert_eq!(hold_back(effects, &settings("log_only=true")), [logged, counted]);
    }
}
