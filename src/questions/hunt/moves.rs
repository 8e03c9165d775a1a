//! Small changes that lead from one semigroup to another. None knows anything of the statement.

use fastrand::Rng;

use super::gluings::reglued;
use super::random::{any_of, any_size, small};
use super::region::{MAX_FROBENIUS, Region, generated, generators, without};
use nsurvey_math::enumerate::{Class, Span};
use nsurvey_math::semigroup::Semigroup;
use nsurvey_math::semigroup::elements::Elements;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Move {
    /// Change one generator by 1 to 3.
    Nudge,
    /// Add another generator to one, or subtract it.
    Step,
    /// Add one generator once or twice to several others, or subtract it.
    StepSeveral,
    /// Replace one by nᵢ + nⱼ − n_l, or by nᵢ + nⱼ ± 1 to 3.
    Combine,
    /// Replace one by any number.
    Replace,
    Drop,
    Add,
    /// Shift all by d.
    Shift,
    /// Shift each n by d·round(n/a), which keeps the relations between them.
    Stretch,
    /// Shift those from one on.
    ShiftTail,
    /// Take a minimal generator out of the set.
    Remove,
    /// Put a pseudo-Frobenius number into the set.
    Adjoin,
    /// Both of those, which keeps the genus.
    Exchange,
    /// Swap a generator x for F − x.
    Reflect,
    /// Change a factor or a part of a gluing.
    Reglue,
}

use Move::*;

const ON_GENERATORS: [Move; 10] = [
    Nudge,
    Step,
    StepSeveral,
    Combine,
    Replace,
    Drop,
    Add,
    Shift,
    Stretch,
    ShiftTail,
];
const ON_THE_SET: [Move; 4] = [Remove, Adjoin, Exchange, Reflect];

/// The first `count` of `numbers` are generators, and the least is the first. A move that shifts
/// all takes any further number along.
fn change(chosen: Move, numbers: &mut Vec<i64>, count: usize, reach: i64, random: &mut Rng) {
    let (a, place, d) = (numbers[0], random.usize(..count), small(random));
    let [x, y, z] = [(); 3].map(|()| any_of(&numbers[..count], random));
    let anywhere = any_size(
        Span {
            min: a - 1,
            max: reach.max(a),
        },
        random,
    );
    match chosen {
        Nudge => numbers[place] += d,
        Step => numbers[place] += d.signum() * x,
        StepSeveral => numbers[place..count]
            .iter_mut()
            .filter(|n| **n != x)
            .for_each(|n| *n += d.signum() * x * random.i64(0..=2)),
        Combine => numbers[place] = x + y - if random.bool() { z } else { d },
        Replace => numbers[place] = anywhere,
        Drop => _ = numbers.remove(place),
        Add => numbers.insert(
            count,
            if random.bool() {
                anywhere
            } else {
                x + y - z + d % 2
            },
        ),
        Shift => numbers.iter_mut().for_each(|n| *n += d),
        Stretch => numbers
            .iter_mut()
            .for_each(|n| *n += d * ((2 * *n + a) / (2 * a))),
        ShiftTail => numbers[place..].iter_mut().for_each(|n| *n += d),
        Remove | Adjoin | Exchange | Reflect | Reglue => {}
    }
}

fn adjoined(semigroup: &Semigroup, random: &mut Rng) -> Option<Semigroup> {
    let mut numbers = generators(semigroup);
    let elements = Elements::new(
        numbers.iter().copied(),
        Some(semigroup.frobenius()).filter(|&f| f <= MAX_FROBENIUS)?,
    );
    let is_pseudo_frobenius =
        |&n: &i64| !elements.has(n) && numbers.iter().all(|generator| elements.has(n + generator));
    let start = random.i64(1..=semigroup.frobenius());
    let adjoined = (start..=semigroup.frobenius()).find(is_pseudo_frobenius)?;
    numbers.push(adjoined);
    generated(&numbers)
}

/// A move, and whether it acts only on the generators below the Frobenius number, with every larger
/// integer then put back.
#[derive(Clone, Copy, Debug)]
pub struct Variation {
    pub chosen: Move,
    pub keeps_conductor: bool,
}

impl Variation {
    /// Those that can stay in `region`.
    pub fn all(region: &Region) -> Vec<Self> {
        let regluing = (region.0.class == Some(Class::CompleteIntersection)).then_some(Reglue);
        let plain = ON_GENERATORS
            .into_iter()
            .chain(ON_THE_SET)
            .chain(regluing)
            .map(|chosen| Self {
                chosen,
                keeps_conductor: false,
            });
        plain
            .chain(
                ON_GENERATORS
                    .into_iter()
                    .chain([Remove])
                    .map(|chosen| Self {
                        chosen,
                        keeps_conductor: true,
                    }),
            )
            .collect()
    }

    fn below_conductor(
        self,
        parent: &Semigroup,
        region: &Region,
        random: &mut Rng,
    ) -> Option<Semigroup> {
        // An irreducible semigroup is decided by its elements below F/2.
        let reach = if region.has_class() {
            parent.frobenius() / 2
        } else {
            parent.frobenius()
        };
        let mut numbers = generators(parent);
        numbers.retain(|&n| n <= reach);
        let count = Some(numbers.len()).filter(|&count| count > 0)?;
        if self.chosen == Remove {
            numbers = without(&numbers, any_of(&numbers, random));
        }
        numbers.push(parent.frobenius());
        change(self.chosen, &mut numbers, count, reach, random);
        let step = if region.has_class() { 2 } else { 1 };
        let frobenius = numbers.pop()?
            + if random.u8(..4) == 0 {
                step * small(random)
            } else {
                0
            };
        region.closed_off(&numbers, frobenius.min(region.0.frobenius.max))
    }

    /// A neighbour of `parent`. It may be outside the region.
    pub fn apply(self, parent: &Semigroup, region: &Region, random: &mut Rng) -> Option<Semigroup> {
        if self.keeps_conductor {
            return self.below_conductor(parent, region, random);
        }
        let mut numbers = generators(parent);
        let (x, count) = (any_of(&numbers, random), numbers.len());
        match self.chosen {
            Remove => generated(&without(&numbers, x)),
            Adjoin => adjoined(parent, random),
            Exchange => adjoined(&generated(&without(&numbers, x))?, random),
            Reflect => {
                let mut swapped = without(&numbers, x);
                swapped.push(parent.frobenius() - x);
                generated(&swapped)
            }
            Reglue => reglued(parent.generators(), random),
            _ => {
                let reach = (parent.frobenius() + numbers[0]).min(region.0.max_generator.max);
                change(self.chosen, &mut numbers, count, reach, random);
                generated(&numbers)
            }
        }
    }
}
