//! The Frobenius number and the genus of ⟨a, n, x⟩ for fixed a and n, in about log a steps
//! (Rødseth).

use num_integer::Integer;

/// The first two generators, as d·a′ and d·n′ with coprime a′ and n′. All generators are below 2²².
#[derive(Clone, Copy, Default)]
pub struct Pair {
    d: i64,
    a: i64,
    n: i64,
    /// Of n′ modulo a′.
    inverse: i64,
}

impl Pair {
    pub fn new(a: i64, n: i64) -> Self {
        let euclid = n.extended_gcd(&a);
        let (d, a, n) = (euclid.gcd, a / euclid.gcd, n / euclid.gcd);
        Self {
            d,
            a,
            n,
            inverse: euclid.x.rem_euclid(a),
        }
    }

    /// The Apéry set of a′ in ⟨a′, n′, x⟩ is the i·n′ + j·x in a rectangle, less a corner of it.
    /// Returns their widths and heights.
    fn rectangle_and_corner(&self, x: i64) -> [(i64, i64); 2] {
        // Each (s, p) has s·n′ ≡ p·x. They follow a continued fraction, until the side with x is
        // the larger.
        let (mut before, mut now) = ((self.a as u32, 0), ((x * self.inverse % self.a) as u32, 1));
        while i64::from(now.0) * self.n > i64::from(now.1) * x {
            let times = before.0.div_ceil(now.0);
            (before, now) = (now, (times * now.0 - before.0, times * now.1 - before.1));
        }
        [
            (before.0.into(), now.1.into()),
            (now.0.into(), before.1.into()),
        ]
    }

    /// `None` if the gcd is not 1, or if the Frobenius number is not `wanted`. By Johnson's
    /// reduction, the Apéry set of a is d times that of a′, plus 0 to d − 1 times x.
    pub fn frobenius_and_genus(
        &self,
        x: i64,
        is_wanted: impl Fn(i64) -> bool,
    ) -> Option<(i64, i64)> {
        let (Self { d, a, n, .. }, [(width, height), (corner_width, corner_height)]) =
            (*self, self.rectangle_and_corner(x));
        let largest =
            (width - 1) * n + (height - 1) * x - (corner_width * n).min(corner_height * x);
        let frobenius = d * (largest - a) + (d - 1) * x;
        if !is_wanted(frobenius) || (d > 1 && d.gcd(&x) > 1) {
            return None;
        }
        // Twice the sum over a rectangle is its area times its least and its largest element
        // together.
        let top = i128::from((width - 1) * n + (height - 1) * x);
        let corner_ends = 2 * top - i128::from((corner_width - 1) * n + (corner_height - 1) * x);
        let twice_sum = i128::from(width * height) * top
            - i128::from(corner_width * corner_height) * corner_ends;
        let twice_genus = (twice_sum / i128::from(a)) as i64 - (a - 1);
        Some((frobenius, (d * twice_genus + (d - 1) * (x - 1)) / 2))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::semigroup::AperySet;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(3000))]

        #[test]
        fn it_agrees_with_the_apery_set(a in 2..150u32, step in 1..200u32, more in 1..600u32) {
            let (n, x) = (a + step, a + step + more);
            let found = Pair::new(a.into(), n.into()).frobenius_and_genus(x.into(), |_| true);
            prop_assert_eq!(found, AperySet::new(a, &[n, x]).frobenius_and_genus());
        }
    }
}
