//! Logistic regression by coordinate descent on its dual (Yu, Huang and Lin, 2011), which needs no step size. The
//! libraries for it in Rust take only dense matrices.

use super::features::{SLOT_BITS, value_among};

/// How much a mistake costs against the size of the weights.
const COST: f64 = 30.0;
const MOST_ROUNDS: usize = 30;
/// It ends once no example's gradient is larger.
const SETTLED: f64 = 0.1;
/// An example whose gradient is smaller is left as it is, and sits out the next round.
const NEGLIGIBLE: f64 = SETTLED / 10.0;

#[derive(Clone, Copy)]
pub struct Example<'a> {
    pub features: &'a [u32],
    pub is_spam: bool,
    pub weight: f32,
}

pub struct Weights {
    pub of_slots: Vec<f32>,
    pub bias: f32,
}

impl Weights {
    /// The two kinds count for the same in all, however many there are of each.
    pub fn fit(examples: &[Example<'_>]) -> Self {
        let total = |is_spam| {
            examples
                .iter()
                .filter(|example| example.is_spam == is_spam)
                .map(|example| f64::from(example.weight))
                .sum::<f64>()
        };
        let costs = [false, true].map(|is_spam| COST * examples.len() as f64 / 2.0 / total(is_spam));
        let cost = |example: &Example<'_>| costs[usize::from(example.is_spam)] * f64::from(example.weight);
        let mut weights = Self { of_slots: vec![0.0; 1 << SLOT_BITS], bias: 0.0 };
        let (mut duals, mut order) = (vec![0.0; examples.len()], (0..examples.len()).collect::<Vec<_>>());
        let (mut random, mut rests) = (1u64, vec![false; examples.len()]);
        for _ in 0..MOST_ROUNDS {
            shuffle(&mut order, &mut random);
            let mut steepest = 0f64;
            for &place in &order {
                if std::mem::take(&mut rests[place]) {
                    continue;
                }
                let (example, dual) = (&examples[place], &mut duals[place]);
                let (sign, value) =
                    (if example.is_spam { 1.0 } else { -1.0 }, value_among(example.features.len()));
                let length = 1.0 + f64::from(value * value) * example.features.len() as f64;
                let margin = sign * f64::from(weights.logit(example.features));
                let best = best_dual(margin - length * *dual, length, cost(example));
                let step = best - *dual;
                steepest = steepest.max(step.abs() * length);
                if step.abs() * length < NEGLIGIBLE {
                    rests[place] = true;
                    continue;
                }
                *dual = best;
                weights.bias += (sign * step) as f32;
                for slot in example.features {
                    weights.of_slots[*slot as usize] += (sign * step) as f32 * value;
                }
            }
            if steepest < SETTLED {
                break;
            }
        }
        weights
    }

    pub fn logit(&self, features: &[u32]) -> f32 {
        self.bias
            + value_among(features.len())
                * features.iter().map(|slot| self.of_slots[*slot as usize]).sum::<f32>()
    }
}

/// Solves `dual = cost / (1 + exp(margin + length * dual))`, where `margin` is what the other examples make of this one.
fn best_dual(margin: f64, length: f64, cost: f64) -> f64 {
    // By halving, on the margin that results, since Newton's method overshoots where the curve is flat.
    let (dual_at, mut low, mut high) =
        (|margin: f64| cost / (1.0 + margin.exp()), margin, margin.max(0.0) + 20.0);
    while high - low > 1e-3 {
        let middle = low.midpoint(high);
        *if middle < margin + length * dual_at(middle) { &mut low } else { &mut high } = middle;
    }
    dual_at(high)
}

/// The same lessons must give the same model on every server.
pub fn shuffle(items: &mut [usize], random: &mut u64) {
    for last in (1..items.len()).rev() {
        *random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        items.swap(last, (*random >> 33) as usize % (last + 1));
    }
}
