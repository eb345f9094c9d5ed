//! The words that people use for labels and actions. Each list starts with the name itself, and a
//! two-word phrase is written joined up.

use super::typos;
use crate::{Action, Label, Labels};

const LABELS: &[(Label, &str)] = &[
    (
        Label::Impersonator,
        "impersonator impersonation impersonate impersonating imposter impostor imitator pretender catfish \
         fakeadmin fakesupport fakeaccount fakeprofile",
    ),
    (
        Label::Spam,
        "spam spammer spamming ad advert advertisement advertising promo promotion junk flood shill casino \
         gambling betting спам реклама",
    ),
    (
        Label::Scam,
        "scam scammer scamming fraud fraudster fraudulent phishing phish swindle ponzi pyramid con ripoff hoax \
         giveaway rugpull skam скам мошенник",
    ),
    (
        Label::Crypto,
        "crypto cryptocurrency cryptocurrencies bitcoin btc ethereum eth usdt usdc tether solana dogecoin doge \
         xrp bnb binance altcoin memecoin coin token nft airdrop blockchain defi web3 крипта",
    ),
    (Label::Terrorism, "terrorism terrorist terror extremism extremist jihad jihadist isis терроризм"),
    (
        Label::Drugs,
        "drug narcotic heroin cocaine coke crack meth methamphetamine amphetamine weed cannabis marijuana \
         hashish mdma ecstasy lsd ketamine fentanyl opioid opium xanax pill steroid наркотики",
    ),
    (
        Label::Weapons,
        "weapon gun firearm pistol handgun shotgun rifle ammo ammunition arms explosive grenade knife knives \
         glock оружие",
    ),
    (
        Label::Porn,
        "porn porno pornography pornographic nsfw xxx sex sexual nude nudity naked adult explicit erotic hentai \
         escort onlyfans 18 порно",
    ),
    (
        Label::Counterfeit,
        "counterfeit counterfeiting replica knockoff bootleg forgery fakemoney fakecash fakebill fakenote \
         fakebanknote fakecurrency fakegoods forgedmoney",
    ),
    (Label::Clones, "clone cloned cloning clonecard clonedcard cardclone skimmer skimming carding"),
    (
        Label::FakeId,
        "fakeid id idcard falseid forgedid forgedpaper forgeddocument forgeddoc fakepaper fakedocument fakedoc \
         falsepaper falsedocument fakeidentity fakelicense fakelicence license licence",
    ),
    (Label::Passports, "passport visa паспорт"),
    (Label::BankAcct, "bankacct bankaccount bankacc bank banking banklog bankdrop iban creditcard debitcard"),
    (
        Label::Pii,
        "pii personaldata personalinfo personalinformation personaldetail privatedata privateinfo dox doxx \
         doxing doxxing ssn fullz leak leaked",
    ),
];

const ACTIONS: &[(Action, &str)] = &[
    (
        Action::Ban,
        "ban banned banning banhammer banish permaban permban block blocked blacklist бан забанить",
    ),
    (Action::Kick, "kick kicked kicking boot remove eject expel кик"),
    (Action::Delete, "delete deleted deleting deletion del erase удалить"),
    (Action::Nothing, "nothing ignore ignored none noaction noop skip allow count log ничего"),
];

/// "don't" splits into "don" and "t".
const NEGATIONS: &[&str] = &["no", "not", "don", "dont", "never", "without", "un", "unban", "не"];

/// Nobody means these as labels.
const FILLERS: &[&str] = &["a", "an", "and", "or", "the", "needslabel", "и"];

/// With the words that name no label.
pub fn labels(text: &str) -> (Labels, Vec<String>) {
    let (mut labels, mut unknown) = (Vec::new(), Vec::new());
    for piece in text.split([',', ';', '/', '|']) {
        // "ban" is an action in the wrong place, and no typo of "bank".
        let (actions, words): (Vec<_>, Vec<_>) =
            words(piece).into_iter().partition(|word| exactly(word, ACTIONS).is_some());
        let (found, others) = meanings(&words, LABELS, true);
        labels.extend(found);
        unknown.extend(others.into_iter().chain(actions).filter(|word| !FILLERS.contains(&word.as_str())));
    }
    (labels.into_iter().collect(), unknown)
}

/// `None` unless the text names exactly one action, and does not deny it.
pub fn action(text: &str) -> Option<Action> {
    let words = words(text);
    // In "delete, don't ban" only the punishment is denied.
    if let Some((before, after)) =
        words.iter().position(|word| NEGATIONS.contains(&word.as_str())).map(|at| words.split_at(at))
        && meanings(before, ACTIONS, false).0 == [Action::Delete]
        && meanings(after, ACTIONS, false).0.iter().all(|denied| *denied < Action::Delete)
    {
        return Some(Action::Delete);
    }
    // Guessing comes second, so that a plain "ignore" is not put in doubt by the words around it.
    let [spelt_out, guessed] = [false, true].map(|guess| meanings(&words, ACTIONS, guess).0);
    let is_only_deletion = spelt_out.iter().all(|action| *action == Action::Delete);
    let mut named = if is_only_deletion { guessed } else { spelt_out };
    // A ban or a kick deletes the post too, so "delete and ban" names one action.
    if named.iter().any(|action| *action < Action::Delete) {
        named.retain(|action| *action != Action::Delete);
    }
    let action = the_only(named)?;
    let denied = words.iter().any(|word| NEGATIONS.contains(&word.as_str())) && words != ["no", "action"];
    (!denied).then_some(action)
}

pub fn is_label(text: &str) -> bool {
    words(text).first().is_some_and(|word| word.parse::<Label>().is_ok())
}

pub fn is_action(text: &str) -> bool {
    text.parse::<Action>().is_ok()
}

fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// What the words mean, trying each with the next one before trying it alone. Those that mean nothing are
/// returned too.
fn meanings<T: Copy + PartialEq>(
    mut words: &[String],
    table: &[(T, &str)],
    guess: bool,
) -> (Vec<T>, Vec<String>) {
    let (mut found, mut unknown) = (Vec::new(), Vec::new());
    while let [word, rest @ ..] = words {
        let pair = rest.first().map(|next| (format!("{word}{next}"), 2));
        let tries: Vec<_> = pair.into_iter().chain([(word.clone(), 1)]).collect();
        let known = tries.iter().find_map(|(typed, length)| Some((exactly(typed, table)?, *length)));
        // A word before a known one is not the first half of a mistyped phrase: "a scam".
        let next_is_known = rest.first().is_some_and(|next| exactly(next, table).is_some());
        let guessed = || {
            let mut tries = tries.iter().filter(|(_, length)| guess && (*length == 1 || !next_is_known));
            tries.find_map(|(typed, length)| Some((closest(typed, table)?, *length)))
        };
        let hit = known.or_else(guessed);
        found.extend(hit.map(|(meaning, _)| meaning));
        unknown.extend(hit.is_none().then(|| word.clone()));
        words = &words[hit.map_or(1, |(_, length)| length)..];
    }
    (found, unknown)
}

fn entries<'a, T: Copy>(table: &'a [(T, &str)]) -> impl Iterator<Item = (T, &'a str)> {
    table.iter().flat_map(|(meaning, words)| words.split_whitespace().map(|word| (*meaning, word)))
}

fn singular(word: &str) -> &str {
    word.strip_suffix('s').unwrap_or(word)
}

fn exactly<T: Copy>(typed: &str, table: &[(T, &str)]) -> Option<T> {
    entries(table).find(|(_, word)| *word == typed || *word == singular(typed)).map(|(meaning, _)| meaning)
}

/// `None` if two meanings are equally close.
fn closest<T: Copy + PartialEq>(typed: &str, table: &[(T, &str)]) -> Option<T> {
    let edits = |word| {
        let is_name = table.iter().any(|(_, words)| words.split(' ').next() == Some(word));
        [typed, singular(typed)].into_iter().filter_map(|typed| typos::distance(typed, word, is_name)).min()
    };
    let near: Vec<_> = entries(table).filter_map(|(meaning, word)| Some((meaning, edits(word)?))).collect();
    let fewest = near.iter().map(|(_, edits)| *edits).min()?;
    the_only(near.into_iter().filter(|(_, edits)| *edits == fewest).map(|(meaning, _)| meaning))
}

fn the_only<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Option<T> {
    let mut items = items.into_iter();
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}
