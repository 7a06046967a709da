//! Lengths. Each device has its own step, and only millimetres convert between them.

use std::fmt;
use std::ops::{Add, Sub};

const MM_PER_INCH: f64 = 25.4;
const POINTS_PER_INCH: f64 = 72.0;

/// A length in millimetres.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Mm(pub f64);

impl Mm {
    pub fn from_inches(inches: f64) -> Self {
        Self(inches * MM_PER_INCH)
    }

    pub fn from_points(points: f64) -> Self {
        Self::from_inches(points / POINTS_PER_INCH)
    }

    pub fn inches(self) -> f64 {
        self.0 / MM_PER_INCH
    }

    pub fn points(self) -> f64 {
        self.inches() * POINTS_PER_INCH
    }
}

impl Add for Mm {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Mm {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Mm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mm", (self.0 * 10.0).round() / 10.0)
    }
}

/// Defines a whole number of motor steps that mixes with no other kind.
macro_rules! steps {
    ($(#[$doc:meta])* $name:ident, $per_inch:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub i32);

        impl $name {
            pub const ZERO: Self = Self(0);
            pub const PER_INCH: i32 = $per_inch;

            pub fn nearest(length: Mm) -> Self {
                Self((length.inches() * f64::from(Self::PER_INCH)).round() as i32)
            }

            pub fn mm(self) -> Mm {
                Mm::from_inches(f64::from(self.0) / f64::from(Self::PER_INCH))
            }

            pub fn abs(self) -> Self {
                Self(self.0.abs())
            }
        }

        impl Add for $name {
            type Output = Self;
            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl Sub for $name {
            type Output = Self;
            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl std::ops::AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl std::ops::Neg for $name {
            type Output = Self;
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl std::ops::Mul<i32> for $name {
            type Output = Self;
            fn mul(self, times: i32) -> Self {
                Self(self.0 * times)
            }
        }
    };
}

steps!(
    /// Typewriter carriage travel; positive is to the right.
    CarriageSteps,
    120
);
steps!(
    /// Typewriter platen travel; positive moves the paper up, so typing goes down the page.
    PlatenSteps,
    96
);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inch_in_every_unit() {
        let inch = Mm::from_points(72.0);
        assert_eq!(inch.to_string(), "25.4 mm");
        assert_eq!(CarriageSteps::nearest(inch), CarriageSteps(120));
        assert_eq!(PlatenSteps::nearest(inch), PlatenSteps(96));
        assert_eq!(PlatenSteps(96).mm(), inch);
    }
}
