//! Lets a test put this process's clock forward, wait until it is at rest, or make a handler panic.
//! All need a stand-in for Telegram.

use std::time::Duration;

use anyhow::{Result, ensure};
use ethos_moderation::clock;
use ethos_telegram::Network;

use super::variable;

const POLL: Duration = Duration::from_millis(20);

pub fn follow_test_hooks(network: Network) -> Result<()> {
    let hook = |name| {
        let value = variable(name)?;
        ensure!(value.is_none() || network.is_test(), "{name} works only with ETHOS_TELEGRAM_TEST_DC.");
        Ok(value)
    };
    hook("ETHOS_TEST_PANIC_ON")?.into_iter().for_each(ethos_moderation::panic_on);
    hook("ETHOS_TEST_CLOCK")?.into_iter().for_each(follow_clock);
    Ok(())
}

/// The file holds the number of seconds to be ahead. A new number after it asks the server to say when it is at rest.
fn follow_clock(file: String) {
    let read = move || -> [Option<u64>; 2] {
        let text = std::fs::read_to_string(&file).unwrap_or_default();
        let mut numbers = text.split_whitespace().map(|number| number.parse().ok());
        [(); 2].map(|()| numbers.next().flatten())
    };
    // A rest that is in the file already was asked of an earlier process.
    let (mut ahead, [_, mut last_rest]) = (0, read());
    let mut follow = move || {
        let [seconds, rest] = read();
        if let Some(seconds) = seconds.filter(|seconds| *seconds > ahead) {
            ahead = seconds;
            clock::skip_ahead(Duration::from_secs(ahead));
            tracing::info!("The clock is {ahead} s ahead.");
        }
        if let Some(number) = rest.filter(|_| rest != last_rest) {
            last_rest = rest;
            clock::ask_for_rest(number);
        }
    };
    follow();
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(POLL);
            follow();
        }
    });
}
