//! What a score is made of.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Signal {
    Earnings,
    Recruiting,
    Private,
    Promises,
    Promotion,
    Gambling,
    Adult,
    Goods,
    Crypto,
    Investment,
    Sum,
    Invite,
    OddLink,
    Wallet,
    Phone,
    Length,
    Loudness,
    LookAlikes,
    Invisible,
    /// These two are the classifier's.
    LikeSpam,
    LikeTalk,
}

/// A signal that comes from a list of phrases under `lists/`.
pub struct List {
    pub signal: Signal,
    /// The file's name, and how an operator's additions to it are stored.
    pub key: &'static str,
    pub most_points: u32,
    pub(crate) source: &'static str,
}

macro_rules! list {
    ($signal:ident, $key:literal, $most:literal) => {
        List {
            signal: Signal::$signal,
            key: $key,
            most_points: $most,
            source: include_str!(concat!("../lists/", $key, ".txt")),
        }
    };
}

/// It takes three phrases or more to get past 50. Talk of crypto or of investment is no offer, and weighs little.
pub const LISTS: [List; 10] = [
    list!(Earnings, "earnings", 55),
    list!(Recruiting, "recruiting", 55),
    list!(Private, "private", 35),
    list!(Promises, "promises", 50),
    list!(Promotion, "promotion", 50),
    list!(Gambling, "gambling", 55),
    list!(Adult, "adult", 55),
    list!(Goods, "goods", 55),
    list!(Crypto, "crypto", 15),
    list!(Investment, "investment", 15),
];

impl Signal {
    pub(crate) fn is_an_offer(self) -> bool {
        matches!(
            self,
            Self::Earnings
                | Self::Recruiting
                | Self::Promises
                | Self::Promotion
                | Self::Gambling
                | Self::Adult
                | Self::Goods
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Earnings => "easy earnings",
            Self::Recruiting => "recruiting",
            Self::Private => "call to write in private",
            Self::Promises => "promises and testimonials",
            Self::Promotion => "promotion",
            Self::Gambling => "gambling",
            Self::Adult => "adult bait",
            Self::Goods => "shady goods and services",
            Self::Crypto => "crypto talk",
            Self::Investment => "investment talk",
            Self::Sum => "sum of money",
            Self::Invite => "link to another chat",
            Self::OddLink => "shortened or odd link",
            Self::Wallet => "wallet address",
            Self::Phone => "foreign phone number",
            Self::Length => "long message of many lines",
            Self::Loudness => "emojis, capitals and hashtags",
            Self::LookAlikes => "look-alike letters",
            Self::Invisible => "invisible characters",
            Self::LikeSpam | Self::LikeTalk => "classifier",
        }
    }
}
