//! Lets a test put this process's clock forward, or make a handler panic. Both need a stand-in for Telegram.

use std::time::Duration;

use anyhow::{Result, ensure};
use ethos_domain::Timestamp;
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

/// The file holds the number of seconds to be ahead.
fn follow_clock(file: String) {
    let mut ahead = 0;
    let mut follow = move || {
        let seconds = std::fs::read_to_string(&file).ok().and_then(|text| text.trim().parse().ok());
        if let Some(seconds) = seconds.filter(|seconds| *seconds > ahead) {
            ahead = seconds;
            Timestamp::skip_ahead(Duration::from_secs(ahead));
            tracing::info!("The clock is {ahead} s ahead.");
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
