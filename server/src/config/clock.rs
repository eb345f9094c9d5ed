//! `ETHOS_TEST_CLOCK`: lets a test put this process's clock forward, together with its stand-in's.

use std::time::Duration;

use anyhow::{Result, ensure};
use ethos_domain::Timestamp;
use ethos_telegram::Network;

use super::variable;

const POLL: Duration = Duration::from_millis(20);

/// The variable names a file that holds the number of seconds to be ahead.
pub fn follow_test_clock(network: Network) -> Result<()> {
    let Some(file) = variable("ETHOS_TEST_CLOCK")? else { return Ok(()) };
    ensure!(network.is_test(), "ETHOS_TEST_CLOCK works only with ETHOS_TELEGRAM_TEST_DC.");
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
    Ok(())
}
