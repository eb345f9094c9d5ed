//! One measured figure, and the bars that it is held to.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bar {
    AtMost(f64),
    AtLeast(f64),
}

#[derive(Clone)]
pub struct Figure {
    pub name: String,
    pub value: f64,
    pub unit: &'static str,
    pub bar: Option<Bar>,
    /// For this build's value over the baseline's.
    pub ratio_bar: Option<Bar>,
}

impl Bar {
    fn is_met_by(self, value: f64) -> bool {
        match self {
            Self::AtMost(most) => value <= most,
            Self::AtLeast(least) => value >= least,
        }
    }
}

impl Figure {
    pub fn new(name: impl Into<String>, value: f64, unit: &'static str, at_most: Option<f64>) -> Self {
        Self { name: name.into(), value, unit, bar: at_most.map(Bar::AtMost), ratio_bar: None }
    }

    pub fn at_least(self, bar: f64) -> Self {
        Self { bar: Some(Bar::AtLeast(bar)), ..self }
    }

    pub fn over_the_baseline(self, bar: Bar) -> Self {
        Self { ratio_bar: Some(bar), ..self }
    }

    pub fn is_missed(&self) -> bool {
        self.bar.is_some_and(|bar| !bar.is_met_by(self.value))
    }

    pub fn print(&self) {
        let Self { name, value, unit, bar, .. } = self;
        let verdict = if self.is_missed() { "MISSED" } else { "ok" };
        let bar = bar.map(|bar| match bar {
            Bar::AtMost(most) => format!("{verdict} (at most {most})"),
            Bar::AtLeast(least) => format!("{verdict} (at least {least})"),
        });
        println!("{name:74} {value:10.2} {unit:3} {}", bar.unwrap_or_default());
    }
}
