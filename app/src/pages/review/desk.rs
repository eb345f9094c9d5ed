//! The state of a review. A decision moves on to the next picture at once, and is sent behind that.

use std::collections::{BTreeMap, BTreeSet};

use ethos_domain::{Details, Picture, PictureId, Reworkings, Status};
use leptos::{html, prelude::*, task::spawn_local};
use web_sys::FormData;

use super::{
    api::{Queue, Reviewed, STEP, Waiting, decide, review_queue},
    choice::{Choice, describe},
};
use crate::Problem;

/// The desk notifies this when it has decided a picture, so that the layout's review count need not wait.
#[derive(Clone, Copy)]
pub struct Decided(pub Trigger);

#[derive(Clone, Copy)]
pub struct Desk {
    pub queue: RwSignal<Vec<Waiting>>,
    pub total: RwSignal<u64>,
    /// A copy, which stays as it was opened whatever becomes of the queue. So a key press can decide
    /// only the picture that is on the screen, in the version that is on the screen.
    pub current: RwSignal<Option<Waiting>>,
    pub selected: RwSignal<BTreeSet<PictureId>>,
    /// The latest thing done, and whatever was refused. Refusals stay until they are dismissed.
    pub latest: RwSignal<String>,
    pub refusals: RwSignal<Vec<String>>,
    /// Each decision's pictures, for undoing it.
    pub history: RwSignal<Vec<Vec<Waiting>>>,
    /// The form of the current picture holds its edits.
    pub form: NodeRef<html::Form>,
    pub may_edit: bool,
    memory: StoredValue<Memory>,
    decided: Option<Decided>,
}

#[derive(Default)]
struct Memory {
    /// Where in the queue the current picture last was.
    place: usize,
    take: u64,
    /// Edits to pictures that were left undecided, each with the revision that it is an edit of.
    drafts: BTreeMap<PictureId, (i64, Details)>,
    /// The revisions that have been decided here, which an older copy of the queue may still hold.
    gone: BTreeMap<PictureId, i64>,
    /// The records as the server left them after those decisions.
    outcomes: BTreeMap<PictureId, Picture>,
    unanswered: usize,
    undos_wanted: usize,
    is_undoing: bool,
}

impl Desk {
    pub fn new(Queue { waiting, total, may_edit }: Queue, first: Option<PictureId>) -> Self {
        let place = waiting.iter().position(|waiting| Some(waiting.id()) == first).unwrap_or(0);
        Self {
            current: RwSignal::new(waiting.get(place).cloned()),
            queue: RwSignal::new(waiting),
            total: RwSignal::new(total),
            selected: RwSignal::default(),
            latest: RwSignal::default(),
            refusals: RwSignal::default(),
            history: RwSignal::default(),
            form: NodeRef::new(),
            may_edit,
            memory: StoredValue::new(Memory { place, take: STEP, ..Memory::default() }),
            decided: use_context(),
        }
    }

    pub fn current_id(self) -> Option<PictureId> {
        self.current.read().as_ref().map(Waiting::id)
    }

    /// The current picture and those after it, which are loaded ahead.
    pub fn in_hand(self) -> Vec<Waiting> {
        let queue = self.queue.read();
        let others =
            queue.iter().skip(self.place().0).filter(|waiting| Some(waiting.id()) != self.current_id());
        self.current.get().into_iter().chain(others.take(2).cloned()).collect()
    }

    /// The current picture's place in the queue, and whether it is still there.
    fn place(self) -> (usize, bool) {
        let found = self.queue.read().iter().position(|waiting| Some(waiting.id()) == self.current_id());
        (found.unwrap_or(self.memory.read_value().place), found.is_some())
    }

    pub fn step(self, forward: bool) {
        let (place, is_there) = self.place();
        let wanted = if forward { Some(place + usize::from(is_there)) } else { place.checked_sub(1) };
        if let Some(place) = wanted.filter(|place| *place < self.queue.read().len()) {
            self.keep_draft();
            self.open_at(place);
        }
    }

    pub fn open(self, id: PictureId) {
        self.keep_draft();
        let place = self.queue.read().iter().position(|waiting| waiting.id() == id);
        self.open_at(place.unwrap_or(0));
    }

    fn open_at(self, place: usize) {
        let queue = self.queue.get();
        let place = place.min(queue.len().saturating_sub(1));
        self.memory.update_value(|memory| {
            memory.place = place;
            if place as u64 + STEP / 4 > memory.take {
                memory.take += STEP;
            }
        });
        self.current.set(queue.get(place).cloned().map(|waiting| self.as_drafted(waiting)));
    }

    fn as_drafted(self, mut waiting: Waiting) -> Waiting {
        if let Some((revision, details)) = self.memory.read_value().drafts.get(&waiting.id()).cloned() {
            (waiting.shown.picture.revision, waiting.shown.picture.details) = (revision, details);
        }
        waiting
    }

    fn keep_draft(self) -> Option<()> {
        let (fields, picture) = (self.fields()?, self.current.get()?.shown.picture);
        let text = |name: &str| fields.get(name).as_string();
        let labels = (0..ethos_domain::Label::ALL.len())
            .filter_map(|index| text(&format!("labels[{index}]"))?.parse().ok());
        let description = Some(text("description")?).filter(|text| !text.trim().is_empty());
        let description = description.unwrap_or(Details::NO_DESCRIPTION.into());
        let details =
            Details { description, labels: labels.collect(), action: text("action")?.parse().ok()? };
        let drafts = &mut self.memory.write_value().drafts;
        if details != picture.details || drafts.contains_key(&picture.id) {
            drafts.insert(picture.id, (picture.revision, details));
        }
        Some(())
    }

    /// `None` unless the form on the screen is the current picture's.
    fn fields(self) -> Option<FormData> {
        let fields = FormData::new_with_form(&self.form.get()?).ok()?;
        (fields.get("id").as_string()? == self.current_id()?.to_string()).then_some(fields)
    }

    pub fn toggle(self, id: PictureId) {
        let mut selected = self.selected.write();
        if !selected.remove(&id) {
            selected.insert(id);
        }
    }

    pub fn select_family(self, family: PictureId) {
        let queue = self.queue.read();
        self.selected
            .write()
            .extend(queue.iter().filter(|waiting| waiting.shown.picture.family == family).map(Waiting::id));
    }

    pub fn decide_current(self, choice: Choice) {
        self.decide(self.current_id().into_iter().collect(), choice);
    }

    pub fn decide_selected(self, choice: Choice) {
        self.decide(self.selected.get(), choice);
    }

    pub fn decide(self, ids: BTreeSet<PictureId>, choice: Choice) {
        self.keep_draft();
        let (current, place) =
            (self.current.get().filter(|current| ids.contains(&current.id())), self.place().0);
        let punished = self.fields().filter(|fields| fields.has("punish")).and(self.current_id());
        let mut batch: Vec<_> = current.iter().cloned().collect();
        batch.extend(
            self.queue
                .get()
                .into_iter()
                .filter(|waiting| ids.contains(&waiting.id()) && Some(waiting.id()) != self.current_id()),
        );
        let mut batch: Vec<_> = batch.into_iter().map(|waiting| self.as_drafted(waiting)).collect();
        // An original goes before its variants, which inherit from it.
        batch.sort_by_key(|waiting| {
            waiting.shown.picture.original().is_some_and(|original| ids.contains(&original))
        });
        // An undo is about to change the picture on the screen, so nothing is decided until it has.
        let Memory { undos_wanted, is_undoing, .. } = *self.memory.read_value();
        if batch.is_empty() || !self.may_edit || undos_wanted > 0 || is_undoing {
            return;
        }
        let above =
            self.queue.read().iter().take(place).filter(|waiting| ids.contains(&waiting.id())).count();
        self.memory
            .write_value()
            .gone
            .extend(batch.iter().map(|waiting| (waiting.id(), waiting.shown.picture.revision)));
        self.queue.write().retain(|waiting| !ids.contains(&waiting.id()));
        self.selected.write().retain(|id| !ids.contains(id));
        self.total.update(|total| *total = total.saturating_sub(count_not_removed(&batch)));
        if current.is_some() {
            self.open_at(place - above);
        }
        let rulings = batch
            .iter()
            .map(|waiting| {
                ruling(&waiting.shown.picture, choice.reworkings(), punished == Some(waiting.id()))
            })
            .collect();
        self.history.write().push(batch);
        self.send(rulings, choice.status(), |_| {});
    }

    /// Returns the latest decision's pictures to pending, once the server has answered for it.
    pub fn undo(self) {
        if self.memory.read_value().unanswered > 0 {
            return self.memory.update_value(|memory| memory.undos_wanted += 1);
        }
        let Some(mut batch) = self.history.write().pop() else {
            return self.memory.update_value(|memory| memory.undos_wanted = 0);
        };
        let outcome = |waiting: &Waiting| {
            self.memory
                .read_value()
                .outcomes
                .get(&waiting.id())
                .map(|now| ruling(now, Some(waiting.shown.picture.reworkings), false))
        };
        let rulings: Vec<_> = batch.iter().filter_map(outcome).collect();
        if rulings.is_empty() {
            self.memory.update_value(|memory| memory.undos_wanted = 0);
            return self.latest.set("That decision was not applied, so there is nothing to undo.".into());
        }
        self.memory.update_value(|memory| memory.is_undoing = true);
        self.send(rulings, Status::Pending, move |pictures| {
            self.memory.update_value(|memory| memory.is_undoing = false);
            batch.retain_mut(|waiting| {
                let now = pictures.iter().find(|picture| picture.id == waiting.id());
                now.map(|now| waiting.shown.picture = now.clone()).is_some()
            });
            let Some(first) = batch.first().map(Waiting::id) else { return };
            let place = self.place().0;
            self.queue.update(|queue| {
                queue.retain(|waiting| batch.iter().all(|back| back.id() != waiting.id()));
                let place = place.min(queue.len());
                queue.splice(place..place, batch);
            });
            self.open(first);
        });
    }

    fn send(self, rulings: Vec<Reviewed>, status: Status, then: impl FnOnce(Vec<Picture>) + 'static) {
        self.memory.update_value(|memory| memory.unanswered += 1);
        spawn_local(async move {
            let ids: Vec<_> = rulings.iter().map(|ruling| ruling.id).collect();
            let answer = decide(rulings, status).await;
            // The operator may have gone on to another page.
            if self.memory.try_update_value(|memory| memory.unanswered -= 1).is_none() {
                return;
            }
            let outcomes = answer.unwrap_or_else(|problem| vec![Err(problem); ids.len()]);
            let pictures: Vec<_> =
                ids.into_iter().zip(outcomes).filter_map(|(id, outcome)| self.take_in(id, outcome)).collect();
            self.latest.set(describe(&pictures, status));
            untrack(|| then(pictures));
            self.decided.inspect(|Decided(trigger)| trigger.notify());
            let Memory { unanswered, undos_wanted, .. } = *self.memory.read_value();
            if unanswered == 0 && undos_wanted > 0 {
                self.memory.update_value(|memory| memory.undos_wanted -= 1);
                untrack(|| self.undo());
            } else if self.queue.read_untracked().len() < 3 {
                self.refresh();
            }
        });
    }

    fn take_in(self, id: PictureId, outcome: Result<Picture, Problem>) -> Option<Picture> {
        let mut memory = self.memory.write_value();
        match outcome {
            Ok(picture) => {
                memory.drafts.remove(&id);
                memory.outcomes.insert(id, picture.clone());
                Some(picture)
            }
            Err(problem) => {
                // If it is still pending it comes back, with what was typed unless that is out of date.
                memory.gone.remove(&id);
                memory.outcomes.remove(&id);
                let is_overtaken = matches!(problem, Problem::Overtaken(_));
                memory.drafts.retain(|draft, _| *draft != id || !is_overtaken);
                self.refusals.write().push(if is_overtaken {
                    problem.to_string()
                } else {
                    format!("Picture {id} was left as it was. {problem}")
                });
                None
            }
        }
    }

    /// Takes in what others have reported and decided. A failure is left to the next time.
    pub fn refresh(self) {
        let (take, also) = (self.memory.read_value().take, untrack(|| self.current_id()));
        spawn_local(async move {
            let Ok(Queue { mut waiting, total, .. }) = review_queue(take, also).await else { return };
            let (Some(gone), loaded) =
                (self.memory.try_with_value(|memory| memory.gone.clone()), count_not_removed(&waiting))
            else {
                return;
            };
            waiting.retain(|waiting| gone.get(&waiting.id()) != Some(&waiting.shown.picture.revision));
            self.total.set(total.saturating_sub(loaded - count_not_removed(&waiting)));
            self.selected.write().retain(|id| waiting.iter().any(|waiting| waiting.id() == *id));
            untrack(|| {
                let place = self.place().0;
                self.memory.update_value(|memory| memory.place = place);
                self.queue.set(waiting);
                if self.current_id().is_none() {
                    self.open_at(0);
                }
            });
        });
    }
}

fn ruling(picture: &Picture, reworkings: Option<Reworkings>, punish: bool) -> Reviewed {
    Reviewed {
        id: picture.id,
        revision: picture.revision,
        details: picture.details.clone(),
        punish,
        reworkings,
    }
}

fn count_not_removed<'a>(pictures: impl IntoIterator<Item = &'a Waiting>) -> u64 {
    pictures.into_iter().filter(|waiting| !waiting.is_being_removed()).count() as u64
}
