//! With 100,000 pictures and 1,000,000 sightings: the time of the import and of each page, and the
//! size of the wasm.

use std::{path::Path, time::Instant};

use anyhow::{Context, Result, ensure};
use ethos_domain::Timestamp;
use reqwest::header;

use crate::{Figure, figure::Bar, install::Install, milliseconds, percentile, seeding};

const PICTURES: u32 = 100_000;
const GROUPS: usize = 1000;
const REQUESTS_A_PAGE: usize = 40;
const PASSWORD: &str = "bench password";

/// Every page, and each kind of filter at its worst: one that finds nothing has to look everywhere.
const PAGES: &[&str] = &[
    "/",
    "/review",
    "/pictures",
    "/pictures?view=table&page=2000",
    "/pictures?status=live&sort=most-seen",
    "/pictures?status=disabled&sort=last-seen&page=20",
    "/pictures?q=nowhere",
    "/pictures?q=abcde",
    "/pictures?q=nowhere&sort=most-seen",
    "/pictures?q=advert&label=SCAM&action=BAN&sort=last-seen",
    "/pictures?label=PII",
    "/pictures?q=advert+99999&sort=most-seen",
    "/pictures?group={group}",
    "/pictures/1",
    "/pictures/5000",
    "/attention",
    "/attention?status=rejected",
    "/activity",
    "/activity?kind=denied",
    "/activity?group={group}&by=Bench",
    "/activity?kind=removal&person=7000000001",
    "/activity?person=nobody",
    "/activity?why=nowhere",
    "/activity?picture=1&show=bans",
    "/activity?show=failed",
    "/activity?from={day}&to={day}",
    "/groups",
    "/groups/{group}",
    "/groups/default",
    "/groups?show=left",
    "/people",
    "/people?q=nobody",
    "/people?show=waiting",
    "/people?show=blacklisted",
    "/people/7001000000",
    "/score",
    "/bots",
    "/bots/{bot}",
    "/bots/add",
    "/add",
    "/check",
    "/exchange",
    "/operators",
    "/clients",
    "/settings",
    "/account",
    "/login",
];

pub async fn measure(program: &Path) -> Result<Vec<Figure>> {
    let install = Install::new(program).await?;
    std::fs::write(install.folder.path().join("list.csv"), list())?;
    let began = Instant::now();
    install.run("import --live list.csv", "").await?;
    let import = began.elapsed().as_secs_f64();
    let mut figures = vec![Figure::new("Importing 100,000 rows", import, "s", Some(10.0))];

    install.run("operator add master --role master", PASSWORD).await?;
    let bot = seeding::add_bots(&install, 1).await?[0];
    // history.sql makes the last the busiest.
    let group = seeding::add_groups(&install, &[bot], GROUPS).await?[GROUPS - 1];
    seeding::write_history(&install, 1_000_000, include_str!("records.sql")).await?;

    let server = install.serve().await?;
    let (client, url) =
        (ethos_moderation::services::http_client().no_proxy().build()?, format!("http://{}", server.address));
    let login = client
        .post(format!("{url}/api/log_in"))
        .form(&[("name", "master"), ("password", PASSWORD)])
        .send()
        .await?;
    let cookie = login
        .headers()
        .get(header::SET_COOKIE)
        .context("the login failed")?
        .to_str()?
        .split(';')
        .next()
        .unwrap_or_default();
    let get = |path: &str| client.get(format!("{url}{path}")).header(header::COOKIE, cookie);

    let day = Timestamp::now().day().plus(-40);
    for name in PAGES {
        let path = name
            .replace("{group}", &group.to_string())
            .replace("{bot}", &bot.to_string())
            .replace("{day}", &day.to_string());
        let mut times = Vec::new();
        for _ in 0..REQUESTS_A_PAGE {
            let began = Instant::now();
            let response = get(&path).send().await?.error_for_status()?;
            ensure!(
                response.url().path() == path.split('?').next().unwrap_or_default(),
                "{path} led elsewhere"
            );
            response.bytes().await?;
            times.push(milliseconds(began));
        }
        figures.push(Figure::new(
            format!("{name}, 95th percentile"),
            percentile(&mut times, 0.95),
            "ms",
            Some(100.0),
        ));
    }
    let slowest = figures.iter().skip(1).map(|page| page.value).fold(0.0, f64::max);
    figures
        .push(Figure::new("The slowest of these", slowest, "ms", None).over_the_baseline(Bar::AtMost(0.5)));

    let wasm =
        get("/pkg/ethos_bg.wasm").header(header::ACCEPT_ENCODING, "br").send().await?.error_for_status()?;
    figures.push(Figure::new(
        "The wasm as served, with brotli",
        wasm.bytes().await?.len() as f64 / 1000.0,
        "KB",
        Some(700.0),
    ));
    Ok(figures)
}

/// Each row has both hashes. A third lack a description or a label.
fn list() -> String {
    let row = |number: u32| {
        let [md5, front, back] =
            [0, 1, 2].map(|salt| ethos_matcher::md5(format!("{salt} {number}").as_bytes()));
        let description = if number.is_multiple_of(6) {
            String::new()
        } else {
            format!("Advert {number}, that promises to double coins")
        };
        let labels = ["SCAM", "NEEDSLABEL", "SPAM", "SCAM, CRYPTO", "DRUGS", "SPAM"][number as usize % 6];
        format!(
            "{md5},{front}{back},\"{description}\",\"{labels}\",{}\n",
            ["BAN", "KICK"][number as usize / 6 % 2]
        )
    };
    "md5,pdq,description,labels,action\n".to_owned() + &(0..PICTURES).map(row).collect::<String>()
}
