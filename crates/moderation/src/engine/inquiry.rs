//! Takes one occasion down the list of protections.
//!
//! A protection is asked until it has every fact that it needs. No transaction is kept waiting for Telegram: one
//! that has begun is undone first, and what was read in it is read again.

use ethos_domain::{Details, Timestamp, settings::GroupSettings};
use ethos_rules::{
    Case, Duty, Effect, Flow, Occasion, PROTECTIONS, Situation, Track, aftermath,
    facts::{Asking, Facts, Need, Source, Turn},
};
use ethos_store::Result;

use super::{
    arrivals::Arriving,
    finding::{Finder, Sources},
    holdings::Holdings,
};
use crate::{chat::ChatError, ledger::Draft, turns::Place, vitals};

const OF_THE_TRANSACTION: &[Source] = &[Source::Stored, Source::Locked];
/// All that a write or a long wait may have changed, and that can be asked again.
const CHANGEABLE: &[Source] = &[Source::Telegram, Source::Quick, Source::Stored, Source::Locked];

/// What the caller has to know, once the effects are written.
#[derive(Default)]
pub struct Conclusion {
    /// The key of the text for whoever pressed a button.
    pub answer: Option<&'static str>,
    /// Why nothing could be decided.
    pub unsure: Option<ChatError>,
    is_suspect: bool,
    is_stopped: bool,
}

pub struct Inquiry<'a> {
    finder: Finder<'a>,
    held: Holdings<'a>,
    facts: Facts,
    standpoint: Standpoint,
    conclusion: Conclusion,
}

/// How things stand, as of the inquiry's last long wait.
struct Standpoint {
    settings: GroupSettings,
    duty: Duty,
    is_blacklisted: bool,
    now: Timestamp,
}

impl Standpoint {
    fn now(Finder { sources: Sources { context, .. }, occasion, case, .. }: &Finder<'_>) -> Self {
        let (mut duty, who) = (context.duty(case.group), case.subject.id);
        duty.watches_people &=
            !(matches!(occasion, Occasion::Join(_)) && context.directory().is_our_bot(who));
        let (settings, is_blacklisted) =
            (context.cache.settings(case.group), context.cache.is_blacklisted(who));
        Self { settings, duty, is_blacklisted, now: Timestamp::now() }
    }
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(sources: &'a Sources, occasion: Occasion<'a>, case: &'a Case) -> Self {
        let finder = Finder::new(sources, occasion, case);
        Self {
            standpoint: Standpoint::now(&finder),
            finder,
            held: Holdings::default(),
            facts: Facts::default(),
            conclusion: Conclusion::default(),
        }
    }

    /// For a post, among its sender's. A second attempt has none.
    pub fn in_place(mut self, place: Option<Place>) -> Self {
        self.held.place = place;
        self
    }

    pub fn arriving(mut self, arriving: Option<Arriving>) -> Self {
        self.held.arriving = arriving;
        self
    }

    pub fn late_part(mut self, is_late_part: bool) -> Self {
        self.finder.is_late_part = is_late_part;
        self
    }

    /// For a request to join.
    pub fn with_bio(mut self, bio: &'a str) -> Self {
        self.finder.bio = bio;
        self
    }

    /// Runs every protection.
    pub fn run(self) -> impl Future<Output = Result<Conclusion>> {
        Box::new(self).run_those(None)
    }

    pub fn run_on(mut self, track: Track) -> impl Future<Output = Result<Conclusion>> {
        self.held.queues_to_write = track != Track::Sender;
        Box::new(self).run_those(Some(track))
    }

    async fn run_those(mut self: Box<Self>, track: Option<Track>) -> Result<Conclusion> {
        for protection in
            PROTECTIONS.iter().filter(|protection| track.is_none_or(|track| protection.track() == track))
        {
            self.decide(|at| protection.decide(at)).await?;
            if self.conclusion.is_stopped {
                break;
            }
        }
        Ok(self.conclusion)
    }

    /// Asks one rule, and writes what it decides.
    pub async fn decide(&mut self, rule: impl Fn(&Situation<'_>) -> Asking<Vec<Effect>>) -> Result<()> {
        let effects = self.ask(|at| aftermath::add(at, rule(at)?)).await?;
        if !effects.is_empty() || self.held.tx.is_some() {
            let flows = Box::pin(self.write(effects)).await?;
            self.follow(flows).await?;
        }
        // The turn for first messages lasts through all of their checks.
        self.held.turn.take_if(|(turn, _)| *turn != Turn::FirstMessage);
        Ok(())
    }

    pub async fn ask<T>(&mut self, question: impl Fn(&Situation<'_>) -> Asking<T>) -> Result<T> {
        loop {
            let (&Standpoint { ref settings, duty, is_blacklisted, now }, Finder { occasion, case, .. }) =
                (&self.standpoint, &self.finder);
            let (is_suspect, facts) = (self.conclusion.is_suspect, &self.facts);
            let need = match question(&Situation {
                occasion: *occasion,
                case,
                settings,
                duty,
                is_blacklisted,
                is_suspect,
                now,
                facts,
            }) {
                Ok(answer) => return Ok(answer),
                Err(need) => need,
            };
            self.learn(need).await?;
        }
    }

    async fn learn(&mut self, need: Need) -> Result<()> {
        if let Some(fact) = self.finder.recall(&need, &mut self.held) {
            self.facts.learn(need, fact);
            return Ok(());
        }
        let source = need.source();
        let ends_transaction =
            matches!(source, Source::Telegram | Source::Slow) && self.held.tx.take().is_some();
        if ends_transaction || (source == Source::Locked && self.held.tx.is_none()) {
            self.facts.forget(OF_THE_TRANSACTION);
        }
        // Thousands of posts can be waiting for their pictures, so the future of all else is boxed.
        let fact = match need {
            Need::Picture(place) => self.finder.examine(place, false).await?,
            Need::SmallestSize(place) => self.finder.examine(place, true).await?,
            _ => Box::pin(self.finder.find(&need, &mut self.held)).await?,
        };
        if source == Source::Slow {
            self.facts.forget(if matches!(need, Need::Turn(_) | Need::HasJustJoined) {
                CHANGEABLE
            } else {
                OF_THE_TRANSACTION
            });
            self.standpoint = Standpoint::now(&self.finder);
        }
        self.facts.learn(need, fact);
        Ok(())
    }

    async fn write(&mut self, effects: Vec<Effect>) -> Result<Vec<Flow>> {
        let (Sources { context, albums, passes, .. }, mut case) =
            (self.finder.sources, self.finder.case.clone());
        // A picture that was fetched for a verdict is filed with it.
        let mut reported = self.held.reported.take();
        if let Some(reported) = reported.as_mut().filter(|_| !effects.is_empty()) {
            let details = Details { description: Details::USER_SUBMISSION.into(), ..Details::default() };
            let tx = self.held.transaction(&context.store, case.group).await?;
            tx.lock_common().await?;
            case.picture = reported
                .file(tx, context.party(), "(voted spam)".into(), details)
                .await?
                .picture()
                .map(|picture| picture.id);
        }
        // The settings are read anew, since Telegram may have taken long.
        let mut draft = Draft::new(&case, effects, &context.cache.settings(case.group));
        let flows = std::mem::take(&mut draft.flows);
        let is_new_again = draft
            .writes()
            .any(|effect| matches!(effect, Effect::SaveNewcomer(saved) if saved.passed_at.is_none()));
        if draft.writes().next().is_some() {
            let tx = self.held.transaction(&context.store, case.group).await?;
            context.ledger(tx, case.group).with_albums(albums).write_draft(draft).await?;
        }
        let Some(tx) = self.held.tx.take() else { return Ok(flows) };
        tx.commit().await?;
        if is_new_again {
            passes.forget(case.group, case.subject.id);
        }
        // Whoever has the next turn must find what was done in this one.
        if self.held.has_turn(Turn::Return) || self.held.has_turn(Turn::Enforcement) {
            context.cache.refresh().await?;
        }
        self.facts.forget(CHANGEABLE);
        self.standpoint.now = Timestamp::now();
        Ok(flows)
    }

    async fn follow(&mut self, flows: Vec<Flow>) -> Result<()> {
        let (finder, conclusion) = (&self.finder, &mut self.conclusion);
        for flow in flows {
            match flow {
                Flow::Stop => conclusion.is_stopped = true,
                Flow::Suspect => conclusion.is_suspect = true,
                Flow::Unsure(why) => conclusion.unsure = Some(why),
                Flow::Answer(key) => conclusion.answer = Some(key),
                Flow::KeepPicture(place) => {
                    finder.sources.examiner.keep(finder.post(), &finder.picture(place)).await?
                }
                Flow::CountUnjudged => vitals::PICTURES_UNJUDGED.add_one(),
                Flow::NoteJudged(specimen) => {
                    finder.sources.passes.note_judged((finder.case.group, finder.post().id), &specimen)
                }
            }
        }
        Ok(())
    }
}
