//! Someone whom CAS or lols.bot lists is banned at their join, their request or their first message.

use ethos_domain::Cause;

use super::{
    NOTHING, Protection,
    catching::{catch, catch_post, decline},
};
use crate::{
    Decision, Effect, Flow, Occasion, Sanction, Situation,
    facts::{Asking, Lookup},
    senders::{Rank, Sender, rank, sender},
};

pub struct KnownSpammers;

impl Protection for KnownSpammers {
    fn decide(&self, at: &Situation<'_>) -> Asking<Vec<Effect>> {
        let is_on = at.settings.known_spammers && at.duty.watches_people && at.who().is_person();
        let is_new = is_on
            && match at.occasion {
                Occasion::Join(_) => true,
                Occasion::Request => at.facts.newcomer(at.who())?.passed_at.is_none(),
                Occasion::Post(_) => {
                    at.facts.newcomer(at.who())?.passed_at.is_none() && rank(at, at.who())? == Rank::Newcomer
                }
                _ => false,
            };
        if !is_new {
            return NOTHING;
        }
        let service = match at.facts.lookup()? {
            Lookup::Clean => return NOTHING,
            Lookup::Unknown(why) => {
                return Ok([at.unjudged(why)?, vec![Effect::Flow(Flow::Suspect)]].concat());
            }
            Lookup::Listed(service) => service,
        };
        let ban = Decision::leave(Cause::KnownSpammer, format!("Is listed as a spammer by {service}."))
            .and(Sanction::Ban)
            .announced();
        let effects = match at.occasion {
            Occasion::Post(post) => catch_post(at, post, Decision { delete: vec![post.id], ..ban })?,
            _ if sender(at, at.who())? != Sender::Other => return NOTHING,
            Occasion::Request => [catch(at, ban)?, vec![Effect::touch(vec![decline(at)])]].concat(),
            _ => {
                let case = at.case.as_any_join();
                vec![Effect::concerning(case.clone(), catch(&Situation { case: &case, ..*at }, ban)?)]
            }
        };
        Ok([effects, vec![Effect::STOP]].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        facts::Fact,
        testing::{Scene, admin, join, member_for, message},
    };

    #[test]
    fn only_a_clear_listing_bans_and_never_an_admin() {
        let (joined, post) = (join(), message("Hello"));
        for (occasion, lookup, tenure, expected) in [
            (Occasion::Join(&joined), Lookup::Listed("CAS"), member_for(9), "ban, stop"),
            (Occasion::Request, Lookup::Listed("CAS"), member_for(9), "ban, decline, stop"),
            (Occasion::Post(&post), Lookup::Listed("CAS"), member_for(9), "delete, ban, stop"),
            (Occasion::Join(&joined), Lookup::Listed("CAS"), admin(), ""),
            (Occasion::Post(&post), Lookup::Clean, member_for(9), ""),
            (Occasion::Post(&post), Lookup::Unknown("No answer.".into()), member_for(9), "unjudged, suspect"),
        ] {
            let scene = Scene::new("known_spammers=true").knowing([Fact::Lookup(lookup), tenure]);
            assert_eq!(scene.deeds(&KnownSpammers, occasion), expected, "{occasion:?}");
        }
    }
}
