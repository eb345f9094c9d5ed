//! What a test can make go wrong.

use crate::{
    Refusal, Sandbox, refuse,
    schema::View,
    world::{Change, Fault, position},
};

impl Sandbox {
    /// Answers the next call of `method`, such as `channels.editBanned`, with this error.
    pub fn fail_next(&self, method: &'static str, code: i32, name: &str) {
        self.fail_after(0, method, code, name);
    }

    /// Likewise, once this many calls of it have gone through.
    pub fn fail_after(&self, spared: usize, method: &'static str, code: i32, name: &str) {
        self.add_fault(Fault { method, spared, lasts: false, refusal: Some(refuse(code, name)) });
    }

    /// Likewise every call of it, until it is mended.
    pub fn keep_failing(&self, method: &'static str, code: i32, name: &str) {
        self.add_fault(Fault { method, spared: 0, lasts: true, refusal: Some(refuse(code, name)) });
    }

    /// The next call of `method` does nothing, and is not answered.
    pub fn ignore_next(&self, method: &'static str) {
        self.add_fault(Fault { method, spared: 0, lasts: false, refusal: None });
    }

    /// Carries out and answers the calls that were ignored.
    pub fn answer_late(&self) {
        self.shared.change(|world| {
            std::mem::take(&mut world.unanswered).into_iter().for_each(|call| call.answer(world))
        });
    }

    pub fn mend(&self, method: &str) {
        self.shared.change(|world| world.faults.retain(|fault| fault.method != method));
    }

    fn add_fault(&self, fault: Fault) {
        self.shared.change(|world| world.faults.push(fault));
    }

    /// Every difference of one supergroup gets this error, or with `None` no longer does.
    pub fn fail_differences_of(&self, group: i64, error: Option<(i32, &str)>) {
        self.shared.change(|world| match error {
            Some((code, name)) => world.failing_differences.insert(group, refuse(code, name)),
            None => world.failing_differences.remove(&group),
        });
    }

    /// A bot that has missed more changes than this is told that the gap is too long.
    pub fn limit_differences(&self, changes: usize) {
        self.shared.change(|world| world.longest_difference = Some(changes));
    }

    /// No bot is told of what `deed` does, so the next update shows a gap.
    pub fn unannounced<T>(&self, deed: impl FnOnce() -> T) -> T {
        self.shared.change(|world| world.is_losing_updates = true);
        let done = deed();
        self.shared.change(|world| world.is_losing_updates = false);
        done
    }

    /// Tells the bots of a supergroup's post once more, at its own position, as if it had been overtaken.
    pub fn announce_again(&self, group: i64, post: i32) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let change = Change::Posted(post);
            let place = world.group(group)?.changes.iter().position(|known| *known == change);
            let pts = position(place.ok_or_else(|| refuse(400, "MESSAGE_ID_INVALID"))? + 1);
            for &bot in world.bots.keys().filter(|bot| world.groups[&group].is_admin(**bot)) {
                let view = View::new(world, bot, group)?;
                world.push(
                    bot,
                    view.updates(view.update(change, pts).into_iter().collect(), view.senders([change])),
                );
            }
            Ok(())
        })
    }

    /// Forgets what happened in the bot's basic groups and private chats, and counts on from this pts.
    pub fn restart_pts(&self, bot: i64, pts: i32) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let account = world.account(bot)?;
            (account.common, account.pts_offset) = (Vec::new(), pts - 1);
            Ok(())
        })
    }

    /// Likewise its member updates, join requests and reactions.
    pub fn restart_qts(&self, bot: i64, qts: i32) -> Result<(), Refusal> {
        self.shared.change(|world| {
            let account = world.account(bot)?;
            (account.member_updates, account.qts_offset) = (Vec::new(), qts - 1);
            Ok(())
        })
    }

    /// Cuts every connection, and while `is_down` cuts each new one too.
    pub fn set_down(&self, is_down: bool) {
        self.shared.change(|world| {
            world.is_down = is_down;
            if is_down {
                world
                    .bots
                    .values_mut()
                    .flat_map(|account| account.lines.drain(..))
                    .for_each(|line| line.hang_up());
            }
        });
    }

    /// Until a bot fetches the message again, its file cannot be downloaded.
    pub fn expire_file_references(&self) {
        self.shared.change(|world| world.reference_age += 1);
    }
}
