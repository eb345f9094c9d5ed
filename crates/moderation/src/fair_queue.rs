//! Turns at slow work, such as a video or a picture's words. What is urgent goes first, and only so many wait.

use std::collections::VecDeque;

use ethos_domain::GroupId;
use parking_lot::Mutex;
use tokio::sync::oneshot;

pub struct FairQueue {
    most_waiting: usize,
    /// So that one group's flood leaves room for the others.
    most_of_a_group: usize,
    state: Mutex<State>,
}

struct State {
    free: usize,
    waiting: VecDeque<Waiting>,
}

struct Waiting {
    group: GroupId,
    is_urgent: bool,
    call: oneshot::Sender<Turn>,
}

/// Passes to the next in line when it is dropped.
pub struct Turn(Option<&'static FairQueue>);

impl FairQueue {
    pub const fn new(at_a_time: usize, most_waiting: usize, most_of_a_group: usize) -> Self {
        Self {
            most_waiting,
            most_of_a_group,
            state: Mutex::new(State { free: at_a_time, waiting: VecDeque::new() }),
        }
    }

    /// `None` if there is no room to wait, or an urgent one has taken it.
    pub async fn turn(&'static self, group: GroupId, is_urgent: bool) -> Option<Turn> {
        let called = {
            let mut state = self.state.lock();
            if let Some(free) = state.free.checked_sub(1) {
                state.free = free;
                return Some(Turn(Some(self)));
            }
            state.waiting.retain(|waiting| !waiting.call.is_closed());
            let has_its_share =
                state.waiting.iter().filter(|waiting| waiting.group == group).count() >= self.most_of_a_group;
            if has_its_share || state.waiting.len() >= self.most_waiting {
                let gives_way = |waiting: &Waiting| {
                    is_urgent && !waiting.is_urgent && (!has_its_share || waiting.group == group)
                };
                let latest = state.waiting.iter().rposition(gives_way)?;
                state.waiting.remove(latest);
            }
            let (call, called) = oneshot::channel();
            state.waiting.push_back(Waiting { group, is_urgent, call });
            called
        };
        called.await.ok()
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let Some(queue) = self.0 else { return };
        loop {
            let next = {
                let mut state = queue.state.lock();
                let first = state.waiting.iter().position(|waiting| waiting.is_urgent).unwrap_or(0);
                let Some(next) = state.waiting.remove(first) else { return state.free += 1 };
                next
            };
            match next.call.send(Turn(Some(queue))) {
                Ok(()) => return,
                // They have stopped waiting.
                Err(mut unwanted) => unwanted.0 = None,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use futures::{FutureExt, future::BoxFuture};

    use super::*;

    type Place = BoxFuture<'static, Option<Turn>>;

    fn join(queue: &'static FairQueue, group: i64, is_urgent: bool) -> Place {
        let mut place = queue.turn(GroupId(group), is_urgent).boxed();
        assert!((&mut place).now_or_never().is_none());
        place
    }

    fn busy() -> (&'static FairQueue, Turn) {
        let queue: &FairQueue = Box::leak(Box::new(FairQueue::new(1, 8, 3)));
        (queue, queue.turn(GroupId(-1), false).now_or_never().unwrap().unwrap())
    }

    #[test]
    fn an_urgent_one_goes_first_and_no_turn_is_lost_on_one_that_has_stopped_waiting() {
        let (queue, turn) = busy();
        let (mut usual, abandoned, urgent) =
            (join(queue, -1, false), join(queue, -1, true), join(queue, -2, true));
        drop((abandoned, turn));
        assert!((&mut usual).now_or_never().is_none());
        assert!(urgent.now_or_never().unwrap().is_some());
        assert!(usual.now_or_never().unwrap().is_some());
        assert_eq!(queue.state.lock().free, 1);
    }

    #[test]
    fn a_full_group_is_turned_away_unless_it_is_urgent_and_leaves_room_for_others() {
        let (queue, _turn) = busy();
        let mut flood: Vec<_> = (0..queue.most_of_a_group).map(|_| join(queue, -1, false)).collect();
        assert!(queue.turn(GroupId(-1), false).now_or_never().unwrap().is_none());
        let _others = (join(queue, -2, false), join(queue, -1, true));
        assert!(flood.pop().unwrap().now_or_never().unwrap().is_none());
    }
}
