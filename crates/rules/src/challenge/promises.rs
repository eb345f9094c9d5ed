//! Plays a challenge against a small Telegram and a small outbox, with things happening in any order.

use std::collections::VecDeque;

use ethos_domain::{Restriction, SenderId};
use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    restrictions::holder,
    testing::{BOT, NOW, challenge, flatten, settings},
};

const ADMIN: SenderId = SenderId(77);

#[derive(Clone, Debug)]
enum Happening {
    Input(Input),
    Ask,
    Post,
    Press(bool),
    TimeUp,
    Wait(u64),
    RunJob,
    AdminRestricts { is_ban: bool },
    TurnOff,
}

fn happening() -> impl Strategy<Value = Happening> {
    let inputs = vec![
        Input::JoinRepeated,
        Input::Rejoined(NOW),
        Input::Interrupted,
        Input::Tick,
        Input::LetOff("a test"),
    ];
    prop_oneof![
        3 => prop::sample::select(inputs).prop_map(Happening::Input),
        3 => Just(Happening::Ask),
        3 => Just(Happening::Post),
        1 => any::<bool>().prop_map(Happening::Press),
        3 => Just(Happening::TimeUp),
        3 => (1..400u64).prop_map(Happening::Wait),
        5 => Just(Happening::RunJob),
        1 => any::<bool>().prop_map(|is_ban| Happening::AdminRestricts { is_ban }),
        1 => Just(Happening::TurnOff),
    ]
}

struct World {
    challenge: Challenge,
    settings: GroupSettings,
    now: Timestamp,
    restriction: Option<(Restriction, SenderId)>,
    outbox: VecDeque<Task>,
    /// The prompt that they can see, and whether they have ever seen one.
    on_screen: Option<i64>,
    has_seen_one: bool,
    prompts: i64,
}

impl World {
    fn standing(&self) -> Standing {
        let running = self.restriction.filter(|(found, _)| found.until.is_none_or(|until| until > self.now));
        running.map_or(Standing::Member, |(found, by)| Standing::Restricted(found, by))
    }

    fn holder(&self) -> Holder {
        holder(
            self.standing(),
            self.restriction.is_some_and(|(_, by)| by == BOT.into()),
            Some(&self.challenge),
        )
    }

    fn give(&mut self, input: Input) {
        let (next, effects) = step(&self.challenge, input, &Terms::new(&self.settings, None, self.now));
        self.challenge = next;
        for effect in flatten(effects) {
            match effect {
                Effect::Enqueue(order) => self.outbox.push_back(order.task),
                Effect::Decide(decision) => {
                    assert!(self.has_seen_one, "they failed a challenge that they were never shown");
                    self.outbox
                        .extend(decision.sanction.map(|sanction| sanction.task(self.challenge.who.id)));
                }
                _ => {}
            }
        }
    }

    fn restrict(&mut self, restriction: Restriction) {
        assert!(
            !matches!(self.standing(), Standing::Restricted(_, ADMIN)),
            "an admin's restriction was replaced"
        );
        assert!(restriction == Restriction::NONE || restriction.until.is_some(), "it has no end");
        self.restriction = (restriction != Restriction::NONE).then_some((restriction, BOT.into()));
    }

    /// As the actioner does.
    fn run_job(&mut self) {
        match (self.outbox.pop_front(), self.holder()) {
            (Some(Task::Mute { .. }), holder) => {
                self.give(Input::Muting(self.standing(), holder));
                if phase(&self.challenge) != Phase::Ended && holder != Holder::Another {
                    self.restrict(Restriction::mute(self.challenge.muted_until.unwrap()));
                    self.give(Input::Muted);
                }
            }
            (Some(Task::Unmute { .. }), Holder::Challenge) => self.restrict(Restriction::NONE),
            (Some(Task::Suspend { seconds, .. }), Holder::Nobody | Holder::Challenge) => {
                self.restrict(Restriction::ban(Some(end_in(Duration::from_secs(seconds), self.now))));
            }
            _ => {}
        }
    }

    fn suffer(&mut self, happening: Happening) {
        let is_on_screen = self.on_screen.is_some() && self.on_screen == self.challenge.prompt;
        match happening {
            Happening::Input(input) => self.give(input),
            Happening::Ask => {
                self.prompts += 1;
                self.give(Input::Asked(self.prompts));
            }
            Happening::Post if self.challenge.prompt.is_some() => {
                (self.on_screen, self.has_seen_one) = (self.challenge.prompt, true);
                self.give(Input::Shown);
            }
            Happening::Press(is_right) if is_on_screen => self.give(Input::Pressed { is_right }),
            Happening::TimeUp => self.give(Input::TimeUp(Some(self.standing()))),
            Happening::Wait(seconds) => self.now = self.now + Duration::from_secs(seconds),
            Happening::RunJob => self.run_job(),
            Happening::AdminRestricts { is_ban } => {
                self.restriction =
                    Some((Restriction { forbidden: if is_ban { 1 } else { 2 }, until: None }, ADMIN));
            }
            Happening::TurnOff => self.settings.captcha = false,
            Happening::Post | Happening::Press(_) => {}
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn in_any_order_nobody_stays_muted_fails_unasked_or_has_an_admins_restriction_weakened(
        happenings in prop::collection::vec(happening(), 0..30),
    ) {
        let (challenge, settings, outbox) = (challenge(), settings("captcha=true"), VecDeque::new());
        let mut world = World { challenge, settings, now: NOW, restriction: None, outbox, on_screen: None, has_seen_one: false, prompts: 0 };
        world.give(Input::Begun);
        happenings.into_iter().for_each(|happening| world.suffer(happening));
        if phase(&world.challenge) == Phase::Ended {
            (0..world.outbox.len()).for_each(|_| world.run_job());
            let is_muted_by_us = matches!(world.standing(), Standing::Restricted(found, by) if !found.is_ban() && by != ADMIN);
            prop_assert!(!is_muted_by_us, "{:?}", world.challenge);
        }
        // Left alone, it ends by the clock.
        world.now = world.now + FRESH + 2 * PATIENCE;
        world.give(Input::Tick);
        world.suffer(Happening::TimeUp);
        prop_assert_eq!(phase(&world.challenge), Phase::Ended);
    }
}
