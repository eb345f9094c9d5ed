//! Where CAS, lols.bot and the model are, how much the model may be asked, and where alerts go.

use std::time::Duration;

use anyhow::{Context, Result};
use ethos_moderation::services::{Model, ModelConfig, Services, SpammerLists, Url};
use ethos_telegram::Network;

use super::variable;

/// `None` is off.
pub struct ServiceUrls {
    pub cas: Option<Url>,
    pub lols: Option<Url>,
    pub model: Option<Url>,
    pub model_key: Option<String>,
}

impl ServiceUrls {
    /// Beside a stand-in for Telegram, a real service is used only if its address is given.
    pub fn from_env(network: Network) -> Result<Self> {
        let public = |url| Some(url).filter(|_| !network.is_test());
        let model_key = variable("ETHOS_LLM_API_KEY")?.map(|key| key.trim().to_owned());
        Ok(Self {
            cas: url("ETHOS_CAS_URL", public("https://api.cas.chat"))?,
            lols: url("ETHOS_LOLS_URL", public("https://api.lols.bot"))?,
            model: url(
                "ETHOS_LLM_BASE_URL",
                public("https://api.openai.com/v1").filter(|_| model_key.is_some()),
            )?,
            model_key,
        })
    }
}

pub fn services(ServiceUrls { cas, lols, model, model_key }: ServiceUrls) -> Result<Services> {
    let model = ModelConfig {
        base: model,
        key: model_key,
        name: variable("ETHOS_LLM_MODEL")?.unwrap_or_else(|| "gpt-4o-mini".into()),
        timeout: Duration::from_secs(number("ETHOS_LLM_TIMEOUT", 15)?),
        at_a_time: number("ETHOS_LLM_CONCURRENCY", 10)?,
        a_day: number("ETHOS_LLM_DAILY_LIMIT", 2000)?,
    };
    Ok(Services { lists: SpammerLists::new(cas, lols), model: Model::new(model) })
}

/// Unlike a service's base, it may have a query, where some receivers want their secret.
pub fn alert_url() -> Result<Option<Url>> {
    let Some(text) = variable("ETHOS_ALERT_URL")? else { return Ok(None) };
    let url = Url::parse(text.trim()).ok().filter(|url| ["http", "https"].contains(&url.scheme()));
    url.map(Some).context("ETHOS_ALERT_URL must be an http:// or https:// address.")
}

/// Unlike other variables, an empty one does not mean the default: it turns the service off.
fn url(name: &str, default: Option<&str>) -> Result<Option<Url>> {
    let given = variable(name)?;
    let Some(text) = given.as_deref().or(default.filter(|_| std::env::var_os(name).is_none())) else {
        return Ok(None);
    };
    let is_a_base = |url: &Url| {
        ["http", "https"].contains(&url.scheme()) && url.query().is_none() && url.fragment().is_none()
    };
    let url = Url::parse(text.trim()).ok().filter(is_a_base);
    url.map(Some).with_context(|| {
        format!("{name} must be an http:// or https:// address with no ? or #, or empty to turn it off.")
    })
}

fn number(name: &str, default: u32) -> Result<u64> {
    let number =
        variable(name)?.map_or(Some(default), |text| text.trim().parse().ok()).filter(|number| *number > 0);
    number.map(u64::from).with_context(|| format!("{name} must be a whole number, at least 1."))
}
